"""Certified linear programming over the rationals. Nothing here knows about cakes."""
