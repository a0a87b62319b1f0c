"""Dated shipments become periods, and each lane's periods a fuzzy flow."""
