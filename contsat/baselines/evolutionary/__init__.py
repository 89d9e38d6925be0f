"""The evolutionary algorithms that the GBMO paper compares itself with on SAT (section 6.1)."""
