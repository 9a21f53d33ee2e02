"""`compare` and `describe` for event streams: their timing, beside the sections on the merged graph."""
