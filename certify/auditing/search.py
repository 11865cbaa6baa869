"""Look for the certificates that decide a group of claims. Nothing here is trusted."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from flint import fmpq

from .. import api, kernel
from ..problem.problem import Problem
from ..result import Result
from ..search.findings import GiveUp
from ..search.model import Model
from ..search.proofs import certificates, steps
from ..search.strategy.schedule import Clock
from .claims import Claim, Number
from .evidence import Evidence
from .printed import is_finite, rational
from .questions import AnyVerdict, Question, as_claim, enclosure, target_enclosure
from .verdicts import Judgement

_USUAL_GAP = Fraction(1, 2_000_000)
_DOUBLES_GAP = Fraction(2, 10**9)
_NARROWING = 10**8

Found = Iterator[AnyVerdict | None]


def search(evidence: Evidence, seconds: float) -> Found:
    """The caller adds each verdict to the evidence. No claim waits on more than `seconds` of work."""
    claims, question, clock = evidence.claims, evidence.claims[0].question, Clock(seconds)
    problem = question.problem
    if question.program:
        yield from _program(evidence, question, clock)
    elif question.limit:
        yield from _lasserre(evidence, question, question.limit.problem, clock)
    elif question.hierarchy:
        from .density_values import enclosures

        for verdict in enclosures(question):
            yield verdict
            if evidence.is_complete:
                return
    elif problem.sense != "prove":
        alike: dict[str, list[Claim]] = {}
        for claim in claims:
            alike.setdefault(claim.number.question.key if claim.number else "", []).append(claim)
        for group in alike.values():
            yield from _optimum(evidence, group, seconds)
    else:
        yield _identity(problem) or api.prove(problem, time_limit=seconds).verdict
        if (found := evidence.best(question)) and found.kind == "fails":
            for claim in claims:
                if claim.number and clock.left > 0 and _lacks_correction(evidence.judgement(claim)):
                    yield from _optimum(evidence, [claim], clock.left)


def _program(evidence: Evidence, question: Question, clock: Clock) -> Found:
    """An enclosure that fits the printed digits, and a narrower one if a claim is still open."""
    printed = [claim.number.printed for claim in evidence.claims if claim.number]
    tolerance = min([p.unit / 10 or _USUAL_GAP * max(1, p.value, -p.value) for p in printed])
    for gap in (tolerance, tolerance / 1000):
        if not evidence.is_complete and clock.left > 0:
            yield api.find(question.program, tolerance=gap, time_limit=clock.left).verdict


def _lacks_correction(judgement: Judgement) -> bool:
    return judgement.verdict == "undecided" or len(judgement.basis) == 1


def _identity(problem: Problem) -> kernel.Verdict | None:
    """Two sides that expand alike need no search."""
    is_plain = problem.relation == "=" and not problem.target
    return kernel.check(certificates.holds(problem, steps.identity(), steps.identity())) if is_plain else None


def _first_tolerance(numbers: Sequence[Number]) -> Fraction | None:
    """Narrow enough for the printed digits, as far as doubles go; None if the usual gap is."""
    printed = [number.printed for number in numbers if number.printed.unit]
    gaps = [p.unit / 100 for p in printed if p.unit / 100 < _USUAL_GAP * max(1, p.value, -p.value)]
    return max(min(gaps), _DOUBLES_GAP) if gaps else None


def _optimum(evidence: Evidence, claims: Sequence[Claim], seconds: float) -> Found:
    """One enclosure for all, and then what each claim still lacks."""
    numbers = [claim.number for claim in claims if claim.number]
    question, clock = numbers[0].question, Clock(seconds)
    problem = question.problem
    yield api.bound(problem, tolerance=_first_tolerance(numbers), time_limit=seconds * 0.6).verdict
    left, tried = clock.left, set[tuple[str, object]]()
    for claim, number in zip(claims, numbers, strict=True):
        clock = Clock(left)
        for step, amount in _further_steps(evidence, number):
            is_hopeless = claim.hierarchy and not claim.is_restated
            if clock.left <= 0 or is_hopeless or evidence.judgement(claim).verdict != "undecided":
                break
            if (step, amount) in tried:
                continue
            tried.add((step, amount))
            if step == "narrow":
                yield api.bound(problem, tolerance=amount, time_limit=clock.left * 0.6).verdict
            else:
                result = api.prove(as_claim(problem, amount), time_limit=clock.left * 0.6)
                yield _as_bound(result, problem, amount)


def _further_steps(evidence: Evidence, number: Number) -> Iterator[tuple[str, fmpq]]:
    """Prove or refute the bound at which the verdict changes, which may be sharp; and narrow the gap."""
    for _ in range(2):
        for limit in _open_limits(evidence, number):
            yield "prove", limit
        known = enclosure(evidence.best(number.question))
        if is_finite(known.low) and is_finite(known.high) and known.low < known.high:
            gap = (known.high - known.low) / _NARROWING
            yield "narrow", rational(min(gap, number.printed.unit / 100 or gap))


def _open_limits(evidence: Evidence, number: Number) -> Iterator[fmpq]:
    """The values of the target at which the verdict changes, while they are inside its enclosure."""
    for allowed in (number.true_for, number.nearly_true_for):
        signed = -allowed if number.question.problem.sense == "maximize" else allowed
        for limit in filter(is_finite, (signed.low, signed.high)):
            known = target_enclosure(evidence.best(number.question))
            if known.low < limit <= known.high:
                yield rational(limit)


def _as_bound(result: Result, problem: Problem, floor: fmpq) -> kernel.Verdict | None:
    """A verdict on `target >= floor`, restated as one on the optimum."""
    if (verdict := result.verdict) is None:
        return None
    proof = verdict.certificate["proof"]
    if verdict.kind == "infeasible":
        return kernel.check(certificates.infeasible(problem, proof["bound"]))
    if verdict.kind == "holds":
        return kernel.check(certificates.bounds(problem, floor, proof["proofs"][0]))
    if verdict.ceiling is None:
        return kernel.check(certificates.unbounded(problem, proof["witness"]))
    witness, ceiling = proof["witness"], verdict.ceiling + floor
    if witness["kind"] == "box":
        witness = witness | {"value": str(ceiling)}
    with suppress(kernel.CertificateError):  # A box may have the claim's own polynomial in its system.
        return kernel.check(certificates.bounds(problem, ceiling=ceiling, witness=witness))
    return None


def _lasserre(evidence: Evidence, question: Question, limiting: Problem, clock: Clock) -> Found:
    """The solver's enclosure; then, for values claimed exactly, a point and a sharp identity."""
    yield api.relax(question.problem, order=question.order, time_limit=clock.left * 0.8).verdict
    if not evidence.is_complete and clock.left > 0:
        yield api.bound(limiting, time_limit=clock.left * 0.6).verdict
    for claim in evidence.claims:
        for floor in _open_limits(evidence, claim.number) if claim.number else ():
            if (
                isinstance(known := evidence.best(question), kernel.Verdict)
                and evidence.judgement(claim).verdict == "undecided"
            ):
                yield _with_floor(known, floor)


def _with_floor(relaxation: kernel.Verdict, floor: fmpq) -> kernel.Verdict | None:
    from ..search.reduce.scale import Frame
    from ..search.squares.relaxation.layout import Level
    from ..search.squares.rounding.precision import Effort
    from ..search.squares.solve import prove_in

    problem, data = relaxation.problem, relaxation.certificate
    model = Model.of(problem.target, problem.constraints)
    level = Level(data["claim"]["degrees"][0], quotient=False)
    try:
        identity = prove_in(Frame({}), model, level, floor, Effort(seconds=5))
    except GiveUp:
        return None
    claim = data["claim"] | certificates.ends(problem, floor, relaxation.ceiling)
    return kernel.check(certificates.certificate(problem, claim, data["proof"] | {"identity": identity}))
