"""Measures of a network whose nodes arrive over time."""
