"""Exporters: one for each output format."""
