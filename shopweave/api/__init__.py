"""The public functions. Each checks its arguments before it loads anything heavy."""
