"""The stand-alone checker as it is exported, with all its parts, loaded as a module."""

import json
from functools import partial
from types import ModuleType

import pytest

from certify import kernel
from certify.exporting import script
from certify.kernel.goal import Goal
from certify.kernel.rules import RULES
from certify.problem.hypotheses import Applied, Either
from certify.problem.polynomial import Polynomial
from certify.search.proofs.steps import encode

checker = ModuleType(__name__)
exec(compile(script.source(), "check.py", "exec"), vars(checker))


def by_kernel(certificate):
    try:
        return "conditional" if kernel.check(certificate).assumptions else "proved"
    except kernel.CertificateError:
        return "refused"


def by_checker(certificate):
    try:
        return "conditional" if checker.check(json.dumps(certificate))[1] else "proved"
    except checker.Refused:
        return "refused"


def twin(part):
    """The kernel's polynomial or hypothesis as the checker's."""
    if isinstance(part, Polynomial):
        return checker.polynomial_from(encode(part))
    if isinstance(part, Either):
        return checker.Either(tuple(tuple(map(twin, case)) for case in part.cases))
    if isinstance(part, Applied):
        exponent = part.exponent and checker.number(str(part.exponent))
        return checker.Applied(part.function, twin(part.argument), twin(part.value), exponent)
    return checker.Constraint(twin(part.polynomial), part.relation)


def prove_by_both(goal, hypotheses, step):
    """Raises the kernel's refusal, if there is one. The checker must agree."""
    checker.Work.done, checker.Work.limit = 0, checker.MAX_WORK
    by_twin = partial(checker.Steps(2).prove, step, twin(goal), [*map(twin, hypotheses)])
    try:
        Goal(goal, tuple(hypotheses), RULES).prove(step)
    except kernel.CertificateError:
        with pytest.raises(checker.Refused):
            by_twin()
        raise
    by_twin()
