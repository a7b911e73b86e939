"""What follows from a fleet and a floor: times in ticks, resting places, and reach."""
