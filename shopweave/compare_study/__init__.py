"""Repeated runs of several algorithms, with statistics: section 5 of Fu et al. (2025)."""

from shopweave.compare_study.comparison import AlgorithmRuns, Comparison, Trial
from shopweave.compare_study.statistics import Curve, Summary, WelchTest

__all__ = ["AlgorithmRuns", "Comparison", "Curve", "Summary", "Trial", "WelchTest"]
