"""Lower bounds for a region of the search, by Lagrangian relaxation."""
