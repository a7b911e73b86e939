"""Repeated runs of several algorithms, with statistics: section 5 of Fu et al. (2025)."""
