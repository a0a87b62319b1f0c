"""Step 4, results: solved levels, the decision among them, and what they change against today."""
