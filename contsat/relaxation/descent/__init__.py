"""Coordinate descent on UniSAT with clause weights. `docs/descent.md` has the equations."""
