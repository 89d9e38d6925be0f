"""The search for an algorithm's settings, as a series of small experiments."""
