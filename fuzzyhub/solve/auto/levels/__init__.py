"""All the levels of a problem, with as few searches as their bounds allow."""
