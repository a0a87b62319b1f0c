"""Step 2: a grid becomes a table, with a meaning for each column. This is all that a list of sites needs."""
