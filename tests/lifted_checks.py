"""Run the witness search on a statement, and pass what it finds through the kernel and its twin."""

from dataclasses import replace

from flint import fmpq
from joined_checker import by_checker, by_kernel

from certify import kernel
from certify.reading.text import parse_problem
from certify.search.findings import Hint, Witness
from certify.search.model import Model
from certify.search.strategy.questions import _certificate
from certify.search.witnesses.search import quick


def model_of(text):
    problem = parse_problem(text.replace("subject to", "\nsubject to\n").replace(";", "\n"))
    goal = fmpq(0) if problem.sense == "prove" else None
    return problem, Model.of(problem.target, problem.hypotheses, definitions=problem.definitions, goal=goal)


def checked(problem, witness):
    """The verdict; None if the witness does not refute a claim."""
    certificate = _certificate(problem, witness)
    if certificate and len(witness.data.get("system", ())) < 20:
        assert by_checker(certificate) == by_kernel(certificate)
    return certificate and kernel.check(certificate)


def searched(text, *passes):
    """The last verdict, and the last hints."""
    problem, model = model_of(text)
    verdict = None
    for search in passes or [quick]:
        for finding in search(model):
            if isinstance(finding, Witness):
                verdict, model = checked(problem, finding), replace(model, upper=finding.value)
            elif isinstance(finding, Hint):
                model = replace(model, points=finding.points)
    return verdict, model.points
