"""Readers: one for each family of data files."""
