"""All that the user decided, as one value, with its history and its file."""
