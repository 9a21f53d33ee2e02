"""`compare` and `describe` for a typed network."""
