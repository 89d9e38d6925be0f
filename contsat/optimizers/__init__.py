"""Optimizers, which minimise any function over a box, and the driver that runs them."""
