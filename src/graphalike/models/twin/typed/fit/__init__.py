"""Fit `twin` to a typed network. `learning` has the whole of it."""
