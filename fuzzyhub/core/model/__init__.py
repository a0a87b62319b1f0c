"""Step 2, the problem: the data and the choices, checked against each other."""
