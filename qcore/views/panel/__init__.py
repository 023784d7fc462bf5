"""What a panel of experts is sent, and how its answers are shown."""
