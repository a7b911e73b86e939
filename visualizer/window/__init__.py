"""The state of the window, and how keys and the mouse change it."""
