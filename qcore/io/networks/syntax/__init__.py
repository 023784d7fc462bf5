"""What the formats share: tokens, XML elements, parsed nodes and identifiers."""
