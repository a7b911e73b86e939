"""The search for a good chromosome."""
