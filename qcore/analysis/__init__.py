"""Held-out loss, simulation, sign checks, intervals and inference."""
