"""Planning the rest of a day anew, after its orders or its shop have changed."""
