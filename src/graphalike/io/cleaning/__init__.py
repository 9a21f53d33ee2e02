"""From raw tables to a `Network`, by the same rules for every format."""
