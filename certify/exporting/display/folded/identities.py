"""An identity in the reader's variables, which can take in the identity of a lemma that it cites."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from ....kernel import Json, data
from ....problem.expression import Node
from ....problem.hypotheses import Hypothesis
from ....problem.polynomial import Polynomial
from ..squares import content, weighted_squares
from .sums import Sums, Term, product

_MOST_CLEARED_BITS = 24
"""A longer common denominator would make every weight long."""


@dataclass(frozen=True)
class Scene:
    """A step's goal and hypotheses as they were first printed, before any change of variables."""

    goal: Polynomial
    hypotheses: tuple[Hypothesis, ...]
    back: Mapping[str, Polynomial]
    """The step's variables in terms of the printed ones."""
    eliminated: tuple[Polynomial, ...] = ()
    """The equations modulo which the step's polynomials are the printed ones."""
    is_strict: bool = False
    is_absurd: bool = False
    """Whether the step derives a contradiction. Under a strict goal, it may use the goal's negation."""

    def polynomial(self, index: int) -> Polynomial:
        return next(self.hypotheses[index].polynomials())

    def having(self, hypotheses: Sequence[Hypothesis]) -> "Scene":
        new = [h.substitute(self.back) for h in hypotheses[len(self.hypotheses) :]]
        return replace(self, hypotheses=(*self.hypotheses, *new))


@dataclass(frozen=True)
class Identity:
    """product of multipliers * goal = terms + multiples of equations."""

    goal: Polynomial
    is_strict: bool
    multipliers: tuple[tuple[Term, ...], ...]
    terms: tuple[Term, ...]
    multiples: tuple[tuple[Term, Polynomial], ...]
    eliminated: tuple[Polynomial, ...]
    remark: str = ""
    """Why the multiplier may be divided out, unless it is positive."""

    @property
    def equations(self) -> list[Polynomial]:
        return list(dict.fromkeys([*self.eliminated, *(equation for _, equation in self.multiples)]))

    @property
    def left_terms(self) -> list[Term]:
        return [term for multiplier in self.multipliers for term in multiplier]

    def cites(self, fact: Polynomial) -> bool:
        factors = {factor for factor, _ in Term.of(1, [(fact, 1)]).factors}
        return any(term.power_of(f) for term in [*self.left_terms, *self.terms] for f in factors)

    def taking(self, lemma: "Identity") -> "Identity | None":
        """One identity for both, if the right side is a multiple of the lemma's goal."""
        if len(self.terms) != 1 or self.remark or lemma.goal == -1:
            return None
        rest, fact = self.terms[0], Term.of(1, [(lemma.goal, 1)])
        for factor, power in fact.factors:
            if rest.power_of(factor) != power:
                return None
            rest = rest.without(factor, power)
        if len({*self.equations, *lemma.equations}) > 1 or (
            lemma.remark and (rest.factors or self.multipliers)
        ):
            return None
        rest = replace(rest, weight=rest.weight / fact.weight)
        return replace(
            self,
            multipliers=self.multipliers + lemma.multipliers,
            terms=tuple(rest * term for term in lemma.terms),
            multiples=(),
            eliminated=(*self.equations, *lemma.equations),
            remark=lemma.remark,
        )

    def written(self, subject: Node, sums: Sums) -> tuple[Node, list[Polynomial]]:
        """The identity, and the equations modulo which it holds. Division by one checks it as well."""
        is_spelled_out = len(self.equations) > 1
        terms = [*self.terms, *(q * Term.of(1, [(h, 1)]) for q, h in self.multiples if is_spelled_out)]
        single = Term.of(1)
        for multiplier in self.multipliers:
            single *= Term.of(1) if multiplier[1:] else multiplier[0]
        unit = content([single.weight, *(term.weight for term in terms)])
        unit = unit if (single.weight / unit).height_bits() <= _MOST_CLEARED_BITS else single.weight
        parts = [*sums.factors(single), *(sums.sum(each) for each in self.multipliers if each[1:])]
        weight = single.weight / unit
        left = product(-weight, parts) if self.goal == -1 else product(weight, [*parts, subject])
        right = sums.sum([replace(term, weight=term.weight / unit) for term in terms])
        return Node("=", left, right), list(
            dict.fromkeys(self.eliminated)
        ) if is_spelled_out else self.equations


def _terms(entries: Json, scene: Scene) -> Iterator[Term]:
    for entry in entries:
        cited = Term.of(1, [(scene.polynomial(index), 1) for index in entry["factors"]])
        for weight, root in weighted_squares(entry):
            square = Term.square(weight, root)
            moved = Term.of(square.weight, [(f.substitute(scene.back), k) for f, k in square.factors])
            if (term := moved * cited).weight:
                yield term


def _multiplier(denominator: Json, scene: Scene) -> tuple[list[Term], str]:
    terms, anchor = [*_terms(denominator["terms"], scene)], denominator["anchor"]
    if anchor is None:
        return terms, "The multiplier is positive on a dense set, and continuity does the rest."
    power = 0 if scene.is_absurd else 2 * anchor["power"]
    factors = [(scene.goal, power), *((scene.polynomial(index), 1) for index in anchor["factors"])]
    remark = "The multiplier would be positive if that were false." * bool(power)
    return [Term.of(data.number(anchor["scale"]), factors), *terms], remark


def read(given: Json, scene: Scene, by_definition: set[Polynomial]) -> Identity:
    """Equations in `by_definition` hold identically once the named values are put in."""
    multiplier, remark = _multiplier(given["denominator"], scene) if given["denominator"] else ([], "")
    pairs = [(data.polynomial(q).substitute(scene.back), scene.polynomial(h)) for h, q in given["cofactors"]]
    identity = Identity(
        Polynomial.of(-1) if scene.is_absurd else scene.goal,
        False,
        (tuple(multiplier),) * bool(multiplier),
        tuple(_terms(given["terms"], scene)),
        tuple((Term.of(1, [(q, 1)]), h) for q, h in pairs if h and h not in by_definition),
        scene.eliminated,
        remark,
    )
    return (
        _directly(identity, scene.goal) if scene.is_strict and scene.goal.degree and not remark else identity
    )


def _directly(clash: Identity, goal: Polynomial) -> Identity:
    """-D = M*(-goal) + rest says that M*goal = D + rest, which is positive."""
    denial = Term.of(1, [(-goal, 1)])
    if len(denial.factors) != 1:
        return clash
    ((factor, power),) = denial.factors
    positive = tuple(clash.left_terms) or (Term.of(1),)
    denied = [term for term in clash.terms if term.power_of(factor) == power]
    rest = [term for term in clash.terms if not term.power_of(factor)]
    if not denied or len(denied) + len(rest) < len(clash.terms):
        return clash
    multiplier = tuple(term.without(factor, power) * Term(fmpq(1) / denial.weight) for term in denied)
    return replace(clash, goal=goal, is_strict=True, multipliers=(multiplier,), terms=(*positive, *rest))
