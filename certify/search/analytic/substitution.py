"""Claims that are algebraic in a few functions' values: u = exp(x), or a circle for sine and cosine."""

from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Polynomial
from ..algebraic import settle
from ..draft import Draft
from ..findings import GiveUp
from ..model import Model
from ..reduce.bounds import find_ends
from ..reduce.claims import proof_of, proved_as
from .cells import Cell
from .chain import Chain
from .envelopes import outward
from .facts import Facts
from .regions import fixed, region_of
from .rewriting import WAVES
from .samples import Samples, number
from .signs import Care, Signs

_CARE = Care(0.0, 4, 60, 0.1)
_MAX_REWRITINGS = 70
"""Each nests the proof by two or three steps."""
_DIGITS = 8
"""Of the bounds on a constant."""


def _signs(draft: Draft) -> Signs:
    ends, facts = find_ends(Draft(draft.model())), Facts(draft)
    region = region_of(draft, facts.chain, ends) | {}
    names = facts.chain.inputs(facts.chain.atoms)
    region = dict.fromkeys(names, (None, None)) | region
    return Signs(
        facts, Samples(facts.chain, region, draft.hypotheses.values(), []), _CARE, draft.parent.deadline
    )


def expanded(model: Model) -> Model:
    """With the addition formulas applied, until the arguments of the functions are not related."""
    draft = Draft(model)
    for _ in range(_MAX_REWRITINGS):
        first, signs = draft.unused, _signs(draft)
        chain = signs.facts.chain
        for atom in [chain.atoms[x] for x in chain.closure(chain.atoms) if x in chain.atoms]:
            with suppress(GiveUp):
                if found := signs.rewriter.simplified(atom):
                    draft.forget([atom.source])
                    draft.eliminate(found.equation, atom.variable)
                    break
        else:
            found = None
        defining = {
            n
            for a in chain.atoms.values()
            for n in (a.source, a.sign, a.source + 1 if a.kind in ("exp", "log") else None)
        }
        draft.forget([name for name in draft.hypotheses if name >= first and name not in defining])
        if found is None:
            break
    return fixed(draft.model())


def _algebraic(model: Model) -> Model:
    """The functions become variables, of which a circle, a sign or a constant's digits are known."""
    draft = Draft(model)
    signs = _signs(draft)
    facts, chain, kept = signs.facts, signs.facts.chain, set(draft.hypotheses)
    circles: set[Polynomial] = set()
    for atom in list(chain.atoms.values()):
        if atom.kind in WAVES:
            angles = [a for a in chain.within(atom.argument) if a.kind == "atan" and a.value == atom.argument]
            if angles or all(facts.find(kind, atom.argument) for kind in WAVES):
                pair = [facts.define(kind, atom.argument) for kind in WAVES]
                if atom.argument not in circles:
                    circles.add(atom.argument)
                    kept.add(facts.law("circle", pair))
                    kept |= {
                        facts.law("tan of atan", [angle, *pair], which=k) for angle in angles for k in (0, 1)
                    }
            else:
                kept |= _bounds(signs, atom.value, fmpq(-1), fmpq(1))
        values = [number(ball) for ball in signs.samples.values(atom.value)]
        if atom.index or not values:
            continue
        if chain.is_constant([atom.variable]) and (size := values[0]):
            slack = abs(size) / 10**_DIGITS
            kept |= _bounds(
                signs, atom.value, outward(size - slack, -1, slack), outward(size + slack, 1, slack)
            )
        else:
            mark = fmpq(atom.kind == "exp")
            kept |= _bounds(signs, atom.value, mark, mark)
    draft.forget([name for name in draft.hypotheses if name not in kept])
    # The variables under the functions are tied to nothing now, unless the claim has them outside too.
    linked = set(draft.objective.variables) | {
        x for x, atom in chain.atoms.items() if not chain.is_constant([x])
    }
    linked |= {
        x
        for h in draft.hypotheses.values()
        if linked & {*h.polynomial.variables}
        for x in h.polynomial.variables
    }
    draft.forget([name for name, h in draft.hypotheses.items() if linked.isdisjoint(h.polynomial.variables)])
    draft.forget(list(draft.conditions))
    draft.definitions = tuple(d for d in draft.definitions if d.function in ("inverse", "root", "cbrt"))
    return replace(draft.model(), points=(), upper=None)


def _bounds(signs: Signs, t: Polynomial, low: fmpq, high: fmpq) -> set[int]:
    """Those of t >= low and t <= high that can be shown."""
    names = set()
    for p in (t - low, high - t):
        with suppress(GiveUp):
            names.add(signs.show(p))
    return names


def is_related(model: Model) -> bool:
    """Whether the model has two functions that a law could tie together."""
    kinds = [atom.kind for atom in Chain(Draft(model)).atoms.values() if not atom.index]
    return len(kinds) > 1


def by_substitution(seconds: float, model: Model) -> Json:
    """With no seconds for squares, it settles what expanding makes plain, such as identities."""

    def by_algebra(algebraic: Model) -> Json:
        if (found := settle(algebraic, seconds)) is None:
            raise GiveUp("the claim does not follow from algebra alone")
        return proof_of(algebraic, found)

    def prove(plain: Model) -> Json:
        if not seconds:
            if plain.conditions == model.conditions:
                raise GiveUp("no law applies")
            return Cell(plain).by_envelopes()
        return proved_as(_algebraic(plain), plain, by_algebra)

    return proved_as(expanded(model), model, prove)
