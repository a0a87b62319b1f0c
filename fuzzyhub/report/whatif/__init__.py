"""Sweeps, alternatives, the stress test and futures, in sentences."""
