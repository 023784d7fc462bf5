"""Posteriors for one case or a file of cases."""
