"""Dynamical systems that move all coordinates at once, and users' own."""
