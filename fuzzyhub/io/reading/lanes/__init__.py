"""Step 3: a table of flows or costs, as a list or a matrix, becomes lanes between sites."""
