"""Run the prover in this process, and pass its proof through the kernel."""

from flint import fmpq

from certify import kernel
from certify.reading.sources import read_problem
from certify.search.algebraic import method
from certify.search.findings import Bound, GiveUp
from certify.search.model import Model
from certify.search.proofs import certificates
from certify.search.proofs.naming import indexed


def claim_of(problem):
    model = Model.of(
        problem.target, problem.hypotheses, definitions=problem.definitions, goal=fmpq(0), upper=fmpq(1)
    )
    return model.strictly() if problem.strict else model


def verdict_of(problem, proof):
    return kernel.check(certificates.holds(problem, indexed(proof, len(problem.hypotheses) + problem.strict)))


def proved(text, detail="coefficients"):
    """The verdict, or None. A proof that the kernel rejects is an error."""
    model = claim_of(problem := read_problem(text))
    (attempt,) = (a for a in method.attempts(model) if a.detail == detail)
    try:
        found = next(f for f in attempt.run(model) if isinstance(f, Bound))
    except GiveUp:
        return None
    return verdict_of(problem, found.proof)
