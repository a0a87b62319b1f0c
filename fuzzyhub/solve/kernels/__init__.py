"""The compiled inner loops. Each has a plain NumPy twin in the tests."""
