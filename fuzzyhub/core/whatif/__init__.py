"""What if: a plan under other flows, other hubs and other settings."""
