"""The one place where a claim gets its verdict: from the claim and the kernel's verdicts alone."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

from .. import kernel
from ..decimals import interval
from ..problem.expression import Node, leaf
from ..problem.notation import node_texts
from ..reading.sources import read_number
from .claims import Claim, Number
from .intervals import Interval, safe_bound, safe_value
from .printed import is_finite
from .questions import CERTIFIED_HIERARCHIES, AnyVerdict, Question, enclosure

Label = Literal["confirmed", "rounding", "refuted", "undecided", "error"]

_NOTES = {"unbounded": "the objective is unbounded", "infeasible": "no point satisfies the constraints"}


@dataclass(frozen=True)
class Judgement:
    verdict: Label
    reason: str = ""
    enclosure: Interval | None = None
    corrected: str | None = None
    basis: tuple[Question, ...] = ()
    """The questions whose certificates back it."""


def judge(claim: Claim, verdicts: Collection[AnyVerdict]) -> Judgement:
    """The reason ends with the conditions of the domain that the certificate leaves open."""
    judgement, main = _judged(claim, verdicts), next(filter(claim.question.is_answered_by, verdicts), None)
    if main is None or not main.domain or main.kind == "fails":
        return judgement
    names = main.problem.stated_variables if isinstance(main, kernel.Verdict) else main.problem.all_names
    where = f"where {', '.join(node_texts(main.domain, names))}"
    return replace(judgement, reason="; ".join(filter(None, [judgement.reason, where])))


def _judged(claim: Claim, verdicts: Collection[AnyVerdict]) -> Judgement:
    questions = (claim.question, claim.side_question)
    main, side = (next(filter(q.is_answered_by, verdicts), None) if q else None for q in questions)
    basis = tuple(q for q, verdict in zip(questions, (main, side), strict=True) if q and verdict)
    if claim.question.problem.sense == "prove":
        return replace(_statement(claim, main, side), basis=basis) if main else Judgement("undecided")
    if not basis:
        return Judgement("undecided")
    assert claim.number is not None
    if claim.is_restated and side:
        judgement = _number(claim.number, enclosure(side))
        extreme = f"{side.problem.sense!s:.3}imum"
        meaning = f"the value of {claim.hierarchy} is the {extreme} in the certificate, with the worst signs"
        return replace(
            judgement, reason="; ".join(filter(None, [judgement.reason, meaning])), basis=basis[-1:]
        )
    if claim.hierarchy not in (None, *CERTIFIED_HIERARCHIES):
        return replace(_uncertified(claim.number, _up_to_optimum(main)), basis=basis)
    judgement = _number(claim.number, enclosure(main) & _up_to_optimum(side))
    return replace(judgement, reason=judgement.reason or _note(main), basis=basis)


def _note(verdict: AnyVerdict | None) -> str:
    if verdict and verdict.kind == "infeasible" and verdict.domain:
        return "it is defined at no point that satisfies the constraints"
    return _NOTES.get(verdict.kind, "") if verdict else ""


def _up_to_optimum(verdict: AnyVerdict | None) -> Interval:
    """Where the value of any relaxation of the verdict's problem lies."""
    if verdict and verdict.problem.sense == "maximize":
        return Interval(low=enclosure(verdict).low)
    return Interval(high=enclosure(verdict).high)


def _uncertified(number: Number, known: Interval) -> Judgement:
    if known.misses(number.nearly_true_for):
        return Judgement("refuted", "it is past the optimum, so no method yields it", known, str(known))
    return Judgement("undecided", "no certificate fixes this method's value here; state it as a bound", known)


def _number(number: Number, known: Interval) -> Judgement:
    if known.within(number.true_for):
        return Judgement("confirmed", "", known)
    if known.misses(number.nearly_true_for):
        return Judgement("refuted", "", known, _corrected(number, known))
    if not known.misses(number.true_for):
        return Judgement("undecided", "the enclosure is too wide to decide", known)
    if known.within(number.nearly_true_for):
        return Judgement("rounding", "", known, _corrected(number, known))
    return Judgement("undecided", "false as printed, but perhaps within the last digit", known)


def _corrected(number: Number, known: Interval) -> str:
    exponent = number.printed.exponent
    if number.side == "both":
        return safe_value(known, exponent)
    if number.side == "lower":
        return safe_bound(known.low, "down", exponent)
    return safe_bound(known.high, "up", exponent)


def _statement(claim: Claim, main: AnyVerdict, margin: AnyVerdict | None) -> Judgement:
    """A false statement is corrected by the right side that makes it true."""
    problem, number = claim.question.problem, claim.number
    if main.kind != "fails" or not isinstance(main, kernel.Verdict):
        return Judgement("confirmed", _note(main))
    reason = _counterexample(main)
    if problem.relation == "=" and problem.is_polynomial and not problem.constraints:
        reason += f"; left minus right is {problem.objective - problem.right}"
        return Judgement("refuted", reason, corrected=str(problem.objective))
    if number is None:
        return Judgement("refuted", reason)
    known, corrected = enclosure(margin), None
    if is_finite(known.low if number.side == "lower" else known.high):
        corrected = _corrected(number, known)
        if problem.statement and problem.right.degree:
            shift = leaf(read_number(corrected) - problem.right.constant)
            corrected = node_texts(
                [Node("+", problem.statement.head.operands[1], shift)], problem.stated_variables
            )[0]
        elif problem.right.degree:
            corrected = str(problem.right - problem.right.constant + read_number(corrected))
    label = _number(number, known).verdict if number.printed.unit else "refuted"
    return Judgement(label, reason, known if margin and not problem.right.degree else None, corrected)


def _counterexample(verdict: kernel.Verdict) -> str:
    point = verdict.reach and verdict.reach.point
    point = point and {name: point[name] for name in verdict.problem.stated_variables}
    if not point:
        return "it fails along a curve" if verdict.problem.stated_variables else "it is false"
    parts = [f"{v} in {interval(x - r, x + r)}" if r else f"{v} = {x}" for v, (x, r) in point.items()]
    return f"it fails at {', '.join(parts)}"
