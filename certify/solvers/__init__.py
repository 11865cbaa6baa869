"""Conic program in, approximate solution out. Nothing here knows about polynomials."""
