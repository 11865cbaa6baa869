"""Run a witness search on a problem in text form, and pass all that it finds through the kernel."""

from dataclasses import dataclass

from certify import kernel
from certify.reading.text import parse_problem
from certify.search.findings import Hint, Witness
from certify.search.model import Model
from certify.search.proofs import certificates
from certify.search.witnesses.search import quick


@dataclass
class Found:
    witnesses: list
    points: tuple

    @property
    def value(self):
        return self.witnesses[-1].value

    @property
    def kind(self):
        data = self.witnesses[-1].data
        return "curve" if data["kind"] == "curve" else "implicit" if data["system"] else "rational"


def problem_of(objective, constraints=""):
    lines = "\n".join(constraints.split(";"))
    return parse_problem(f"minimize {objective}" + (f"\nsubject to\n{lines}" if constraints else ""))


def task_of(objective, constraints="", **settings):
    problem = problem_of(objective, constraints)
    return Model.of(problem.target, problem.constraints, **settings)


def search(objective, constraints="", by=quick, **settings):
    problem = problem_of(objective, constraints)
    findings = list(by(Model.of(problem.target, problem.constraints, **settings)))
    witnesses = [finding for finding in findings if isinstance(finding, Witness)]
    for witness in witnesses:
        if witness.value is None:
            kernel.check(certificates.unbounded(problem, witness.data))
        else:
            kernel.check(certificates.bounds(problem, ceiling=witness.value, witness=witness.data))
    hints = [finding.points for finding in findings if isinstance(finding, Hint)]
    return Found(witnesses, hints[-1] if hints else ())
