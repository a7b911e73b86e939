"""When and where vehicles charge, so that no battery falls below its reserve."""
