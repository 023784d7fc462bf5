"""Variables, the signed network, labelled tables and the project document."""
