"""The `auto` engine: local search, a Lagrangian bound, and branching."""
