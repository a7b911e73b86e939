"""What a result looks like at any moment, worked out without pygame."""
