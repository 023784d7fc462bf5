"""Where tables obey or break signs, and what the estimators change."""
