"""SQLite files, by way of Python's own driver."""
