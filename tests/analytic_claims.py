"""Run the method `envelope` in this process, and pass its proof through the kernel."""

from algebraic_claims import claim_of, verdict_of

from certify.reading.sources import read_problem
from certify.search.analytic import method
from certify.search.findings import Bound, GiveUp


def proved(text, attempt=0):
    """The verdict, or None. A proof that the kernel rejects is an error."""
    model = claim_of(problem := read_problem(text))
    try:
        found = next(f for f in list(method.attempts(model))[attempt].run(model) if isinstance(f, Bound))
    except GiveUp:
        return None
    return verdict_of(problem, found.proof)
