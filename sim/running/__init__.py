"""The second step of decoding: SimPy processes that carry out a plan."""
