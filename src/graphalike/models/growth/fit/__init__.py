"""Fitting by simulation: what is minimised, and the search."""
