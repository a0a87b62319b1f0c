"""Files in, and studies in and out."""
