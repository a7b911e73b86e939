"""Going on from a moment in a result: its past stays, and a chromosome plans the rest."""
