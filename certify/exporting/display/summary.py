"""A result in words, for the terminal."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, count

from ...decimals import decimal, interval
from ...kernel import Json, Verdict, data
from ...problem.polynomial import Polynomial
from ...problem.problem import NAME
from ...search.report import CONTRADICTORY, Outcome, gist, is_contradictory
from .curves import curve_coordinates, parameter
from .folded.points import sides
from .squares import weighted_squares

_LINE = 2000
_LISTED = 30
_SHORT_PROOF = 400
_SHOWN_ATTEMPTS = 12

_ENCLOSED = ("box", "envelope", "bisection")
"""These are checked with balls around irrational values."""

_RULES = {
    "split": "case splits",
    "cases": "cases of a disjunction",
    "integer": "splits on integers",
    "define": "new variables",
    "symmetry": "symmetry",
    "ball": "a reduction to a ball",
    "tangency": "the tangency variety",
    "gradient": "the gradient variety",
    "tentacle": "the gradient tentacle",
    "polar": "a polar variety",
}


def _clipped(lines: list[str]) -> list[str]:
    shown = [
        line if len(line) <= _LINE else f"{line[:_LINE]} ... ({len(line) - _LINE:,} more characters)"
        for line in lines
    ]
    return shown if len(shown) <= _LISTED else [*shown[:_LISTED], f"... ({len(shown) - _LISTED:,} more)"]


def _counts(proof: Json) -> Counter[str]:
    """Of each rule and kind, and of the squares and of a tree's steps."""
    counts, waiting = Counter[str](), [proof]
    while waiting:
        part = waiting.pop()
        kind = part.get("rule") or part.get("kind") if isinstance(part, dict) else None
        if isinstance(kind, str):
            counts[kind] += len(part["rows"]) if kind == "squares" else 1
        if kind == "tree":
            counts.update(step[0] for step in part["steps"] if step[0] in ("leaf", "envelope"))
        elif kind == "bisection":
            counts["part"] += sum(isinstance(node, dict) for node in part["nodes"])
        elif kind not in ("squares", "circuit"):
            inner = part.values() if isinstance(part, dict) else part
            waiting += [value for value in inner if isinstance(value, dict | list)]
    return counts


def _how_checked(verdict: Verdict) -> str:
    counts = _counts(verdict.certificate["proof"])
    nouns = {
        "identity": ("identity", "identities"),
        "squares": ("square", "squares"),
        "circuit": ("AM-GM circuit", "AM-GM circuits"),
        "leaf": ("leaf of branch and bound", "leaves of branch and bound"),
        "envelope": ("envelope", "envelopes"),
        "law": ("law of functions", "laws of functions"),
        "part": ("box with Taylor models", "boxes with Taylor models"),
    }
    parts = [f"{counts[key]:,} {names[counts[key] > 1]}" for key, names in nouns.items() if counts[key]]
    parts += [text for rule, text in _RULES.items() if counts[rule]]
    parts += [f"a {kind}" for kind in ("point", "curve", "density") if counts[kind]]
    parts += ["a solution enclosed by intervals"] * bool(counts["box"])
    parts += ["a linear functional"] * bool(verdict.certificate["proof"].get("functional"))
    arithmetic = "exact rational" if counts.keys().isdisjoint(_ENCLOSED) else "exact and interval"
    return f"in {arithmetic} arithmetic ({', '.join(parts) or 'semidefinite matrices'})"


def _concise(verdict: Verdict) -> list[str]:
    from .folded.lines import concise_lines

    return [*map(str, concise_lines(verdict, _LINE) or ())]


def _short_identity(verdict: Verdict) -> str | None:
    """The proof itself, if it is one sum of squares that fits on a few lines."""
    proof = verdict.certificate["proof"]
    step = proof.get("bound") or proof.get("proofs", [None])[0]
    plain = (
        step
        and step["rule"] == "identity"
        and not step["denominator"]
        and not step["cofactors"]
        and step["terms"]
    )
    if (
        not plain
        or verdict.problem.statement
        or verdict.floor is None
        or verdict.problem.strict
        or verdict.problem.relation == "="
    ):
        return None
    if (
        any(term["kind"] != "squares" for term in step["terms"])
        or sum(len(t["rows"]) for t in step["terms"]) > 12
    ):
        return None
    pieces = []
    for term in step["terms"]:
        factors = [f"({verdict.problem.constraints[i].polynomial})" for i in term["factors"]]
        for weight, root in weighted_squares(term):
            square = [str(root**2) if len(root) == 1 else f"({root})^2"] * (root != 1)
            pieces.append("*".join([str(weight)] * (weight != 1) + square + factors) or "1")
    text = f"{verdict.problem.target - verdict.floor} = {' + '.join(pieces)}"
    return text if len(text) <= _SHORT_PROOF else None


