"""The cases of a disjunction, as from `abs`, `min`, `max` and `or`."""

from collections.abc import Sequence

from ...problem.hypotheses import Either, Hypothesis
from ..draft import Draft
from ..findings import Bound, Empty
from ..model import Model, Parts
from ..proofs import steps
from ..proofs.steps import Name
from .claims import proof_of


def _case(model: Model, name: Name, either: Either, case: Sequence[Hypothesis]) -> Model:
    given, first = model.assuming(*case)
    draft = Draft(given)
    draft.forget([name])
    chosen = [d.variable for d in model.definitions if either in d.facts()]
    if len(chosen) == len(case) == 1:
        draft.eliminate(first, chosen[0])
    return draft.model()


def by_cases(model: Model) -> Parts | None:
    """Of the first disjunction, if there is one. The model must have a goal."""
    disjunctions = [(name, c) for name, c in model.conditions.items() if isinstance(c, Either)]
    if not disjunctions:
        return None
    name, either = disjunctions[0]
    parts = [_case(model, name, either, case) for case in either.cases]

    def join(found: list[Bound | Empty]) -> Bound:
        assert model.goal is not None
        proofs = [proof_of(model, part.restore(f, model)) for part, f in zip(parts, found, strict=True)]
        return Bound(model.goal, steps.cases(name, proofs, model.unused, [*map(len, either.cases)]))

    return Parts(parts, join)
