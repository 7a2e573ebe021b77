"""Models that give the properties of a fluid."""
