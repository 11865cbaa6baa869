"""Solve linear equations for one of their variables."""

from ..draft import Draft
from ..model import Model

_DENSE_VARIABLES = 24
_SHORT_EQUATION = 3
"""In more variables than the first, an equation of more terms than this would make the problem dense."""
_STEEP = 10
"""The variable's coefficient is at least the largest over this, so that the others stay of like size."""


def eliminated(model: Model) -> Model:
    draft = Draft(model)
    for name in [name for name, h in model.hypotheses.items() if h.relation == "="]:
        h = draft[name]
        if h.degree == 1 and (len(h) <= _SHORT_EQUATION or len(model.variables) <= _DENSE_VARIABLES):
            sizes = {x: abs(h.coefficient(((x, 1),))) for x in h.variables}
            steep = [x for x in h.variables if _STEEP * sizes[x] >= max(sizes.values())]
            draft.eliminate(name, min(reversed(steep), key=lambda x: x in draft.objective.variables))
    return draft.model()
