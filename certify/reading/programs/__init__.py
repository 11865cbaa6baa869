"""The problems of `find`: text, SymPy, SDPA files and cvxpy models."""
