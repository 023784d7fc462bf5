"""Hasse diagrams of parent configurations."""
