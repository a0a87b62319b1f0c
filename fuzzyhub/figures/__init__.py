"""Charts and the map, as plain functions of results."""
