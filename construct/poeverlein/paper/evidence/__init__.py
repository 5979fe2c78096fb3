"""A computation for each of the paper's statements. None of them knows a printed figure."""

from poeverlein.paper.evidence import asymmetry, cusps, paths, waves, window
from poeverlein.paper.evidence.bench import CHECKS, Bench, Evidence

__all__ = ["CHECKS", "Bench", "Evidence", "asymmetry", "cusps", "paths", "waves", "window"]
