"""Distributions of attributes and weights."""

from graphalike.columns.levels import Categories, Levels, Numbers, learn_levels
from graphalike.columns.rows import Rows

__all__ = ["Categories", "Levels", "Numbers", "Rows", "learn_levels"]
