"""Reading tables, and reading and writing the networks of other tools."""
