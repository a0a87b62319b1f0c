"""Fits that need SciPy. `core` only reads what they found."""
