"""A folded proof as lines of words and formulas."""

import json
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from flint import fmpq

from ....kernel import Verdict
from ....problem.definitions import Definition
from ....problem.expression import Node, leaf, postorder
from ....problem.hypotheses import Constraint, Either, Hypothesis
from ....problem.notation import node_text
from ....problem.polynomial import Polynomial
from ..outline import bound_steps
from ..squares import content
from .folding import Block, Folder, Item, can_fold
from .identities import Identity
from .points import Point, equality, sides
from .sums import Sums, added

_MOST_BYTES = 40_000
"""A larger proof does not fold to a page, so it is not tried."""

Part = str | Node


class Line(NamedTuple):
    parts: Sequence[Part]
    depth: int = 0
    is_displayed: bool = False
    """Then it is an identity, and the sign that it shows."""

    def __str__(self) -> str:
        words = "".join(part if isinstance(part, str) else node_text(part) for part in self.parts)
        return "  " * (self.depth + 2 * self.is_displayed) + words


def _listed(nodes: Sequence[Node]) -> list[Part]:
    return [part for node in nodes for part in (", ", node)][1:]


def _defined(definition: Definition, sums: Sums) -> Node:
    function, arguments = definition.function, [*map(sums.polynomial, definition.arguments)]
    if function == "inverse":
        value = Node("/", leaf(1), *arguments)
    elif definition.exponent is None:
        value = Node(function, *arguments)
    elif definition.exponent == fmpq(1, 2):
        value = Node("sqrt", *arguments)
    else:
        value = Node("^", *arguments, leaf(definition.exponent))
    return Node("=", leaf(Polynomial.variable(definition.variable)), value)


def _at(point: Point) -> list[Part]:
    names, values = [leaf(Polynomial.variable(x)) for x in point], [*map(leaf, point.values())]
    if len(set(values)) == 1:
        return [part for name in names for part in (name, " = ")] + [values[0]]
    return _listed([Node("=", *pair) for pair in zip(names, values, strict=True)])


class _Teller:
    def __init__(self, verdict: Verdict) -> None:
        problem = verdict.problem
        self.sums, self.folder = Sums(problem.stated_variables), Folder(problem)
        letters = (f"{letter}{k or ''}" for k in count() for letter in "FGH")
        self._letters = (Polynomial.variable(x) for x in letters if x not in problem.stated_variables)
        self.letter = next(self._letters)
        self.names: dict[Polynomial, Node] = {}
        self._has_symmetry = False

    def relation(self, hypothesis: Hypothesis) -> Node:
        if isinstance(hypothesis, Either):
            return Node("or", *(Node("and", *map(self.relation, case)) for case in hypothesis.cases))
        assert isinstance(hypothesis, Constraint)
        p = hypothesis.polynomial
        if -p in self.names and self.names.get(p) in (None, Node("-", self.names[-p])):
            return Node(hypothesis.relation.replace(">", "<"), self.names[-p], leaf(0))
        if p in self.names or not p:
            return Node(hypothesis.relation, self.names.get(p, leaf(0)), leaf(0))
        p /= content(p.terms.values())
        above = Polynomial({m: c for m, c in p if c > 0})
        if above.degree or not p.degree:
            return Node(hypothesis.relation, self.sums.polynomial(above), self.sums.polynomial(above - p))
        return Node(hypothesis.relation.replace(">", "<"), self.sums.polynomial(above - p), leaf(above))

    def facts(self, facts: Sequence[Hypothesis]) -> list[Part]:
        said = [h for h in facts if isinstance(h, Either) or (isinstance(h, Constraint) and h.polynomial)]
        return _listed([*map(self.relation, said)] or [Node("and")])

    def lines(self, items: Sequence[Item], depth: int = 0) -> Iterator[Line]:
        for item in items:
            if isinstance(item, Identity):
                yield from self._identity(item, depth)
            elif item.kind == "claim" and all(isinstance(each, Identity) for each in item.items):
                yield from self.lines(item.items, depth)
            else:
                yield Line(self._heading(item), depth)
                yield from self.lines(item.items, depth + 1)

    def _heading(self, block: Block) -> list[Part]:
        if block.kind == "symmetry":
            words = "By symmetry, assume " if self._has_symmetry else "Without loss of generality, "
            self._has_symmetry = True
            return [words, *self.facts(block.facts), "."]
        if block.kind == "denial":
            return ["Suppose that ", *self.facts(block.facts), "."]
        if block.kind == "case":
            return ["If ", *self.facts(block.facts), ":"]
        p = next(block.facts[0].polynomials())
        if len(p) <= 2 or p in self.names:
            return ["We show that ", *self.facts(block.facts), ":"]
        self.names[p] = leaf(next(self._letters))
        naming = Node("=", self.names[p], self.sums.polynomial(p))
        return ["Let ", naming, ". We show that ", *self.facts(block.facts), ":"]

    def _identity(self, identity: Identity, depth: int) -> Iterator[Line]:
        subject = self.names.get(identity.goal) or self.sums.polynomial(identity.goal)
        formula, equations = identity.written(subject, self.sums)
        if equations:
            yield Line(["Modulo ", *self.facts([Constraint(h, "=") for h in equations]), ","], depth)
        yield Line([formula, " > " if identity.is_strict else " >= ", leaf(0), "."], depth, True)
        if zero := [h for h in identity.equations if h not in equations]:
            vanishing = _listed([Node("=", self.sums.polynomial(h), leaf(0)) for h in zero])
            yield Line(["This uses ", *vanishing, "."], depth)
        if remark := " ".join(filter(None, [identity.remark, "This is absurd." * (identity.goal == -1)])):
            yield Line([remark], depth)

    def namings(self, lines: Sequence[Line]) -> list[Line]:
        """Of the values that these lines use."""
        nodes = postorder(part for line in lines for part in line.parts if isinstance(part, Node))
        used, found = {x for node in nodes for x in node.polynomial.variables}, []
        for definition in reversed(self.folder.definitions):
            if definition.variable in used:
                used.update(x for argument in definition.arguments for x in argument.variables)
                found.append(_defined(definition, self.sums))
        return [Line(["Let ", *_listed(found[::-1]), "."])] * bool(found)


