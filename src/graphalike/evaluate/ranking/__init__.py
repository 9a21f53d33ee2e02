"""Which model suits a network best."""
