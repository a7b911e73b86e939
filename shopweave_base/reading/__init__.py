"""From YAML text to checked sections, for layouts and scenarios alike."""
