"""Coordinate descent on UniSAT with clause weights. `docs/methods/descent.md` has the equations."""
