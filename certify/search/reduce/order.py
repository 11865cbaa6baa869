"""Without loss of generality: order variables that the problem treats alike, or make one the least."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, pairwise

from ...problem.hypotheses import Constraint, up_to_sign
from ...problem.polynomial import Polynomial
from ..draft import Draft
from ..model import Model
from ..proofs import steps

_MAX_VARIABLES = 12

Map = dict[str, Polynomial]


def _extended(model: Model, permutation: dict[str, str]) -> Map | None:
    """The permutation with its effect on the defined variables, if that leaves the model as it is."""
    images = {x: Polynomial.variable(y) for x, y in permutation.items() if x != y}
    named = {(d.function, d.arguments, d.exponent): d.variable for d in model.definitions}
    for d in model.definitions:
        image = named.get((d.function, tuple(a.substitute(images) for a in d.arguments), d.exponent))
        if image is None:
            return None
        if image != d.variable:
            images[d.variable] = Polynomial.variable(image)
    if len(set(images.values())) < len(images) or model.objective.substitute(images) != model.objective:
        return None
    hypotheses = [*model.constraints, *model.conditions.values()]
    known = set(map(up_to_sign, hypotheses))
    return images if all(up_to_sign(h.substitute(images)) in known for h in hypotheses) else None


def _alike(model: Model, names: Sequence[str]) -> Iterator[list[str]]:
    """Classes of variables that can be swapped."""
    left = list(names)
    while left:
        first, *others = left
        members = [first, *(x for x in others if _extended(model, {first: x, x: first}))]
        left = [x for x in others if x not in members]
        yield members


def _rotations(model: Model, names: Sequence[str]) -> list[Map]:
    """Of all the variables, or of all but one."""
    for cycle in (c for size in (len(names), len(names) - 1) if size > 2 for c in combinations(names, size)):
        turns = (dict(zip(cycle, cycle[k:] + cycle[:k], strict=True)) for k in range(1, len(cycle)))
        if (first := _extended(model, next(turns))) is not None:
            return [first, *filter(None, (_extended(model, turn) for turn in turns))]
    return []


def ordered(model: Model) -> Model:
    defined = {d.variable for d in model.definitions}
    names = [x for x in model.variables if x not in defined]
    if not 1 < len(names) <= _MAX_VARIABLES:
        return model
    classes = list(_alike(model, names))
    maps = [_extended(model, {x: y, y: x}) or {} for members in classes for x, y in pairwise(members)]
    score = Polynomial.sum(
        Polynomial.variable(x) * k for members in classes for k, x in enumerate(members[::-1])
    )
    if not maps:
        if not (maps := _rotations(model, names)):
            return model
        score = -Polynomial.variable(max(maps[0].keys() - defined, key=names.index))
    draft = Draft(model)
    kept = [*model.hypotheses, *model.conditions, *([] if model.denial is None else [model.denial])]
    leads = [Constraint(score - score.substitute(images)) for images in maps]
    draft.step(partial(steps.symmetry, kept, maps, score, draft.unused))
    for lead in leads:
        draft.assume(lead)
    draft.points = ()
    return draft.model()
