"""What every search shares: the run, its result, options, parameters and labels."""
