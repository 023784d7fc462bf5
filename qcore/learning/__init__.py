"""From rows of level codes to probability tables: fitting, EM and the bootstrap, on arrays."""
