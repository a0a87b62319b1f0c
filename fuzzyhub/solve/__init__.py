"""Search, bounds and the Pyomo models. Only this package knows Numba, Pyomo or HiGHS."""
