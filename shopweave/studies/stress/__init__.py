"""Many runs of a shop's plans under disturbances, across layouts, fleets and other factors."""
