"""Shipments with what was paid for them, the tariff that explains it, and rate cards."""
