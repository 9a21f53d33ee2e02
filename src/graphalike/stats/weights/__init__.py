"""Measures of weighted edges."""
