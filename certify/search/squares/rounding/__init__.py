"""From an approximate solution to an exact one: rounding, projection and facial reduction."""
