"""The search of `find`: values by one conic program, and the far end by weighted points."""
