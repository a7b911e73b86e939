"""A scenario as the arrays that kernels read, and the chromosome that solves it."""
