"""The work: jobs, machines, fleet and disturbances, and the files that describe them."""
