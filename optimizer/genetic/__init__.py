"""The genetic loop and its operators, which all four algorithms share."""
