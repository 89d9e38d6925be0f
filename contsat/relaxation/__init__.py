"""The continuous side of SAT: the UniSAT objective, the descent and survey propagation."""
