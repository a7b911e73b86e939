"""What to change on a floor: edits that could be built, screened and then confirmed."""

from shopweave.suggest_study.study import Suggestion, SuggestStudy

__all__ = ["SuggestStudy", "Suggestion"]
