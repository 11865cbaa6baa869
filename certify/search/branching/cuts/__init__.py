"""Each file finds one kind of cut. A new kind is a class of this shape, and a line in `SEPARATORS`."""

from collections.abc import Callable, Iterator
from typing import Protocol

from ....solvers.program import Array
from ..facts import Row
from ..form import Form
from ..ranges import Box
from .cones import Cones, Hyperbolas
from .curves import Envelopes
from .powers import Powers, Tangents
from .products import RowProducts, Semidefinite, Triangles


class Separator(Protocol):
    is_dear: bool
    """A dear one runs at the root, and below it for as long as it pays."""

    def separate(self, box: Box, point: Array) -> Iterator[Row]:
        """Rows that hold in the box, and not at the point."""


SEPARATORS: tuple[Callable[[Form], Separator], ...] = (
    Tangents,
    Powers,
    Hyperbolas,
    Cones,
    Envelopes,
    RowProducts,
    Triangles,
    Semidefinite,
)
