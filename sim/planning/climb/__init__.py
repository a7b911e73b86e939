"""Hill climbing on real routes, for the search and for recovery alike."""
