"""The panels of the Discretise page."""
