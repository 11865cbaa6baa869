"""Feasible points and curves: the side of an enclosure that no lower bound gives."""
