"""A roadmap: the hubs of each year, and what they are worth against standing still."""
