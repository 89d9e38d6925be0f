"""Deductions that shrink a formula before the search, and the reconstruction of its models."""
