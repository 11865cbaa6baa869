"""From a whole certificate to a verdict. Nothing else makes a `Verdict`."""

import json
from dataclasses import InitVar, dataclass, replace

from flint import fmpq

from ..problem import limits
from ..problem.expression import Node
from ..problem.polynomial import Polynomial
from ..problem.problem import Constraint, Problem, Relation
from ..problem.work import metered, restart_meter
from . import data
from .data import CertificateError, Json, array, at, fields, integer, require
from .goal import FALSE, Goal
from .hierarchies import check_density_floor, check_member, functional_value
from .measures import MEASURES, Box
from .rules import FAMILIES, RULES, VERSION_1
from .statements import read_problem
from .witnesses import Reach, check_witness

FORMAT, VERSION = "certify-certificate", 2
_SEAL = object()
_LEAST_WORK, _MOST_WORK_PER_CHARACTER = 1_000_000, 400


@dataclass(frozen=True)
class Verdict:
    """A checked certificate. `floor` and `ceiling` bound the claim's quantity for `problem.target`."""

    seal: InitVar[object]
    certificate: Json
    problem: Problem
    assumptions: tuple[str, ...]
    floor: fmpq | None = None
    ceiling: fmpq | None = None
    reach: Reach | None = None
    used: frozenset[str] = frozenset()
    """The rules and the kinds of witness."""
    domain: tuple[Node, ...] = ()
    """The conditions of the problem's domain that are not proved to follow from its constraints."""

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise TypeError("only the kernel makes verdicts")

    @property
    def kind(self) -> str:
        return self.certificate["claim"]["kind"]

    @property
    def families(self) -> list[str]:
        return [family for family, members in FAMILIES.items() if not self.used.isdisjoint(members)]


Checked = tuple[fmpq | None, fmpq | None, Reach | None]


def _ends(claim: Json, problem: Problem, below: Json, above: Json) -> tuple[fmpq | None, fmpq | None]:
    """The claimed bounds, turned into bounds for the target; each needs its own proof."""
    with at("claim"):
        lower, upper = (None if claim[end] is None else data.number(claim[end]) for end in ("lower", "upper"))
    if problem.sense == "maximize":
        lower, upper = (None if end is None else -end for end in (upper, lower))
    require(lower is not None or upper is not None, "the claim states no bound")
    require((lower is None, upper is None) == (below is None, above is None), "each bound needs one proof")
    return lower, upper


def _reached(witness: Json, ceiling: fmpq | None, problem: Problem, goal: Goal) -> Reach | None:
    if ceiling is None:
        return None
    # Each half has the whole allowance, so that what `combine` joins will verify.
    restart_meter()
    reach = check_witness(witness, problem.target, problem, goal)
    require(reach.value is None or reach.value <= ceiling, "the witness does not reach the claimed bound")
    return reach


def _bounds(claim: Json, proof: Json, problem: Problem, goal: Goal) -> Checked:
    fields(claim, "kind", "lower", "upper")
    tree, witness = fields(proof, "bound", "witness")
    floor, ceiling = _ends(claim, problem, tree, witness)
    if floor is not None:
        goal.asking(problem.target - floor).prove(tree, "proof", "bound")
    return floor, ceiling, _reached(witness, ceiling, problem, goal)


def _unbounded(claim: Json, proof: Json, problem: Problem, goal: Goal) -> Checked:
    fields(claim, "kind")
    reach = check_witness(fields(proof, "witness")[0], problem.target, problem, goal)
    require(reach.value is None, "the witness stays bounded")
    return None, None, reach


def _infeasible(claim: Json, proof: Json, problem: Problem, goal: Goal) -> Checked:
    fields(claim, "kind")
    require(not problem.is_denial, "the hypotheses of such a claim hold more than its constraints")
    goal.asking(FALSE).prove(fields(proof, "bound")[0], "proof", "bound")
    return None, None, None


def _holds(claim: Json, proof: Json, problem: Problem, goal: Goal) -> Checked:
    fields(claim, "kind")
    relation: Relation = "=" if problem.relation == "=" else ">" if problem.strict else ">="
    goal.establish(Constraint(problem.target, relation), fields(proof, "proofs")[0], "proof", "proofs")
    return fmpq(0), None, None


def _fails(claim: Json, proof: Json, problem: Problem, goal: Goal) -> Checked:
    fields(claim, "kind")
    witness, side = fields(proof, "witness", "side")
    data.choice(side, ("below", "above") if problem.relation == "=" else ("below",))
    reach = check_witness(witness, problem.target if side == "below" else -problem.target, problem, goal)
    violates = (
        reach.value is None or reach.value < 0 or (reach.value == 0 and problem.strict and reach.attained)
    )
    require(violates, "the witness does not violate the claim")
    return None, reach.value if side == "below" else None, reach


def _relaxation(claim: Json, proof: Json, problem: Problem, goal: Goal) -> Checked:
    require(problem.is_polynomial, "a relaxation is for polynomials in real variables")
    caps = array(fields(claim, "kind", "degrees", "lower", "upper")[1], len(problem.constraints) + 1)
    degrees = [integer(cap, -1, limits.MAX_DEGREE) for cap in caps]
    member, functional = fields(proof, "identity", "functional")
    floor, ceiling = _ends(claim, problem, member, functional)
    if floor is not None:
        with at("proof", "identity"):
            check_member(member, problem.target - floor, problem, degrees)
    if ceiling is not None:
        with at("proof", "functional"):
            require(functional_value(functional, problem, degrees) <= ceiling, "its value exceeds the claim")
    return floor, ceiling, None


