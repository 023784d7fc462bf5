"""The Bayesian network and exact inference in it, on numpy arrays alone."""
