"""Readers and writers of formulas and of solvers' answers."""
