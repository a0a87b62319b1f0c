"""The search for a roadmap. Every year is solved by `find_networks`, so it works with every term."""
