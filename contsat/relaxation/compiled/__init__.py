"""Compiles the NumPy statement of an optimizer, as it stands, into vector instructions."""
