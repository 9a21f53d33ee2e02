"""Sample a typed network. `sampling` has the stages."""
