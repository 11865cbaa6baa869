"""An identity written out, or described by its shape and sizes, and why it proves its goal."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from flint import fmpq

from ...kernel import Json, data
from ...problem.polynomial import Polynomial
from ..display.notation import added
from ..display.outline import Step
from ..display.squares import weighted_squares
from .typesetting import PageNotation, counted, display, is_abridged, phrase

MOST_COEFFICIENTS = 150
MOST_CHARACTERS = 5000
MOST_DIGITS = 12
_MOST_ADDED = 3

_CIRCUITS = (
    r"A circuit polynomial is one of the form $\sum_i @c_i @X^{@a_i} + @b @X^{@e}$, where each "
    r"$@c_i @X^{@a_i}$ is nonnegative, and where positive weights $@w_i$ with sum $1$ satisfy "
    r"$\sum_i @w_i @a_i = @e$ and $\prod_i (@c_i/@w_i)^{@w_i} \ge |@b|$. "
    "It is nonnegative by the weighted inequality of arithmetic and geometric means."
)
_ANCHORED = (
    r"The multiplier $@D$ is a positive multiple of an even power of $@p$ and of strict hypotheses, plus "
    r"nonnegative terms. At a point with $@p < 0$ it would be positive, and $@D @p$ negative. So $@p \ge 0$."
)
_UNANCHORED = (
    r"The multiplier $@D$ is nonnegative and not the zero polynomial, and no hypothesis is used. "
    r"So $@p \ge 0$ off the zeros of $@D$, which is a dense set, and by continuity everywhere."
)
ARGUMENTS = (
    ("They are nonnegative", _CIRCUITS),
    (r"The form of $@D$ gives $@p \ge 0$", _ANCHORED),
    (r"Continuity gives $@p \ge 0$", _UNANCHORED),
)
"""Each with the words that recall it."""


def by_addition(step: Step, notation: PageNotation) -> str | None:
    """One sentence, if the goal is a sum of a few hypotheses with constant weights."""
    terms, used = step.data["terms"], _cited(step)
    is_sum = all(term.get("basis") == ["1"] and len(term["factors"]) == 1 for term in terms)
    if not is_sum or step.data["denominator"] or step.data["cofactors"] or step.goal == -1:
        return None
    if not 0 < len(used) <= _MOST_ADDED:
        return None
    hypotheses = phrase(notation.listed([notation.constraint(step.hypotheses[index]) for index in used]), ".")
    return f"This is {'a sum of multiples' if used[1:] else 'a multiple'} of {hypotheses}"


def written_out(step: Step, goal: str, notation: PageNotation) -> str | None:
    """The identity and its argument, or None if it is too long to read."""
    coefficients = sum(len(row) for term in _terms(step) for row in term.get("rows", [term.get("outer")]))
    if coefficients + sum(len(q) for _, q in step.data["cofactors"]) > MOST_COEFFICIENTS:
        return None
    right = _sum(step.data["terms"], step, notation)
    for index, q in step.data["cofactors"]:
        right.append(product_latex(fmpq(1), [data.polynomial(q), step.polynomial(index)], notation))
    if denominator := step.data["denominator"]:
        multiplier = _sum(denominator["terms"], step, notation)
        if anchor := denominator["anchor"]:
            strict = [step.polynomial(index) for index in anchor["factors"]]
            power = f"@p^{{{2 * anchor['power']}}}" if anchor["power"] else ""
            multiplier.insert(0, product_latex(data.number(anchor["scale"]), strict, notation, power))
        text = f"Write $@p = {goal}$ and {phrase(f'@D = {added(multiplier)}', '.')} Expanding shows that"
        goal = "@D @p"
    else:
        text = "Expanding shows that"
    text += display(f"{goal} = {added(right, notation.list_gap)}", ".")
    plain = text.replace(notation.gap, "")
    if len(plain) > MOST_CHARACTERS or is_abridged(text) or re.search(f"[0-9]{{{MOST_DIGITS + 1}}}", plain):
        return None
    if used := [notation.constraint(step.hypotheses[index]) for index in _cited(step)]:
        text += f"By hypothesis {phrase(notation.listed(used), ',')} so the right side is nonnegative."
    else:
        text += "The right side is nonnegative."
    if circuits := [term for term in _terms(step) if term["kind"] == "circuit"]:
        weights = notation.listed([_weights(term, notation) for term in circuits])
        text += f" Indeed, square brackets enclose circuit polynomials. {_CIRCUITS} "
        text += f"The weights are, in order, {phrase(weights, '.')}"
    return " ".join([text, *_denominator_arguments([step])])


def described(steps: Sequence[Step]) -> str:
    """The common shape and total size of identities for a goal p, and their argument."""
    terms = [term for step in steps for term in _terms(step)]
    squares = [term for term in terms if term["kind"] == "squares"]
    cofactors = [q for step in steps for _, q in step.data["cofactors"]]
    has_factors, circuits = any(term["factors"] for term in terms), len(terms) - len(squares)
    left = "@D @p" if any(step.data["denominator"] for step in steps) else "@p"
    right = r"\sum_k @s_k" + " @G_k" * has_factors + r" + \sum_j @q_j @h_j" * bool(cofactors)
    kinds = ["a sum of squares with nonnegative rational weights"] * bool(squares or not circuits)
    kinds += ["a circuit polynomial"] * bool(circuits)
    text = f"{display(f'{left} = {right}', ',')} in which each $@s_k$ is {' or '.join(kinds)}"
    text += (
        "; each $@G_k$ is a product, perhaps empty, of polynomials that are nonnegative by hypothesis"
        * has_factors
    )
    text += "; each $@h_j$ is zero by hypothesis" * bool(cofactors)
    sizes = []
    if squares:
        count, order = sum(len(term["rows"]) for term in squares), max(len(term["basis"]) for term in squares)
        sizes.append(
            f"{counted(count, 'square')} in {counted(len(squares), 'sum')}, on bases of up to "
            f"{counted(order, 'monomial')}"
        )
    sizes += [counted(circuits, "circuit polynomial")] * bool(circuits)
    sizes += [f"{counted(len(cofactors), 'cofactor')} $@q_j$"] * bool(cofactors)
    digits = max(map(len, re.findall("[0-9]+", json.dumps([terms, cofactors]))), default=1)
    text += (
        f". It has {'; '.join(sizes) or 'no terms'}. No numerator or denominator has more than "
        f"{counted(digits, 'digit')}."
    )
    parts = [text, *[_CIRCUITS] * bool(circuits), "So the right side is nonnegative."]
    return " ".join(parts + _denominator_arguments(steps))


def _denominator_arguments(steps: Sequence[Step]) -> list[str]:
    denominators = [step.data["denominator"] for step in steps if step.data["denominator"]]
    arguments = [_ANCHORED if denominator["anchor"] else _UNANCHORED for denominator in denominators]
    if len(set(arguments)) == 2:
        return [f"There are two kinds of multiplier. First: {_ANCHORED} Second: {_UNANCHORED}"]
    return arguments[:1]


def _terms(step: Step) -> Iterator[Json]:
    yield from (step.data["denominator"] or {"terms": []})["terms"]
    yield from step.data["terms"]


def _cited(step: Step) -> list[int]:
    anchor = (step.data["denominator"] or {}).get("anchor") or {"factors": []}
    indices = {i for term in [*_terms(step), anchor] for i in term["factors"] + term.get("nonnegative", [])}
    return sorted(indices | {index for index, _ in step.data["cofactors"]})


def _sum(terms: Json, step: Step, notation: PageNotation) -> list[str]:
    parts = []
    for term in terms:
        factors = [step.polynomial(index) for index in term["factors"]]
        if term["kind"] == "circuit":
            entries = [*term["outer"], term["inner"]]
            body = [
                notation.term(data.number(c), notation.monomial(data.monomial(m))) for m, c, *_ in entries
            ]
            parts.append(product_latex(fmpq(1), factors, notation, rf"\bigl[{added(body)}\bigr]"))
            continue
        for weight, root in weighted_squares(term):
            if len(root) == 1:
                ((monomial, _),) = root
                doubled = tuple((name, 2 * exponent) for name, exponent in monomial)
                parts.append(product_latex(weight, factors, notation, notation.monomial(doubled)))
            else:
                parts.append(product_latex(weight, factors, notation, bracketed(root, notation) + "^2"))
    return parts


def product_latex(
    weight: fmpq, factors: Sequence[Polynomial], notation: PageNotation, start: str = ""
) -> str:
    if factors and not factors[0].degree:
        weight, factors = weight * factors[0].constant, factors[1:]
    parts = [start] * bool(start) + [_factor(*pair, notation) for pair in Counter(factors).items()]
    return notation.term(weight, f"{notation.times}{notation.gap}".join(parts))


def _factor(polynomial: Polynomial, power: int, notation: PageNotation) -> str:
    is_monomial = polynomial.degree and list(polynomial.terms.values()) == [1]
    if is_monomial:
        return notation.polynomial(polynomial**power)
    return bracketed(polynomial, notation) + f"^{{{power}}}" * (power > 1)


def bracketed(polynomial: Polynomial, notation: PageNotation) -> str:
    text = notation.polynomial(polynomial)
    return rf"\Bigl({text}\Bigr)" if r"\frac" in text else f"({text})"


def _weights(circuit: Json, notation: PageNotation) -> str:
    total = sum(weight for _, _, weight in circuit["outer"])
    weights = [notation.number(fmpq(weight, total)) for _, _, weight in circuit["outer"]]
    return rf"\Bigl({notation.listed(weights, ', ')}\Bigr)"
