"""Shows plain data: charts, terminal tables and HTML pages. It knows nothing of how a result is found."""
