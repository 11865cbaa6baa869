"""A sine is positive from 0 to pi, and a cosine from -pi/2 to pi/2. Algebra on a circle must be told so."""

from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from ...kernel import Json
from ...problem.hypotheses import Constraint
from ...problem.polynomial import Polynomial
from ..draft import Draft
from ..findings import Bound, GiveUp
from ..model import Model
from ..proofs import steps
from ..proofs.steps import Name
from ..reduce.claims import ONE, Product, from_identity
from .angles import Form
from .chain import Atom
from .envelopes import Envelope
from .facts import Facts
from .leaves import polynomial_proof
from .rewriting import WAVES, Rewriter
from .samples import fails
from .signs import Signs

_CHORD = Envelope(1, fmpq(0), (fmpq(0), fmpq(2, 5)), fmpq(0), fmpq(2), 16)
"""Below the sine, on more than half of its arch."""
_QUARTER = Envelope(-1, fmpq(0), (fmpq(1),), None, None, 16)
"""pi/4 <= 1."""
_SECONDS = 0.05


def _by_chord(
    signs: Signs, case: Model, wave: Atom, start: Name, is_mirrored: bool, denial: Name | None
) -> Json:
    """`start` says that an angle with the wave's value as its sine is positive. The case makes it small."""
    facts, cut = Facts(Draft(case)), case.unused - 1
    rewriter, angle, quarter = (
        Rewriter(facts, signs.samples, signs.show),
        facts.draft[start],
        facts.define("atan", ONE),
    )
    if is_mirrored:
        parts = [Product([facts.envelope(quarter, _QUARTER, [])], fmpq(4))]
        cut = facts.conclude(2 - angle, False, Product([cut]), parts)
    sine = facts.define("sin", angle)
    form = Form(rewriter, sine.value)
    if is_mirrored:
        form.rewrite(rewriter.reflected)
    offset = (angle + wave.argument) * -1 if is_mirrored else angle - wave.argument
    form.rewrite(lambda atom: rewriter.turned(atom, offset))
    terms = [steps.multiple(1, [facts.envelope(sine, _CHORD, [start, cut])])]
    cofactors = {name: -q for name, q in form.cofactors.items()}
    proof = from_identity(denial, Product([start], _CHORD.terms[1]), terms, cofactors)
    return facts.draft.restore(Bound(fmpq(0), proof)).proof


def _learn_sign(signs: Signs, wave: Atom, pi: Polynomial, given: dict[Name, Constraint]) -> Name:
    draft, angle = signs.facts.draft, wave.argument + (pi / 2 if wave.kind == "cos" else 0)
    points = [point for point in signs.samples.points if not any(fails(point, h) for h in given.values())]
    if not points or any(point.of(angle) < 0 or point.of(pi - angle) < 0 for point in points):
        raise GiveUp("the angle leaves the arch")
    for is_strict in (True, False):
        with suppress(GiveUp):
            ends = [
                signs.facts.learn(p, is_strict, polynomial_proof(p, is_strict, given, draft.unused, _SECONDS))
                for p in (angle, pi - angle)
            ]
            denial, inside = signs.facts.denial(is_strict), replace(draft.model(), unused=draft.unused + 1)
            cases = [inside.assuming(side)[0] for side in (Constraint(2 - angle), Constraint(angle - 2, ">"))]
            near, far = (_by_chord(signs, cases[k], wave, ends[k], bool(k), denial) for k in (0, 1))
            return signs.facts.learn(wave.value, is_strict, steps.split(angle - 2, far, near, inside.unused))
    raise GiveUp("the angle may leave the arch")


def signs_of_waves(signs: Signs) -> set[Name]:
    """Learn them where linear hypotheses keep the angles on an arch."""
    facts, found = signs.facts, set()
    if quarter := facts.find("atan", ONE):

        def is_linear(p: Polynomial) -> bool:
            return p.degree == 1 and all(atom is quarter for atom in facts.chain.within(p))

        given = {name: h for name, h in facts.draft.hypotheses.items() if is_linear(h.polynomial)}
        for wave in [a for a in facts.chain.atoms.values() if a.kind in WAVES and is_linear(a.argument)]:
            with suppress(GiveUp):
                found.add(_learn_sign(signs, wave, 4 * quarter.value, given))
    return found
