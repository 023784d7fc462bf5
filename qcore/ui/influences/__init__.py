"""The panels of the Influences page."""
