"""Shipments with what was paid for them, and rate cards."""
