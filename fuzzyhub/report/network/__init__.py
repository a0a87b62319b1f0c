"""One network beside today's, in sentences and tables."""
