"""Many runs over suites of instances: running them and keeping them."""
