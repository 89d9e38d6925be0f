"""The instance, its constraints, and the checker."""
