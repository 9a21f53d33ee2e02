"""From a real network to a blueprint that brings back few of its edges."""
