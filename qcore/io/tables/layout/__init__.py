"""Finding the table in a grid of cells: headers, footers and totals."""
