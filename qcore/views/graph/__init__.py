"""The layout of a network, and what its canvases are sent."""
