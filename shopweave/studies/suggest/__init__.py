"""What to change on a floor: edits that could be built, screened and then confirmed."""
