"""The example data. README.md has their credits and licences."""
