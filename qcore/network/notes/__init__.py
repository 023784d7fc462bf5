"""What a network has to tell its user."""
