"""The checker, which every matching passes before a user sees it. It shares no code with any encoder."""

from satmatch.model.checker.confirming import Checker
from satmatch.model.checker.validity import broken_constraints, broken_wishes
from satmatch.model.checker.verdict import Verdict, judge, listed_pairs

__all__ = ["Checker", "Verdict", "broken_constraints", "broken_wishes", "judge", "listed_pairs"]
