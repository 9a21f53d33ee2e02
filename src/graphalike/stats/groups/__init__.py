"""What lies inside groups, and the laws that it follows."""
