"""The ways in which a network begins: `fit`, a network file, a saved project, an example."""
