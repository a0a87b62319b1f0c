"""The `auto` engine for whole trucks: annealing, a linear bound, and HiGHS on the sets of hubs that are left."""
