"""Playback, recordings and charts of saved results."""
