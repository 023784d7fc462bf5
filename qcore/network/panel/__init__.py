"""A panel of experts applied to a network: their votes, their numbers and their names."""
