"""The continuous side of SAT: the UniSAT objective, the descent, the flows and surveys."""
