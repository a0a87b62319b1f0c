"""Branch and bound for one case."""
