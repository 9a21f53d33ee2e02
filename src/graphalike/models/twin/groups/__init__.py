"""Memberships: learned in the fit, and filled in on the wired graph."""
