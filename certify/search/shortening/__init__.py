"""A second search, for a proof with few terms and small numbers."""
