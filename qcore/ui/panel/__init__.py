"""The expert's interview, and the organiser's Panel page."""
