"""What was paid against what the model makes of it, and what re-assigning would save."""
