"""The descent of a single point on its active set: the coordinates that their slopes can move."""
