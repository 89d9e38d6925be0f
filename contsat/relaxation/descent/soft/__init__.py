"""The descent on weighted UniSAT, for MaxSAT. `docs/maxsat.md` has the equations."""
