"""Step 5, the study: named scenarios on one dataset, with their results."""
