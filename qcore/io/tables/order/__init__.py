"""From words to levels, in order where their scale is recognised."""
