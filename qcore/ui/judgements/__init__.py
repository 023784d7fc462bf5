"""The panels of the Judgements page."""
