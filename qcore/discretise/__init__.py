"""How a raw value becomes a level: learned once, then applied to any rows."""
