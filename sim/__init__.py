"""From a chromosome to a plan to what happened."""
