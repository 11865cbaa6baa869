"""Numbers and formulas for people to read."""
