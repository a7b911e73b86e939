"""Playback, recordings and charts of saved results."""

import os

os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
