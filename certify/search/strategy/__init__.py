"""The search as a whole: what to try, in which order, under a clock."""
