"""Equations for the speed of sound of one liquid, in temperature and pressure."""
