"""Find what a path or an object holds, and hand it to its format's parser."""
