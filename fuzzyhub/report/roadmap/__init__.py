"""The ladder and the roadmap in words and tables."""
