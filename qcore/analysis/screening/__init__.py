"""Screening columns for an association with an outcome."""
