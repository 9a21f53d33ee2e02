"""Measures of an event stream. Events from a node to itself count only as activity."""
