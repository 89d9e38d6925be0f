"""The descent on weighted UniSAT, for MaxSAT. `docs/methods/descent.md` explains it."""
