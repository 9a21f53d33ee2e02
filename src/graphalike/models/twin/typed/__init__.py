"""`twin` for a typed network: here what `fit/` learns and `sample/` uses."""
