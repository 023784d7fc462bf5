"""The panels of the Log-loss page."""
