"""What a measure is, and the forms in which its values are compared."""
