"""`twin` for a typed network. `learning` is the fit, and `sampling` has the stages of a sample."""
