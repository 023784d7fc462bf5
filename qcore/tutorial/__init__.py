"""The lessons and the simulation behind the Learn pages."""
