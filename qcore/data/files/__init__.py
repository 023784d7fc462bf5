"""From bytes to a grid of text: encodings, separators, workbooks, headers and footers."""
