"""Step 1, the data: sites, lanes, costs and distances, and a scenario's edits to them."""
