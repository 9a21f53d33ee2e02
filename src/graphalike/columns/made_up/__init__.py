"""Made-up values for identifier columns, of the right sort, length and uniqueness."""

from graphalike.columns.made_up.column import MadeUp

__all__ = ["MadeUp"]
