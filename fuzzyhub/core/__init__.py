"""The model and its arithmetic: NumPy only, frozen values, no solving."""
