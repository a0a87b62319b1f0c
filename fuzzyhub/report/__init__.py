"""Sentences, tables and documents for management."""
