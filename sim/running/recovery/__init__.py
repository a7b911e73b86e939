"""What is done about a disturbance: when a run gets a new plan, and which."""
