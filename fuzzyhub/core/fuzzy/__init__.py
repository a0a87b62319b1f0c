"""Fuzzy numbers: the flows that each level plans for, and how well a fuzzy cost meets a goal."""
