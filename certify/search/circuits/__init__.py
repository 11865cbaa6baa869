"""Lower bounds from the inequality of arithmetic and geometric means. See `docs/geometric-programming.md`."""
