"""A claim made ready: no variable that an equation fixes, and a range for each free one."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from graphlib import CycleError, TopologicalSorter

from flint import fmpq

from ...problem.hypotheses import Constraint
from ...problem.polynomial import Polynomial
from ...problem.problem import variables_of
from ...rationals import exact, to_float
from ..box import EVERYTHING, Interval, propagated
from ..draft import Draft
from ..findings import GiveUp
from ..model import Model
from ..proofs import steps
from ..reduce.bounds import Ends, find_ends
from ..reduce.claims import Product, restate, rewrite
from ..reduce.lifted import lifted_variables, with_low_powers
from ..univariate.dense import dense
from ..univariate.line import Line
from .chain import Chain
from .envelopes import outward
from .facts import Facts
from .leaves import polynomial_proof
from .samples import Region, Samples, number
from .signs import Care, Signs

_CARE = Care(0.5, 0, 200, 0.2)
_LOOSE = fmpq(1, 10**4)
"""An irrational end is rounded outwards by this share of its size."""


def free_variables(draft: Draft, chain: Chain) -> list[str]:
    polynomials = [draft.objective, *(h.polynomial for h in chain.others(draft).values())]
    return sorted(chain.inputs(variables_of(polynomials)))


def region_of(draft: Draft, chain: Chain, ends: Ends) -> Region:
    def end(x: str, is_lower: bool) -> fmpq | None:
        return ends[x, is_lower].value if (x, is_lower) in ends else None

    return {x: (end(x, True), end(x, False)) for x in free_variables(draft, chain)}


def _eliminate(draft: Draft) -> None:
    ends = find_ends(draft)
    for x in [x for x, is_lower in ends if is_lower and (x, False) in ends]:
        if (low := ends[x, True]).value == (high := ends[x, False]).value and x not in Chain(draft).atoms:
            proofs = [steps.identity([steps.multiple(1 / abs(end.slope), [end.name])]) for end in (low, high)]
            draft.eliminate(draft.learn(Constraint(Polynomial.variable(x) - low.value, "="), proofs), x)
    while plain := [a for a in Chain(draft).atoms.values() if a.index == 1 and not a.link.denominator.degree]:
        draft.eliminate(plain[0].source, plain[0].variable)
    draft.forget(
        n for n, h in draft.hypotheses.items() if not h.polynomial.degree and h.polynomial.constant > 0
    )
    draft.forget(n for n, h in draft.hypotheses.items() if not h.polynomial and h.relation != ">")


def _with_low_powers(draft: Draft) -> None:
    """sqrt(x)^2 becomes x everywhere, which has a far better Taylor model."""
    facts = Facts(draft)
    roots = {x: r for x, r in lifted_variables(draft).items() if r.index > 0 and r.argument.degree <= 1}
    roots = {x: root for x, root in roots.items() if not facts.chain.within(root.argument)}
    for name in [name for name in draft.hypotheses if all(name != r.equation for r in roots.values())]:
        reduced, cofactors = with_low_powers(draft[name], roots)
        if cofactors:
            rewrite(draft, name, reduced, {h: -q for h, q in cofactors.items()})
    reduced, cofactors = with_low_powers(draft.objective, roots)
    if cofactors:
        restate(draft, reduced, Product(), cofactors)
    for variable in [x for x, atom in facts.chain.atoms.items() if not atom.index and atom.kind != "power"]:
        atom = (facts := Facts(draft)).chain.atoms[variable]
        reduced, cofactors = with_low_powers(atom.argument, roots)
        positive = [name for name, h in draft.hypotheses.items() if h == Constraint(reduced, ">")]
        if cofactors and (positive or atom.kind != "log"):
            twin, (last, _) = (
                facts.define(atom.kind, positive[0] if atom.kind == "log" else reduced),
                cofactors.popitem(),
            )
            same = facts.equation(atom.argument - reduced, last, cofactors)
            equation = facts.law("congruence", [atom, twin], [same])
            draft.forget([atom.source, same])
            draft.eliminate(equation, variable)


def _without_constants(draft: Draft) -> None:
    """From x <= pi, learn x <= 3.1416."""
    facts = Facts(draft)
    signs = Signs(facts, Samples(facts.chain, {}, [], []), _CARE, math.inf)
    others = facts.chain.others(draft)
    for name, sign, g in draft.sides():
        constant = Polynomial({m: c for m, c in g if facts.chain.is_constant([x for x, _ in m])})
        if name in others and constant.degree and (free := g - constant) and not facts.chain.within(free):
            with suppress(GiveUp):
                if (size := number(signs.samples.values(constant)[0])) is not None:
                    slack = _LOOSE * (abs(size) or 1)
                    most = outward(size + slack, 1, slack)
                    names = [draft.inequality(name, sign), signs.show(most - constant)]
                    draft.add(free + most, [steps.multiple(1, [each]) for each in names])


def _hull(constraints: Sequence[Constraint]) -> Interval:
    """Of the set where constraints on one variable hold."""
    line = Line(dense(c.polynomial) for c in constraints)
    cells = [cell for cell, is_feasible in enumerate(line.feasible(constraints)) if is_feasible]
    if not cells:
        return EVERYTHING
    first, last = (cells[0] - 1) // 2, cells[-1] // 2
    return (
        to_float(line.roots[first].low) if first >= 0 else -math.inf,
        to_float(line.roots[last].high) if last < len(line.roots) else math.inf,
    )


def _in_high_roots(draft: Draft) -> None:
    """x = t^3 makes a cube root a free variable. Raising its powers to the third would fail."""
    chain = Chain(draft)
    for atom in chain.atoms.values():
        a, names = atom.argument, atom.argument.variables
        if (
            atom.index > 2
            and a.degree == len(names) == 1
            and not atom.link.denominator.degree
            and not chain.within(a)
        ):
            draft.eliminate(atom.source, names[0])
            return


def _with_ranges(draft: Draft) -> None:
    """From x^2 <= 6, learn -2.5 <= x <= 2.5."""
    ends, names = find_ends(draft), free_variables(draft, Chain(draft))
    given = {name: h for name, h in draft.hypotheses.items() if {*names} >= {*h.polynomial.variables}}
    for x, box in propagated(names, given)[0].items():
        own = [h for h in given.values() if h.polynomial.variables == (x,)]
        (least, most), (low, high) = box, _hull(own)
        guesses = max(least, low), min(most, high)
        for way, guess in zip((-1, 1), guesses, strict=True):
            if (x, way < 0) not in ends and math.isfinite(guess):
                slack = abs(exact(guess)) / 100
                for start in (exact(guess), exact(guess) + way * slack):
                    fact = (outward(start, way, slack) - Polynomial.variable(x)) * way
                    with suppress(GiveUp):
                        proof = polynomial_proof(fact, False, given, draft.unused, _CARE.seconds)
                        draft.learn(Constraint(fact), [proof])
                        break


def _deny(draft: Draft) -> None:
    """A goal without functions is of more use as a hypothesis, which narrows the ranges."""
    if draft.objective.degree and not Chain(draft).within(draft.objective):
        name = draft.assume(Constraint(-draft.objective, ">"))
        otherwise = steps.identity([steps.multiple(1, [name])])
        draft.step(partial(steps.split, -draft.objective, nonpositive=otherwise, name=name))


def _sort_definitions(draft: Draft) -> None:
    """A rewriting may have put a new variable into the argument of an old one."""
    given = {definition.variable: definition for definition in draft.definitions}
    order = TopologicalSorter({x: variables_of(definition.arguments) for x, definition in given.items()})
    if any(x in list(given)[k:] for k, d in enumerate(given.values()) for x in variables_of(d.arguments)):
        with suppress(CycleError):
            draft.definitions = tuple([given[x] for x in order.static_order() if x in given])


def fixed(model: Model) -> Model:
    """Without the variables that their bounds or a linear equation fix."""
    draft = Draft(model)
    _eliminate(draft)
    _sort_definitions(draft)
    return draft.model()


def prepared(model: Model) -> Model:
    draft = Draft(fixed(model))
    _with_low_powers(draft)
    _in_high_roots(draft)
    _sort_definitions(draft)
    _deny(draft)
    first = draft.unused
    _without_constants(draft)
    _with_ranges(draft)
    find_ends(draft)
    chain = Chain(draft)
    draft.forget(n for n, h in draft.hypotheses.items() if n >= first and not _is_free(chain, h.polynomial))
    return draft.model()


def _is_free(chain: Chain, p: Polynomial) -> bool:
    return bool(p.degree) and not chain.within(p)
