"""Schedule a shop's machines and AGVs together, and test the plan against blockages."""
