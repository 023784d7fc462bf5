"""One list of what needs attention in a network, for the pages' header and for the report."""
