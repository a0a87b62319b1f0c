"""Step 1, the planner's choices: settings, preferences, rates and rank weights."""
