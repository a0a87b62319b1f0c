"""The kinds of cost and rule, one in each module. `docs/architecture.md` has the recipe for another."""
