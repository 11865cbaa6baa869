"""From a polynomial question to a conic program: bases, sparsity, symmetry, scaling."""
