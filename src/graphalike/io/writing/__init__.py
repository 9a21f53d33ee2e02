"""Choose a format, and put the finished files in place."""
