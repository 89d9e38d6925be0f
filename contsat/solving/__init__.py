"""From an instance and options to a checked result: the one place where the parts meet."""
