"""A model in the making: each move changes it, and records the way back."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from flint import fmpq

from ..kernel import Json, data
from ..problem.definitions import Definition
from ..problem.hypotheses import Hypothesis
from ..problem.polynomial import Polynomial, monomial_degree
from ..problem.problem import Constraint
from ..rationals import exact, to_float
from .findings import Bound, Finding, FloatPoint, Hint, Witness
from .model import Link, Model
from .proofs import folding, steps
from .proofs.steps import Lemma, Name

Images = Mapping[str, Polynomial]


def moved_point(images: Images, point: FloatPoint) -> FloatPoint:
    """A coordinate that is left out is zero."""
    known = {v: exact(point.get(v, 0.0)) for image in images.values() for v in image.variables}
    return point | {name: to_float(image.evaluate(known)) for name, image in images.items()}


def _moved_witness(images: Images, witness: Witness) -> Witness:
    """Its cofactors belong to other hypotheses, so `witnesses.exact_points.confirmed` must find them anew."""
    given = data.polynomial_map(witness.data["coordinates"])
    given |= {v: Polynomial() for image in images.values() for v in image.variables if v not in given}
    below = data.polynomial(witness.data.get("denominator", {"1": "1"}))
    degree = max([1, *(image.degree for image in images.values())])
    coordinates = {
        name: Polynomial.sum(
            Polynomial.term(m, c).substitute(given) * below ** (degree - monomial_degree(m)) for m, c in image
        )
        for name, image in {**{v: Polynomial.variable(v) for v in given}, **images}.items()
    }
    rest = {"denominator": steps.encode(below**degree)} if "denominator" in witness.data else {}
    return Witness(witness.value, witness.data | {"coordinates": steps.encode_map(coordinates)} | rest, True)


def _link(wrap: Callable[[Json], Json], images: Images, finding: Finding) -> Finding:
    if isinstance(finding, Hint):
        return Hint(tuple(moved_point(images, point) for point in finding.points))
    if isinstance(finding, Witness):
        return _moved_witness(images, finding)
    return replace(finding, proof=wrap(finding.proof))


def _hint_link(back: Callable[[FloatPoint], FloatPoint], finding: Finding) -> Finding:
    return Hint(tuple(map(back, finding.points))) if isinstance(finding, Hint) else finding


def _concluded(fact: Constraint, name: Name, conclusion: Json, finding: Finding) -> Finding:
    if isinstance(finding, Bound):
        proof = steps.weaken(finding.proof, fact.polynomial - finding.value, finding.value, name)
        return Bound(fmpq(0), steps.lemmas([Lemma(fact, [proof], name)], conclusion))
    return replace(finding, is_moved=True) if isinstance(finding, Witness) else finding


class Draft:
    def __init__(self, parent: Model) -> None:
        self.parent, self.objective, self.points = parent, parent.objective, parent.points
        self.hypotheses, self._unused = dict(parent.hypotheses), parent.unused
        self.conditions, self.definitions = dict(parent.conditions), parent.definitions
        self.denial = parent.denial
        self._links: list[Link] = []
        self._lemmas: list[Lemma] | None = None

    def __getitem__(self, name: Name) -> Polynomial:
        return self.hypotheses[name].polynomial

    def model(self) -> Model:
        self._lemmas = None
        return replace(
            self.parent,
            objective=self.objective,
            hypotheses=dict(self.hypotheses),
            conditions=dict(self.conditions),
            definitions=self.definitions,
            denial=self.denial,
            unused=self._unused,
            way_back=(*self.parent.way_back, *self._links),
            points=self.points,
        )

    def restore(self, finding: Any) -> Any:
        """From a finding for the draft as it stands, to one for its parent."""
        for link in reversed(self._links):
            finding = link(finding)
        return finding

    def step(self, wrap: Callable[[Json], Json], images: Images | None = None) -> None:
        """Record a step whose proof is the draft's. `images` give the old variables in terms of the new."""
        self._links.append(partial(_link, wrap, images or {}))
        self._lemmas = None

    def move_points(self, back: Callable[[FloatPoint], FloatPoint]) -> None:
        """For a move that needs no step in the proof, but changes which points are feasible."""
        self._links.append(partial(_hint_link, back))

    def assume(self, hypothesis: Hypothesis) -> Name:
        """For a hypothesis that a recorded step introduces."""
        if isinstance(hypothesis, Constraint):
            self.hypotheses[self._unused] = hypothesis
        else:
            self.conditions[self._unused] = hypothesis
        self._unused += 1
        return self._unused - 1

    @property
    def unused(self) -> Name:
        """The name of the next hypothesis; within the proof of a strict fact, of that fact's negation."""
        return self._unused

    def define(
        self, function: str, argument: Polynomial | Name, index: int | None = None
    ) -> tuple[str, Name]:
        """A new variable, and the name of its first fact. A partial function's argument is a hypothesis."""
        variable, first = f"_v{self._unused}", self._unused
        given = argument if isinstance(argument, Polynomial) else self[argument]
        definition = Definition(variable, function, (given,), fmpq(1, index) if index else None)
        entry: Json = {"variable": variable, "function": function}
        entry |= {"argument": steps.encode(argument) if isinstance(argument, Polynomial) else argument}
        names = [self.assume(fact) for fact in definition.facts()]
        self.definitions += (definition,)
        self.step(partial(steps.define, entry | ({"index": index} if index else {}), first, len(names)))
        return variable, first

    def learn(self, fact: Constraint, proofs: Sequence[Json]) -> Name:
        if self._lemmas is None:
            self.step(partial(steps.lemmas, lemmas := list[Lemma]()))
            self._lemmas = lemmas
        self._lemmas.append(Lemma(fact, proofs, name := self.assume(fact)))
        return name

    def aim_at(self, objective: Polynomial, conclusion: Callable[[Name], Json]) -> None:
        """For a claim with goal 0: prove `objective` as a lemma, from whose name `conclusion` goes on."""
        name, self._unused = self._unused, self._unused + 1
        fact = Constraint(objective, ">=" if self.denial is None else ">")
        self._links.append(partial(_concluded, fact, name, conclusion(name)))
        self.objective, self.denial, self._lemmas = objective, None if self.denial is None else name, None

    def add(self, fact: Polynomial, terms: Iterable[Json], cofactors: Mapping[Name, Polynomial] = {}) -> Name:
        """Learn `fact >= 0` from an identity."""
        return self.learn(Constraint(fact), [steps.identity(terms, cofactors)])

    def inequality(self, name: Name, sign: int) -> Name:
        """The name of `sign * hypothesis >= 0`; the sign can be -1 only for an equation."""
        if self.hypotheses[name].relation != "=":
            return name
        return self.add(self[name] * sign, [], {name: Polynomial.of(sign)})

    def sides(self) -> list[tuple[Name, int, Polynomial]]:
        """(name, sign, sign * hypothesis) for each inequality that a hypothesis states."""
        return [
            (name, sign, hypothesis.polynomial * sign)
            for name, hypothesis in self.hypotheses.items()
            for sign in ((1, -1) if hypothesis.relation == "=" else (1,))
        ]

    def forget(self, names: Iterable[Name]) -> None:
        for name in list(names):
            del (self.hypotheses if name in self.hypotheses else self.conditions)[name]

    def _put(self, images: Images) -> None:
        self.objective = self.objective.substitute(images)
        self.hypotheses = {name: h.substitute(images) for name, h in self.hypotheses.items()}
        self.conditions = {name: c.substitute(images) for name, c in self.conditions.items()}
        self.definitions = tuple(
            replace(d, arguments=tuple(a.substitute(images) for a in d.arguments))
            for d in self.definitions
            if d.variable not in images
        )

    def substitute(self, forward: Images, inverse: Images) -> None:
        """Each old variable is its `forward` image in the new ones, which keep the old names."""
        if forward:
            self._put(forward)
            self.points = tuple(moved_point(inverse, point) for point in self.points)
            self.step(partial(folding.substitute, forward, inverse), forward)

    def eliminate(self, equation: Name, variable: str) -> None:
        """The variable must occur in the equation as a linear term alone."""
        h = self[equation]
        images = {variable: Polynomial.variable(variable) - h / h.coefficient(((variable, 1),))}
        self.forget([equation])
        self._put(images)
        self.step(partial(steps.eliminate, [(equation, variable)]), images)
