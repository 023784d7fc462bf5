"""The network formats of other tools, one module each."""
