"""Measures of the edges alone."""
