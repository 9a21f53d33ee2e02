"""`twin` for a log of events."""
