"""A tree of branch and bound: cell by cell if it is small, and otherwise by its sizes."""

from collections import Counter
from collections.abc import Iterator, Sequence

from flint import fmpq

from ...kernel import Json, data
from ...kernel.cells import Cell, Fact
from ...kernel.trees import Tree
from ...problem.hypotheses import Applied, Constraint, Either, Hypothesis
from ...problem.polynomial import Polynomial
from ..display.notation import added
from ..display.outline import Step
from .envelopes import Envelopes
from .identities import bracketed, product_latex
from .typesetting import PageNotation, counted, phrase

MOST_STEPS = 40
MOST_CHARACTERS = 12_000

_FORKS = (">=", "<=", "split", "cases")


def _start(step: Step) -> Tree:
    """The kernel's own walk gives the facts that a tree leaves implicit."""
    tree = Tree([*(step.hypotheses[i] for i in step.data["hypotheses"]), Constraint(-step.goal, ">")])
    for entry in step.data["names"]:
        tree.name(entry)
    return tree


def _hypothesis(cell: Cell, fact: Fact | Hypothesis) -> Hypothesis:
    if not isinstance(fact, Fact):
        return fact
    return Constraint(Polynomial({cell.monomials[m]: c for m, c in fact.terms.items()}), fact.relation)  # type: ignore[arg-type]


def _lemma(cell: Cell, entry: Json, envelopes: Envelopes) -> str:
    applied = cell.facts[entry[1]]
    assert isinstance(applied, Applied)
    return envelopes.cite(applied, *entry[3:8])


def paragraphs(step: Step, notation: PageNotation, envelopes: Envelopes) -> list[str]:
    if len(step.data["steps"]) <= MOST_STEPS:
        told = list(_cells(step, notation, envelopes))
        if len("".join(told).replace(notation.gap, "")) <= MOST_CHARACTERS:
            return told
    return [described([step], envelopes)]


def described(steps: Sequence[Step], envelopes: Envelopes) -> str:
    counts = Counter(entry[0] for step in steps for entry in step.data["steps"])
    for step in steps:
        if any(entry[0] == "envelope" for entry in step.data["steps"]):
            tree = _start(step)
            for entry in step.data["steps"]:
                if entry[0] == "envelope":
                    _lemma(tree.cell, entry, envelopes)
                tree.take(entry)
    sizes = {
        "division": sum(counts[kind] for kind in _FORKS),
        "final cell": counts["leaf"],
        "derived inequality": counts["sum"],
        "interval product": counts["times"],
    }
    listed = ", ".join(counted(count, noun) for noun, count in sizes.items() if count)
    uses = f", and it applies the lemmas {counted(counts['envelope'], 'time')}" * bool(counts["envelope"])
    return (
        f"The certificate has {listed or 'no cell'}{uses}. That is too much to print. The bundle for "
        f"referees "
        r"has all of it in \texttt{certificate.json}, and its program \texttt{check.py} checks every cell."
    )


def _cells(step: Step, notation: PageNotation, envelopes: Envelopes) -> Iterator[str]:
    tree = _start(step)
    cell, count, text = tree.cell, 1, "Cell~1 is the whole set."
    if names := [
        f"{notation.symbol(t)} = {notation.polynomial(data.polynomial(p))}" for t, p in step.data["names"]
    ]:
        text += f" Write {phrase(notation.listed(names), '.')}"
    waiting: list[
        tuple[int, int]
    ] = []  # For each branch to come: its parent, and the parent's number of facts.
    for entry in step.data["steps"]:
        kind, known = entry[0], len(cell.facts)
        if kind in ("leaf", "sum"):
            text += f" {_combination(cell, entry, notation)}"
        elif kind in _FORKS:
            either = cell.facts[entry[1]] if kind == "cases" else None
            branches = len(either.cases) if isinstance(either, Either) else 2
            waiting += [(count, known)] * branches
            text += f" Divide it into {counted(branches, 'part')}."
        tree.take(entry)
        if kind == "times":
            text += f" {_range(cell, entry, notation)}"
        elif kind == "envelope":
            fact = notation.constraint(_hypothesis(cell, cell.facts[-1]))
            text += f" Here {_lemma(cell, entry, envelopes)} applies, and gives {phrase(fact, '.')}"
        elif kind != "sum":
            yield text
            if waiting:
                (parent, known), count = waiting.pop(), count + 1
                facts = notation.listed(
                    [notation.constraint(_hypothesis(cell, f)) for f in cell.facts[known:]]
                )
                text = f"Cell~{count} is the part of Cell~{parent} where {phrase(facts or '0 = 0', '.')}"


def _range(cell: Cell, entry: Json, notation: PageNotation) -> str:
    product = cell.product(cell.read(entry[1]), cell.read(entry[2]))
    low, high = (
        (r"-\infty", r"\infty")[sign > 0] if sign else notation.number(end)
        for sign, end in cell.ranges[product]
    )
    formula = rf"{notation.monomial(cell.monomials[product]) or 1} \in [{low}, {notation.gap}{high}]"
    return f"Multiplying intervals gives {phrase(formula, '.')}"


def _combination(cell: Cell, entry: Json, notation: PageNotation) -> str:
    if entry[0] == "leaf" and cell.is_empty:
        return "It is empty, since some monomial's lower bound exceeds its upper one."

    def factor(given: Json) -> list[Polynomial]:
        if isinstance(given, int):
            return [*_hypothesis(cell, cell.facts[given]).polynomials()]
        return [Polynomial.term(data.monomial(given), fmpq(1))] if isinstance(given, str) else []

    terms = []
    for weight, *factors in entry[1]:
        squares = [
            bracketed(data.polynomial(root), notation) + "^2" for root in factors if isinstance(root, dict)
        ]
        others = [p for given in factors for p in factor(given)]
        terms.append(product_latex(data.number(str(weight)), others, notation, " ".join(squares)))
    total = cell.combination(entry[1])
    expanded = notation.polynomial(*_hypothesis(cell, total).polynomials())
    relation = "<" if total.relation == ">" else r"\le"
    text = f"Its facts give {phrase(f'0 {relation} {added(terms, notation.list_gap)} = {expanded}', '.')}"
    if entry[0] == "sum":
        return text
    most = cell.greatest(total.terms)
    assert most is not None
    if not any(total.terms):
        return f"{text} This is absurd."
    return f"{text} But here the right side is at most ${notation.bound(most, 'up')}$, which is absurd."