def _density_hierarchy(claim: Json, proof: Json, problem: Problem, goal: Goal) -> Checked:
    _, measure, cap, sides, _, _ = fields(claim, "kind", "measure", "degree", "box", "lower", "upper")
    require(problem.is_polynomial, "a density is for polynomials in real variables")
    data.choice(measure, MEASURES)
    degree, box = integer(cap, 0, limits.MAX_DEGREE), Box.read(sides, problem)
    squares, witness = fields(proof, "squares", "witness")
    floor, ceiling = _ends(claim, problem, squares, witness)
    if floor is not None:
        with at("proof", "squares"):
            check_density_floor(squares, problem.target - floor, box, measure, degree)
    reach = _reached(witness, ceiling, problem, goal)
    if reach is not None:
        same = witness["kind"] == "density" and witness["measure"] == measure
        require(
            same and Box.read(witness["box"], problem) == box, "expected a density for this measure and box"
        )
        weighted = witness["weighted"]
        allowed = len(set(weighted)) == len(weighted) if measure == "chebyshev" else not weighted
        fits = 2 * (data.polynomial(witness["root"]).degree + len(weighted)) <= degree
        require(allowed and fits, "the density is not in the hierarchy at this degree")
    return floor, ceiling, reach


_ABOUT_OPTIMA = {
    "bounds": _bounds,
    "unbounded": _unbounded,
    "infeasible": _infeasible,
    "relaxation": _relaxation,
    "density_hierarchy": _density_hierarchy,
}
_ABOUT_CLAIMS = {"holds": _holds, "fails": _fails, "infeasible": _infeasible}


def _allowance(certificate: Json) -> int:
    """Multiplying out a short text may take quadratic work. In a long one, work follows length."""
    try:
        length = len(json.dumps(certificate, separators=(",", ":")))
    except (RecursionError, TypeError, ValueError):
        length = 0
    return _LEAST_WORK + min(length**2 // 16, length * _MOST_WORK_PER_CHARACTER)


def root_goal(problem: Problem) -> Goal:
    return Goal(Polynomial(), problem.hypotheses, RULES)


def check(certificate: Json) -> Verdict:
    """Check a certificate completely, or raise `CertificateError`."""
    require(data.mapping(certificate).get("format") == FORMAT, "this is not a certificate")
    if type(certificate.get("version")) is not int or not 1 <= certificate["version"] <= VERSION:
        raise CertificateError(f"this release reads format versions 1 to {VERSION} only")
    _, version, statement, claim, proof, *domain = fields(
        certificate, "format", "version", "problem", "claim", "proof", *["domain"] * ("domain" in certificate)
    )
    with at("problem"):
        problem = read_problem(statement)
    rules = _ABOUT_CLAIMS if problem.sense == "prove" else _ABOUT_OPTIMA
    with at("claim"):
        rule = rules[data.choice(data.mapping(claim).get("kind"), rules)]
    with at(), metered(_allowance(certificate)):
        goal = root_goal(problem)
        floor, ceiling, reach = rule(claim, proof, problem, goal)
    used = frozenset(
        [*goal.used, *["statement"] * bool(problem.statement), *["integer"] * bool(problem.integers)]
    )
    require(version > 1 or used <= VERSION_1, f"version 1 has no {', '.join(sorted(used - VERSION_1))}")
    assumptions = tuple(dict.fromkeys(goal.assumptions))
    verdict = Verdict(_SEAL, certificate, problem, assumptions, floor, ceiling, reach, used, problem.domain)
    return with_domain(verdict, domain[0]) if domain else verdict


def with_domain(verdict: Verdict, entries: Json) -> Verdict:
    """The verdict without the conditions that have proofs here: one list, or null, for each."""
    problem, unproved, used = verdict.problem, [], set(verdict.used)
    require(problem.statement, "only a statement has a domain")
    claims = problem.domain_claims()
    with at("domain"), metered(_allowance(entries) + limits.LIFT_WORK):
        for position, claim in enumerate(claims[: len(array(entries, len(claims)))]):
            if entries[position] is None:
                unproved.append(claim.head)
                continue
            with at(position):
                goal = root_goal(side := Problem.of(claim))
                _holds({"kind": "holds"}, {"proofs": entries[position]}, side, goal)
                require(not goal.assumptions, "such a proof may assume nothing")
                used |= goal.used
    certificate = verdict.certificate | {"domain": entries}
    return replace(verdict, seal=_SEAL, certificate=certificate, used=frozenset(used), domain=tuple(unproved))


def combine(bounded: Verdict, witnessed: Verdict) -> Verdict:
    """One verdict with the bound of the first and the witness of the second, without checking again."""
    require(bounded.kind == witnessed.kind == "bounds", "only bounds can be combined")
    require(bounded.problem == witnessed.problem, "the verdicts are about different problems")
    require(bounded.floor is not None and bounded.ceiling is None, "expected a bound alone")
    require(witnessed.floor is None, "expected a witness alone")
    first, second = bounded.certificate, witnessed.certificate
    end = "upper" if bounded.problem.sense == "minimize" else "lower"
    claim = first["claim"] | {end: second["claim"][end]}
    proof = first["proof"] | {"witness": second["proof"]["witness"]}
    return replace(
        witnessed,
        seal=_SEAL,
        certificate=first
        | {"version": max(first["version"], second["version"]), "claim": claim, "proof": proof},
        assumptions=tuple(dict.fromkeys(bounded.assumptions + witnessed.assumptions)),
        floor=bounded.floor,
        used=bounded.used | witnessed.used,
        domain=bounded.domain,
    )
