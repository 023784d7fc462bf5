"""A project joined to a table: variables, families, attaching data, and edits."""
