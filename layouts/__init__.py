"""The floor: nodes, lanes and stations, generated or read from files."""
