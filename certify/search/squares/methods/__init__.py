"""Ways to find a lower bound, one per file."""
