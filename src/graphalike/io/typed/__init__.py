"""Typed networks from and to folders and tables."""
