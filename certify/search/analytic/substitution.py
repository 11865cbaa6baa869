"""Claims that are algebraic in a few functions' values: u = exp(x), or a circle for sine and cosine."""

import time
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Polynomial
from ...problem.problem import variables_of
from ..algebraic import settle
from ..draft import Draft
from ..findings import GiveUp
from ..model import Model
from ..proofs.steps import Name
from ..reduce.bounds import find_ends
from ..reduce.claims import proof_of, proved_as
from ..reduce.lifted import lifted_variables
from .angles import simplified
from .arches import signs_of_waves
from .cells import Cell
from .chain import Atom, Chain, Point
from .envelopes import outward
from .facts import Facts
from .regions import fixed, prepared, region_of
from .rewriting import WAVES
from .samples import Samples, number
from .signs import Care, Signs

_CARE = Care(0.0, 4, 60, 0.1)
_MAX_REWRITINGS = 45
"""Each nests the proof by a few steps, of which the kernel allows 200."""
_DIGITS = 8
"""Of the bounds on a constant."""


def _signs(draft: Draft) -> Signs:
    ends, facts = find_ends(Draft(draft.model())), Facts(draft)
    names = facts.chain.inputs(facts.chain.atoms)
    region = {**dict.fromkeys(names, (None, None)), **region_of(draft, facts.chain, ends)}
    samples = Samples(facts.chain, region, draft.hypotheses.values(), [])
    return Signs(facts, samples, _CARE, draft.parent.deadline)


def _rewrite_one(draft: Draft) -> bool:
    signs, is_changed = _signs(draft), False
    chain = signs.facts.chain
    for atom in [chain.atoms[x] for x in chain.closure(chain.atoms) if x in chain.atoms]:
        with suppress(GiveUp):
            if found := simplified(signs.rewriter, atom):
                draft.forget([atom.source])
                draft.eliminate(found.equation, atom.variable)
                is_changed = True
                break
    facts = {fact for definition in draft.definitions for fact in definition.facts()}
    draft.forget([n for n, h in draft.hypotheses.items() if n >= signs.facts.first_lemma and h not in facts])
    return is_changed


def expanded(model: Model) -> Model:
    """With the addition formulas applied, until the arguments of the functions are not related."""
    draft = Draft(model)
    for _ in range(_MAX_REWRITINGS):
        if not _rewrite_one(draft):
            break
    return fixed(draft.model())


def _between(signs: Signs, t: Polynomial, low: fmpq, high: fmpq) -> set[Name]:
    """Those of t >= low and t <= high that can be shown."""
    names = set()
    for p in (t - low, high - t):
        with suppress(GiveUp):
            names.add(signs.show(p))
    return names


def _circle(signs: Signs, argument: Polynomial) -> set[Name]:
    facts = signs.facts
    angles = [a for a in facts.chain.within(argument) if a.kind == "atan" and a.value == argument]
    pair = [facts.define(kind, argument) for kind in WAVES if angles or facts.find(kind, argument)]
    if len(pair) == 1:
        return _between(signs, pair[0].value, fmpq(-1), fmpq(1))
    tangents = [facts.law("tan of atan", [angle, *pair], which=k) for angle in angles for k in (0, 1)]
    return {facts.law("circle", pair), *tangents}


def _released(model: Model, is_all: bool) -> Model:
    """Functions become plain variables, of which a circle, a sign or a constant's digits are known.

    Unless all do, only sines and cosines of a variable that has no other use, and no bounds to lose.
    """
    draft = Draft(model)
    signs = _signs(draft)
    chain, kept = signs.facts.chain, set(draft.hypotheses)
    waves = [atom for atom in chain.atoms.values() if atom.kind in WAVES]
    used = {
        *variables_of(model.polynomials),
        *(x for a in chain.atoms.values() if a not in waves for x in a.operands),
    }

    def is_released(atom: Atom) -> bool:
        is_free = atom in waves and not chain.within(atom.argument) and used.isdisjoint(atom.operands)
        return not atom.index and (is_all or (is_free and bool(atom.operands)))

    released = [atom for atom in chain.atoms.values() if is_released(atom)]
    for argument in dict.fromkeys([atom.argument for atom in released if atom in waves]):
        kept |= _circle(signs, argument)
    kept |= signs_of_waves(signs) if is_all else set()
    for atom in released:
        if chain.is_constant([atom.variable]) and (size := number(Point(chain, {})[atom.variable])):
            slack = abs(size) / 10**_DIGITS
            kept |= _between(
                signs, atom.value, outward(size - slack, -1, slack), outward(size + slack, 1, slack)
            )
        else:
            kept |= _between(signs, atom.value, fmpq(atom.kind == "exp"), fmpq(atom.kind == "exp"))
    draft.forget([name for name in draft.hypotheses if name not in kept])
    draft.forget(list(draft.conditions) if is_all else [atom.source for atom in released])
    if is_all:
        _forget_angles(draft, {x for x in chain.atoms if not chain.is_constant([x])})
        lifted = lifted_variables(draft)
        draft.definitions = tuple(d for d in draft.definitions if d.variable in lifted)
    return replace(draft.model(), points=(), upper=None)


def _forget_angles(draft: Draft, values: set[str]) -> None:
    """The variables under the functions are tied to nothing now, unless the claim has them outside too."""
    linked, given = values | {*draft.objective.variables}, [h.polynomial for h in draft.hypotheses.values()]
    linked |= {x for g in given if not linked.isdisjoint(g.variables) for x in g.variables}
    draft.forget([name for name, h in draft.hypotheses.items() if linked.isdisjoint(h.polynomial.variables)])


def is_related(model: Model) -> bool:
    """Whether the model has two functions that a law could tie together."""
    return sum(not atom.index for atom in Chain(Draft(model)).atoms.values()) > 1


def by_expanding(model: Model) -> Json:
    """Settles what the addition formulas make plain, such as identities."""
    if (plain := expanded(model)).conditions == model.conditions:
        raise GiveUp("no law applies")
    return proved_as(plain, model, lambda claim: Cell(claim).by_envelopes())


def by_substitution(seconds: float, model: Model) -> Json:
    def by_algebra(algebraic: Model) -> Json:
        if (found := settle(algebraic, seconds)) is None:
            raise GiveUp("the claim does not follow from algebra alone")
        return proof_of(algebraic, found)

    def prove(plain: Model) -> Json:
        wrapped = _released(plain, False)
        if wrapped.conditions and len(wrapped.conditions) < len(plain.conditions):
            with suppress(GiveUp):
                limited = replace(
                    prepared(wrapped), deadline=min(model.deadline, time.monotonic() + 4 * seconds)
                )
                return proved_as(limited, plain, lambda claim: Cell(claim).proof())
        return proved_as(_released(plain, True), plain, by_algebra)

    draft = Draft(model)
    kept = {*model.hypotheses, *signs_of_waves(_signs(draft))}
    draft.forget([name for name in draft.hypotheses if name not in kept])
    return proved_as(expanded(draft.model()), model, prove)
