"""Results against one parameter."""
