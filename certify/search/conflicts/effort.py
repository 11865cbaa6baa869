"""How hard the search over cases tries."""

from typing import NamedTuple


class Effort(NamedTuple):
    label: str
    cost: float
    """The seconds that it usually takes."""
    steps: int
    """Of elimination, for one choice of cases."""
    open_branches: int
    """So many choices of cases may stay undecided, in the hope that a later one has a solution."""
    calls: int
    """Of linear programs with products, and of other engines."""
    terms: int
    """In the products of one linear program."""
    searches: int = 0
    """For a point, by local search."""
    seconds: float = 0.0
    """For another engine on one core."""


EFFORTS = (
    Effort("linear programs", 0.2, 60, 1, 6, 1500),
    Effort("elimination", 0.6, 600, 4, 20, 6000, 2),
    Effort("other engines on cores", 1.5, 1000, 8, 40, 6000, 10, 0.4),
    Effort("long elimination", 6.0, 20_000, 200, 400, 40_000, 50, 2.0),
)
