"""python-sat, mostly in a child process that can be stopped: the source of proofs."""
