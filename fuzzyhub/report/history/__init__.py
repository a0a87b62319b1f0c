"""A history, its replay and the firmness of the hubs, in sentences and tables."""
