"""The soft targets, one kind a file."""
