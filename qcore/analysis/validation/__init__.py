"""Held-out log-loss."""
