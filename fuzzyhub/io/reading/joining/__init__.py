"""Step 4: the lanes and the sites are matched, completed and joined into a dataset."""
