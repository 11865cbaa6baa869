"""The sines and cosines of pi/6, pi/4 and pi/3, from the addition formulas."""

from collections.abc import Callable, Iterable

from flint import fmpq

from ...problem.hypotheses import Constraint
from ...problem.polynomial import Polynomial
from ..proofs import steps
from ..proofs.steps import Name
from ..reduce.claims import ONE, quotient
from .chain import Atom, by_power
from .rewriting import WAVES, Rewriter, Rewriting

_SIXTH, _QUARTER, _THIRD = fmpq(2, 3), fmpq(1), fmpq(4, 3)
"""Of pi, in multiples of atan(1)."""


class Form:
    """A polynomial that is rewritten, with the multiples of equations that it has lost."""

    def __init__(self, rewriter: Rewriter, start: Polynomial) -> None:
        self._rewriter, self._draft = rewriter, rewriter.facts.draft
        self.polynomial, self.cofactors = start, dict[Name, Polynomial]()

    def become(self, new: Polynomial, equation: Name) -> None:
        lost = quotient(self.polynomial - new, self._draft[equation])
        self.polynomial, self.cofactors[equation] = new, lost + self.cofactors.get(equation, 0)

    def rewrite(self, step: Callable[[Atom], Rewriting | None], kept: Iterable[Atom] = ()) -> None:
        """Each wave, once."""
        for atom in self._rewriter.facts.chain.within(self.polynomial):
            if atom.kind in WAVES and atom not in kept and (found := step(atom)):
                self.become(self.polynomial.substitute({atom.variable: found.image}), found.equation)

    def in_cosines(self, angle: Polynomial, multiple: int) -> None:
        """From the cosine of a multiple of the angle to a polynomial in the angle's cosine."""
        sine, cosine = pair = [self._rewriter.atom(kind, angle) for kind in WAVES]
        for _ in range(multiple - 1):
            self.rewrite(lambda atom: self._rewriter.shifted(atom, angle), pair)
        parts = by_power(self.polynomial, sine.variable)[::2]
        reduced = Polynomial.sum(part * (1 - cosine.value**2) ** k for k, part in enumerate(parts))
        self.become(reduced, self._rewriter.facts.law("circle", pair))


def _root_of_chebyshev(rewriter: Rewriter, cosine: Atom, multiple: int) -> Rewriting:
    """For the angle pi/(2 * multiple), with a multiple of 2 or 3, whose cosine is sqrt(multiple)/2."""
    facts, right = rewriter.facts, rewriter.atom("cos", cosine.argument * multiple).value
    expanded, zero = Form(rewriter, right), Form(rewriter, right)
    expanded.in_cosines(cosine.argument, multiple)
    zero.rewrite(lambda atom: rewriter.turned(atom, atom.argument))
    zero.rewrite(rewriter.rational)
    root = rewriter.atom("root", Polynomial.of(multiple))
    exact, chebyshev = root.value / 2, expanded.polynomial
    there = chebyshev.substitute({cosine.variable: exact})
    # chebyshev - there = (cosine - exact) * slope, where the first two vanish and the last is positive.
    slope = rewriter.positive(quotient(chebyshev - there, cosine.value - exact))
    cofactors = {name: -q for name, q in expanded.cofactors.items()} | zero.cofactors
    cofactors[root.source] = quotient(-there, facts.draft[root.source])
    proofs = [
        steps.identity([], {name: q * sign for name, q in cofactors.items()}, steps.anchored(strict=[slope]))
        for sign in (1, -1)
    ]
    return Rewriting(exact, facts.draft.learn(Constraint(cosine.value - exact, "="), proofs))


def exact_wave(rewriter: Rewriter, wave: Atom) -> Rewriting | None:
    if wave.kind not in WAVES or (quarter := rewriter.facts.find("atan", ONE)) is None:
        return None
    share = next((s for s in (_SIXTH, _QUARTER, _THIRD) if wave.argument == quarter.value * s), None)
    if share is None:
        return None
    form = Form(rewriter, wave.value)
    if wave.kind == "sin":
        form.rewrite(lambda atom: rewriter.turned(atom, 2 * quarter.value))
        form.rewrite(rewriter.reflected)
    elif share == _THIRD:
        form.in_cosines(wave.argument / 2, 2)
    else:
        return _root_of_chebyshev(rewriter, wave, int(2 / share))
    form.rewrite(lambda atom: exact_wave(rewriter, atom))
    last, _ = form.cofactors.popitem()
    return Rewriting(
        form.polynomial, rewriter.facts.equation(wave.value - form.polynomial, last, form.cofactors)
    )


def simplified(rewriter: Rewriter, atom: Atom) -> Rewriting | None:
    return exact_wave(rewriter, atom) or rewriter.simplified(atom)
