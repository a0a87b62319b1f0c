"""Places by name, from the built-in gazetteer."""
