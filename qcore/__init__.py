"""Bayesian-network probability tables that never contradict an expert's signs."""
