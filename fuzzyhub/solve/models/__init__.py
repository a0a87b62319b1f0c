"""The Pyomo models, and the way they are handed to HiGHS."""
