"""Good networks, found quickly and without proof."""
