"""The climb of the search."""
