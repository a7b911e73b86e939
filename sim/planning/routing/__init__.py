"""Collision-free routes: the reservations, the search among them, and booking what it finds."""
