"""SQL as text: its tokens, types and expressions, and the statements that make a schema."""
