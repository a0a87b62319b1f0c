"""The decision and its levels, in sentences and tables."""
