"""Forms on polyhedral cones: subdivide until the coefficients show the claim. Exact, with no solver."""
