"""The local search of `iga-ls`: simulated annealing on the schedule without traffic."""
