"""Which rows to ask experts about, and what their answers come to."""
