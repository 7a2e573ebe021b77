"""Mixing rules: how a property of a mixture depends on its composition."""