def _witness(verdict: Verdict) -> Iterator[tuple[str, list[str]]]:
    witness = verdict.certificate["proof"].get("witness")
    if verdict.reach and verdict.reach.point:
        point = [(name, *verdict.reach.point[name]) for name in verdict.problem.stated_variables]
        parts = [
            f"{name} in {interval(x - r, x + r)}" if r else f"{name} = {_exactly(x)}" for name, x, r in point
        ]
        yield "at", [", ".join(parts)]
    elif witness and witness["kind"] == "box" and witness["scales"]:
        yield "along", [_path(verdict, witness)]
    elif witness and witness["kind"] == "curve":
        paths, names = curve_coordinates(witness), set(verdict.problem.stated_variables)
        parts = [f"{name} = {_quotient(*path)}" for name, path in paths.items() if name in names]
        whole = " through the integers" * bool(verdict.problem.integers)
        yield "along", [", ".join(parts) + f", as {parameter(witness)} grows{whole}"]


def _path(verdict: Verdict, box: Json) -> str:
    """With each unknown at about its limit."""
    near = {name: data.number(centre) for name, (centre, _) in box["unknowns"].items()}
    letters = (
        letter for letter in chain("tsuτ", (f"t{k}" for k in count())) if letter not in box["coordinates"]
    )
    spelling, scale = dict[str, str](), (first := next(letters))
    for large, small in box["scales"]:
        spelling |= {large: scale, small: f"(1/{scale})"}
        scale = f"exp({scale})"
    spelling |= {name: f"({decimal(centre, 'down', 6)}...)" for name, centre in near.items()}
    images = {
        name: str(data.polynomial(box["coordinates"][name])) for name in verdict.problem.stated_variables
    }
    parts = []
    for name, text in images.items():
        shown = NAME.sub(lambda found: spelling[found[0]], text)
        if text.removeprefix("-") in spelling and shown.endswith(")") and shown.lstrip("-")[0] == "(":
            shown = shown.replace("(", "", 1)[:-1].removeprefix("--")
        parts.append(f"{name} tends to {shown}" if text.removeprefix("-") in near else f"{name} = {shown}")
    return ", ".join(parts) + f", as {first} grows"


def _quotient(above: Polynomial, below: Polynomial) -> str:
    if below == 1:
        return str(above)
    top = str(above) if len(above) == 1 else f"({above})"
    return f"{top}/{below}" if list(below.terms.values()) == [1] else f"{top}/({below})"


def _exactly(value: Json) -> str:
    digits = value.height_bits() + 1
    if digits < 400 and decimal(value, "down", digits) == decimal(value, "up", digits):
        return min(str(value), decimal(value, "down", digits), key=len)
    return str(value)


def attempt_lines(result: Outcome) -> list[str]:
    return [f"{step.what}: {step.outcome} [{step.seconds:.2f} s]" for step in result.attempts]


def summary(result: Outcome, verbose: bool = False, complete: bool = False, with_rules: bool = False) -> str:
    """With `complete`, nothing is clipped. `with_rules` names the families of rules that were used."""
    from ...reading.printing import pop_text

    verdict = result.verdict
    rows = [("problem", pop_text(result.problem, as_written=True).splitlines())]
    rows += [("where", [", ".join(result.domain)])] * bool(result.domain)
    rows += [("assuming", [f"that {assumption}"]) for assumption in result.assumptions]
    rows.append((result.status, [gist(verdict) if verdict else "nothing was proved"]))
    if verdict:
        if verdict.floor is not None and verdict.ceiling is not None and verdict.floor < verdict.ceiling:
            rows.append(("gap", [f"at most {decimal(verdict.ceiling - verdict.floor, 'up', 2)}"]))
        elif is_contradictory(verdict):
            rows.append(("but", [CONTRADICTORY]))
        elif (
            verdict.floor is not None
            and verdict.floor == verdict.ceiling
            and verdict.reach
            and not verdict.reach.attained
        ):
            rows.append(("sharp", ["the bound is the best possible: a curve approaches it"]))
        rows += _witness(verdict)
        rows += [("sides", [text]) for text in [sides(verdict)] if text]
        folded = _concise(verdict) if result.method == "short" else None
        if shown := folded or [*filter(None, [_short_identity(verdict)])]:
            rows.append(("proof", shown))
        source = f"; found by {result.method} in {result.seconds:.2f} s" if result.method else ""
        rows.append(("checked", [_how_checked(verdict) + source]))
        rows += [("rules", [", ".join(verdict.families)])] * bool(with_rules and verdict.families)
    if result.candidate_minimal_polynomial:
        rows.append(("candidate", [f"minimal polynomial {result.candidate_minimal_polynomial} (not proved)"]))
    if result.attempts and (verbose or result.status == "undecided"):
        rows.append(("tried", attempt_lines(result)[: None if verbose else _SHOWN_ATTEMPTS]))
    rows += [("note", [note]) for note in result.notes]
    width = max(len(label) for label, _ in rows) + 2
    lines = ((label, text if complete or label == "tried" else _clipped(text)) for label, text in rows)
    return "\n".join(
        f"{label * (k == 0):<{width}}{line}" for label, text in lines for k, line in enumerate(text)
    )
