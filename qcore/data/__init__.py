"""From a file to a typed table, level orders and cut points."""
