"""Distances by road: from the network that ships with the product, or from the user's own router."""
