"""The SimPy processes that carry a plan out: machines, vehicles and what they share."""
