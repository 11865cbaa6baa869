"""Marshall's reduction to the compact case: the points that matter lie in a ball, where Putinar applies."""

from collections.abc import Iterator
from functools import partial

from ...findings import GiveUp
from ...model import Attempt, Model, through
from ...reduce.ball import below_level, enclosing_ball, in_ball, level_above
from ..attempt import climb, evidence
from ..levels import ladder


def attempts(model: Model) -> Iterator[Attempt]:
    from ...witnesses.search import with_points

    below = partial(below_level, level_above(model))
    if (ball := enclosing_ball(below(model), with_points, evidence)) is None:
        raise GiveUp("the leading forms leave a direction open, so the objective is not stably bounded below")
    for rung in ladder(in_ball(ball, below(model))):
        if rung.level.is_plain:
            run = partial(through, below, partial(through, partial(in_ball, ball), partial(climb, rung)))
            yield Attempt("ball", str(rung.level), rung.cost, run, (rung.level.degree + 1) // 2)
