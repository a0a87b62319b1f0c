"""Step 1: a file's bytes become a grid of cells, whatever its format and dialect."""