def bound_lines(verdict: Verdict) -> list[Line] | None:
    """The proof of a claim, a bound or that no point is feasible. None if it takes more than algebra."""
    problem, roots = verdict.problem, bound_steps(verdict)
    if verdict.kind not in ("holds", "bounds", "infeasible") or not roots or not can_fold(problem, roots):
        return None
    teller = _Teller(verdict)
    scene, letter = teller.folder.scene, leaf(teller.letter)
    goals = [Polynomial.of(-1)]
    if problem.is_denial:
        defining = {fact for d in teller.folder.definitions for fact in d.facts()}
        known = teller.facts([h for h in scene.hypotheses if h not in defining])
        opening: list[Part] = ["Where the claim is false, ", *known, "."]
    elif verdict.floor is None:
        opening = ["Suppose that some point is feasible."]
    elif problem.sense == "prove":
        goals = [problem.target.substitute(scene.back) * sign for sign in (1, -1)]
        teller.names = {goals[1]: Node("-", letter), goals[0]: letter}
        order = ("right", "left") if "<" in problem.relation else ("left", "right")
        opening = ["Let ", letter, " be the {} side minus the {}.".format(*order)]
    else:
        goals = [(problem.target - verdict.floor).substitute(scene.back)]
        value = leaf(abs(verdict.floor))
        parts = [letter if problem.sense == "minimize" else Node("-", letter)]
        parts += [Node("-", value) if verdict.floor > 0 else value] * bool(verdict.floor)
        teller.names, opening = {goals[0]: added(parts)}, ["Let ", letter, " be the objective."]
    is_strict = problem.strict and verdict.kind == "holds"
    lines = [Line(opening)]
    for goal, root in zip(goals, roots, strict=False):
        lines += teller.lines(teller.folder.proved(Constraint(goal, ">" if is_strict else ">="), root, scene))
    if verdict.kind == "holds" and (point := equality(problem)):
        lines.append(Line(["Equality holds at ", *_at(point), "."]))
    return teller.namings(lines) + lines


def concise_lines(verdict: Verdict, most: int) -> list[Line] | None:
    """`bound_lines`, if they have at most so many characters."""
    if len(json.dumps(verdict.certificate["proof"])) > _MOST_BYTES:
        return None
    lines = bound_lines(verdict)
    return lines if lines and sum(len(str(line).strip()) for line in lines) <= most else None


def point_lines(verdict: Verdict) -> list[Line] | None:
    """For a witness that is a rational point."""
    problem, reach = verdict.problem, verdict.reach
    if verdict.kind not in ("bounds", "fails") or not (reach and reach.point) or reach.value is None:
        return None
    if not problem.stated_variables or any(reach.point[name][1] for name in problem.stated_variables):
        return None
    point = {name: reach.point[name][0] for name in problem.stated_variables}
    start: list[Part] = ["The point ", *_at(point), " is feasible, and there "]
    if verdict.kind == "fails":
        return [Line([*start, (sides(verdict) or "the claim is false") + "."])]
    words, value = ("most", reach.value) if problem.sense == "minimize" else ("least", -reach.value)
    is_exact = verdict.floor == reach.value or not any(radius for _, radius in reach.point.values())
    return [Line([*start, "the objective is " + f"at {words} " * (not is_exact), leaf(value), "."])]
