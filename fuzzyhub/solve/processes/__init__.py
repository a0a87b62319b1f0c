"""Worker processes, and the jobs that wait on them. The optimisation knows nothing of this package."""
