"""Painting the state of the window onto a surface."""
