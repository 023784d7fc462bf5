"""The panels of the Tables and Hasse diagram pages."""
