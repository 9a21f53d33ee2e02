"""Distances between distributions, and whether they exceed chance."""
