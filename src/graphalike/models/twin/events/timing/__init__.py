"""When the events of a graph's pairs happen. Logs and typed networks share it."""
