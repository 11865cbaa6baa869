"""The rule `tree`, spelt out in simpler steps. Only what some leaf needs becomes a lemma."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from ....kernel import Json, data
from ....kernel.goal import Goal
from ....problem.hypotheses import Applied, Constraint, Either, Integer
from ....problem.polynomial import Polynomial
from ....search.proofs import steps
from ..refusals import OutOfReach
from .ranges import Cell, Known, Places, Term

MAX_STEPS = 20_000
MAX_LEMMAS = 1_500
"""With branches and leaves. Coq takes about a minute for this many."""
MAX_DEPTH = 100


@dataclass
class _Node:
    """What is derived in a cell, and then a contradiction or a branching."""

    derived: list[Known]
    contradiction: Known | None = None
    branches: list[tuple[list[Known], "_Node"]] = field(default_factory=list)
    """Each with what it assumes."""
    branching: Callable[[Places, list[Json]], Json] | None = None


class _Tree:
    def __init__(
        self, entries: Iterator[Json], wholes: dict[str, Known], meanings: dict[Polynomial, Known]
    ) -> None:
        self._entries, self._wholes, self._meanings = entries, wholes, meanings

    def node(self, cell: Cell, depth: int = 0) -> _Node:
        if depth > MAX_DEPTH:
            raise OutOfReach(f"its tree is more than {MAX_DEPTH} levels deep")
        while True:
            match next(self._entries):
                case ["times", left, right]:
                    cell.multiply_ranges(data.monomial(left), data.monomial(right))
                case ["sum", entries]:
                    cell.push(cell.derive(cell.combination(entries)))
                case ["envelope", *rest]:
                    self._envelope(cell, *rest)
                case ["leaf", entries]:
                    return _Node(cell.derived, cell.contradiction or cell.refute(cell.combination(entries)))
                case step:
                    node = self._branching(cell, step, depth + 1)
                    return _Node(cell.derived, cell.contradiction) if cell.contradiction else node

    def _branching(self, cell: Cell, step: Json, depth: int) -> _Node:
        if step[0] == "cases":
            known = cell.facts[step[1]]
            assert isinstance(known.hypothesis, Either)
            cases = [[*map(Known, case)] for case in known.hypothesis.cases]
            branches = [(case, self.node(cell.given(case), depth)) for case in cases]
            return _Node(
                cell.derived, None, branches, lambda at, proofs: steps.cases(at[known], proofs, 0, [])
            )
        if step[0] == "split":
            p = data.polynomial(step[1])
        else:
            p = (Polynomial.term(data.monomial(step[1])) - data.number(step[2])) * (
                1 if step[0] == ">=" else -1
            )
        is_whole = all(c.q == 1 for _, c in p) and self._wholes.keys() >= {*p.variables}
        sides = [Known(Constraint(-p - 1) if is_whole else Constraint(-p, ">")), Known(Constraint(p))]
        branches = [([side], self.node(cell.given([side]), depth)) for side in sides]
        return _Node(cell.derived, None, branches, partial(self._split, -p, is_whole))

    def _split(self, cut: Polynomial, is_whole: bool, at: Places, proofs: list[Json]) -> Json:
        if not is_whole:
            return steps.split(cut, *proofs)
        terms = [(c, [at[self._wholes[name]] for name, power in m for _ in range(power)]) for m, c in cut]
        return steps.integer_split(terms, proofs[0], proofs[1], 0)

    def _envelope(self, cell: Cell, index: int, body: Json, side: str, *numbers: Json) -> None:
        source, written = cell.facts[index], data.polynomial(body)
        applied, (low, high, centre, listed, precision) = source.hypothesis, numbers
        assert isinstance(applied, Applied)
        # The envelope is for the function's own argument, and may be written in a name for it.
        shift, named = written - applied.argument, self._meanings.get(written)

        def renaming(multiple: Polynomial) -> list[Term]:
            return [Term(multiple, [named])] if shift and named else []

        bounds = []
        for turn, end in ((-1, low), (1, high)):
            most = cell.greatest(written * turn)
            if end is not None and most is not None:
                spare = Term(Polynomial.of(turn * data.number(end) - most[0]))
                bounds.append(cell.derive([*most[1], spare, *renaming(Polynomial.of(turn))], ">="))
        sign, own, other = 1 if side == "below" else -1, Polynomial(), Polynomial()
        for term in map(data.number, reversed(listed)):
            # Horner's scheme for the envelope, and for its divided difference.
            other = other * (written - data.number(centre)) + own
            own = own * (applied.argument - data.number(centre)) + term
        step = {"rule": "envelope", "side": side, "centre": centre, "terms": listed, "precision": precision}
        fact = Known(
            Constraint((applied.value - own) * sign),
            [source, *bounds],
            lambda at, _: step | {"hypothesis": at[source], "hypotheses": [at[bound] for bound in bounds]},
        )
        cell.derived.append(fact)
        cell.push(
            cell.derive([Term(Polynomial.of(1), [fact]), *renaming(-sign * other)], ">=") if shift else fact
        )


def _mark(node: _Node, needed: set[Known]) -> int:
    """Collect what the leaves need, and count the nodes."""
    pending = [node.contradiction] if node.contradiction else []
    while pending:
        if (known := pending.pop()) not in needed:
            needed.add(known)
            pending += known.sources
    return 1 + sum([_mark(branch, needed) for _, branch in node.branches])


def _step(node: _Node, needed: set[Known], at: Places, count: int) -> Json:
    lemmas = []
    for known in node.derived:
        if known in needed and known.proof and isinstance(known.hypothesis, Constraint):
            lemmas.append(steps.Lemma(known.hypothesis, [known.proof(at, count)]))
            at[known], count = count, count + 1
    if node.contradiction and node.contradiction.proof:
        return steps.lemmas(lemmas, node.contradiction.proof(at, count))
    proofs = []
    for assumed, branch in node.branches:
        at.update(zip(assumed, range(count, count + len(assumed)), strict=True))
        proofs.append(_step(branch, needed, at, count + len(assumed)))
    assert node.branching
    return steps.lemmas(lemmas, node.branching(at, proofs))


def spelt_out(step: Json, goal: Goal) -> Json:
    leaves = sum([entry[0] == "leaf" for entry in step["steps"]])
    if len(step["steps"]) > MAX_STEPS or 2 * leaves > MAX_LEMMAS:
        raise OutOfReach(
            f"Coq takes only small trees, and this has {leaves:,} leaves and {len(step['steps']):,} steps"
        )
    count = len(goal.hypotheses)
    facts = [Known(goal.hypotheses[index]) for index in step["hypotheses"]]
    facts.append(Known(Constraint(-goal.polynomial, ">")))
    at = dict(zip(facts, [*step["hypotheses"], count], strict=True))
    integers = {k.hypothesis.polynomial: k for k in facts if isinstance(k.hypothesis, Integer)}
    wholes = {
        p.variables[0]: k
        for p, k in integers.items()
        if p.degree and p == Polynomial.variable(p.variables[0])
    }
    # A name may be that of a variable in a hypothesis that the tree leaves out.
    opening = [steps.symmetry([*step["hypotheses"], count], [], Polynomial(), 0, None)] * bool(step["names"])
    meanings, count = dict[Polynomial, Known](), count + 1
    for name, body in step["names"]:
        variable, value = Polynomial.variable(name), data.polynomial(body)
        opening.append(steps.define({"variable": name, "function": "value", "argument": body}, 0, 1, None))
        facts.append(meanings.setdefault(variable, Known(Constraint(variable - value, "="))))
        at[facts[-1]], count = count, count + 1
        if value in integers or (all(c.q == 1 for _, c in value) and wholes.keys() >= {*value.variables}):
            opening.append({"rule": "whole", "name": name, "equation": count - 1})
            at[wholes.setdefault(name, Known(Integer(variable)))], count = count, count + 1
    root, needed = _Tree(iter(step["steps"]), wholes, meanings).node(Cell().given(facts)), set[Known]()
    size = _mark(root, needed) + sum([known.proof is not None for known in needed])
    if size > MAX_LEMMAS:
        raise OutOfReach(
            f"Coq takes only small trees, of up to {MAX_LEMMAS:,} lemmas, and this needs {size:,}"
        )
    proof = _step(root, needed, at, count)
    for outer in reversed(opening):
        proof = outer | {"proof": proof}
    holds = steps.identity([steps.multiple(1, [len(goal.hypotheses)])])
    return steps.split(-goal.polynomial, steps.absurd(proof), holds)
