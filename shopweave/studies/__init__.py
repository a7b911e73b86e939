"""Studies of many runs: the core that `stress`, `suggest` and `compare` share, and each of them."""
