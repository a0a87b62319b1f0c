"""Step 3, networks: what is decided, the routes that follow, and the bill."""
