"""Spend the time that is left on a shorter proof of the same verdict."""

import json
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from ... import kernel
from ..model import Model
from ..proofs import certificates
from ..proofs.naming import indexed
from ..report import Outcome, Step
from .schedule import run_alone
from .settings import Settings

METHOD = "short"
_MOST_MEASURED = 60_000
"""The bytes of a proof that is printed to be measured. A larger one counts by its bytes."""

Length = Callable[[kernel.Verdict], int]


def _measured(length: Length, verdict: kernel.Verdict) -> int:
    size = len(json.dumps(verdict.certificate["proof"]))
    return size if size > _MOST_MEASURED else min(length(verdict), _MOST_MEASURED)


def improvements(verdict: kernel.Verdict, model: Model, length: Length) -> Iterator[kernel.Verdict]:
    """Each is checked by the kernel, and shorter than all before it."""
    from ..reduce.claims import as_claim
    from ..shortening.proofs import short_proofs

    problem, old, best = verdict.problem, verdict.certificate, _measured(length, verdict)
    claim = as_claim(replace(model, goal=verdict.floor))
    point = verdict.reach and verdict.reach.point
    points = [{name: centre for name, (centre, _) in point.items()}] if point else []
    for proof in short_proofs(claim.strictly() if problem.strict else claim, points):
        step = indexed(proof, len(problem.hypotheses) + problem.strict)
        parts = old["proof"] | ({"proofs": [step]} if verdict.kind == "holds" else {"bound": step})
        try:
            found = kernel.check(old | certificates.certificate(problem, old["claim"], parts))
        except kernel.CertificateError as error:
            # Any other rejection is a bug in search.
            if not error.is_limit:
                raise
            continue
        if (size := _measured(length, found)) < best:
            best = size
            yield found


def shortened(outcome: Outcome, settings: Settings, length: Length) -> Outcome:
    """`length` measures a proof in print. The outcome keeps its proof if none is shorter."""
    verdict, clock, start = outcome.verdict, settings.clock, time.monotonic()
    if verdict is None or verdict.kind not in ("holds", "bounds") or verdict.floor is None:
        return outcome
    if verdict.assumptions or verdict.problem.relation == "=":
        return outcome
    job = partial(improvements, verdict, settings.model(verdict.problem), length)
    messages, ending = run_alone("a shorter proof", job, clock)
    found = [message for message in messages if isinstance(message, kernel.Verdict)]
    told = "; ".join(filter(None, ["a shorter proof" if found else "no shorter proof was found", ending]))
    return replace(
        outcome,
        verdict=found[-1] if found else verdict,
        method=METHOD if found else outcome.method,
        seconds=time.monotonic() - clock.started,
        attempts=(*outcome.attempts, Step(METHOD, told, time.monotonic() - start)),
        notes=outcome.notes + (() if found else (told,)),
        tracebacks=tuple(clock.tracebacks),
    )
