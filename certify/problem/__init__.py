"""The statement: polynomials, constraints, and the readers that produce them."""
