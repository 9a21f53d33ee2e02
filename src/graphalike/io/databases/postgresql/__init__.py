"""One schema of a PostgreSQL database: the first on the search path."""
