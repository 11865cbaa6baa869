"""How hard the prover tries."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    label: str
    cost: float
    """The seconds that it usually takes."""
    work: float
    """Terms that subdivisions may compute, in all. With none, polynomials go to squares as they stand."""
    terms: int
    """Of the longest polynomial."""
    seconds: float = 0.0
    """The estimated cost of the sums of squares for one polynomial or cell."""
    patience: int = 0
    """Cuts of a cell before squares are tried on it."""
    tangents: bool = False
    """Whether roots are first replaced by rational bounds."""
    keeps_roots: bool = False
    """Whether roots stay, as variables with their equations."""


EFFORTS = (
    Effort("coefficients", 0.01, 60_000, 3000),
    Effort("squares on cells", 0.3, 100_000, 3000, 0.5, 3),
    Effort("tangents", 0.25, 400_000, 10_000, tangents=True),
    Effort("tangents, squares on cells", 2.2, 400_000, 10_000, 3.0, 8, tangents=True),
    Effort("many cells", 2.0, 800_000, 20_000),
    Effort("large squares on cells", 2.5, 300_000, 6000, 5.0, 6),
    Effort("large squares on many cells", 12.0, 5e6, 60_000, 30.0, 12),
)
AS_IT_STANDS = (
    Effort("squares", 0.5, 0, 3000, 0.6),
    Effort("squares with the roots", 1.0, 0, 3000, 3.0, keeps_roots=True),
    Effort("large squares", 3.0, 0, 20_000, 8.0),
    Effort("very large squares", 25.0, 0, 100_000, 200.0),
)
SIGN_BY_COEFFICIENTS = Effort("", 0.0, 4000, 300)
SIGN_BY_SQUARES = Effort("", 0.0, 0, 300, 0.15)
"""For a claim that only gives the sign of a denominator or a factor."""
