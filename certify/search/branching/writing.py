"""A tree of nodes as the kernel's flat list of steps, with only the facts that its leaves need."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Polynomial, monomial_text
from ..proofs.steps import encode
from .cutoff import Cutoff
from .facts import GIVEN, End, Fact, Local, Row, Steps
from .form import Form
from .leaves import Leaf
from .propagation import by_factors

_LONGEST_INTEGER = 2**53
"""Other programs read longer JSON numbers as floats."""


@dataclass(slots=True, eq=False)
class Node:
    depth: int
    assumed: Sequence[Fact] = ()
    leaf: Leaf | None = None
    """The best bound on its cost. It may be an ancestor's."""
    closing: Callable[[], Steps] | None = None
    """Set if propagation found it empty."""
    fork: list[Any] | None = None
    children: Sequence["Node"] = field(default=())


class Writer:
    def __init__(self, form: Form, cutoff: Cutoff) -> None:
        self._form, self._cutoff = form, cutoff
        self._texts = [*map(monomial_text, form.monomials), "1"]
        self._needed: dict[int, dict[Fact, Steps]] = defaultdict(dict)
        """By depth, for the ancestors of the node that is being visited."""
        self._cited: set[Fact] = set()
        self._indices: dict[Fact, int] = {}

    def _require(self, steps: Steps) -> None:
        pending, needed = [steps], self._needed
        while pending:
            for step in pending.pop():
                if step[0] in ("leaf", "sum"):
                    facts = [factor for term in step[1] for factor in term[1:] if isinstance(factor, Fact)]
                    self._cited.update(facts)
                else:
                    facts = step[1] if step[0] == "needs" else step[1:2] * isinstance(step[1], Fact)
                for fact in facts:
                    if fact is not None and fact not in needed[fact.depth]:
                        needed[fact.depth][fact] = own = fact.steps()
                        pending.append(own)

    def _last_steps(self, node: Node) -> Steps | None:
        """None if the node has to fork."""
        if node.leaf and (node.leaf.bound > self._cutoff.level or node.leaf.bound == float("inf")):
            return node.leaf.steps(self._cutoff.row)
        return node.closing() if node.closing else None

    def _plan(self, root: Node) -> list[tuple[Node, list[tuple[Fact, Steps]], Steps]]:
        """In preorder: each node, its facts with their proofs, and its last steps."""
        plan: list[tuple[Node, list[tuple[Fact, Steps]], Steps]] = []
        stack: list[tuple[Node, list[tuple[Fact, Steps]] | None]] = [(root, None)]
        while stack:
            node, facts = stack.pop()
            if facts is not None:
                facts += sorted(self._needed.pop(node.depth, {}).items(), key=lambda pair: pair[0].serial)
                continue
            stack.append((node, facts := []))
            if (last := self._last_steps(node)) is None:
                assert node.fork
                last = [node.fork]
                stack += [(child, None) for child in reversed(node.children)]
            self._require(last)
            plan.append((node, facts, last))
        return plan

    def _polynomial(self, body: Any) -> Json:
        if isinstance(body, Polynomial):
            return encode(body)
        return {self._texts[j]: str(c) for j, c in body.items() if c}

    def _term(self, term: list[Any], height: int) -> Json:
        weight, indices = term[0], self._indices
        if len(term) == 2 and type(weight) is int and type(term[1]) is Row:
            return [weight if abs(weight) < _LONGEST_INTEGER else str(weight), indices[term[1]]]
        if isinstance(weight, fmpq) and weight.q == 1:
            weight = int(weight.p)
        written: list[Json] = [
            weight if type(weight) is int and abs(weight) < _LONGEST_INTEGER else str(weight)
        ]
        for factor in term[1:]:
            if isinstance(factor, Fact):
                written.append(indices[factor])
            elif isinstance(factor, Local):
                written.append(height + factor.offset)
            else:
                written.append(
                    monomial_text(factor) if isinstance(factor, tuple) else self._polynomial(factor)
                )
        return written

    def _written(self, step: list[Any], height: int) -> Json:
        kind, texts = step[0], self._texts
        if kind in ("leaf", "sum"):
            return [kind, [self._term(term, height) for term in step[1]]]
        if kind in ("<=", ">="):
            return [kind, texts[step[1]], str(step[2])]
        if kind == "times":
            return [kind, texts[step[1]], texts[step[2]]]
        if kind == "split":
            return [kind, self._polynomial(step[1])]
        return [kind, self._indices[step[1]], *step[2:]]

    def proof(self, root: Node) -> Json:
        plan, form = self._plan(root), self._form
        given = {name: fact for name, fact in form.given.items() if fact in self._needed[GIVEN]}
        given |= {name: form.given[name] for name in form.integrality}
        first = [*given.values(), form.negation, *(name.equation for name in form.names.values())]
        self._indices.update({fact: index for index, fact in enumerate(first)})
        heights, written = {-1: len(first)}, []
        for node, facts, last in plan:
            height = heights[node.depth - 1]
            for fact in node.assumed:
                self._indices[fact], height = height, height + 1
            for fact, steps in facts:
                # These only narrow a range, which takes no place on the stack.
                if (
                    isinstance(fact, End)
                    and fact.proof
                    and fact.proof[0] is by_factors
                    and fact not in self._cited
                ):
                    written.append(self._written(steps[2], height))
                elif own := [self._written(step, height) for step in steps if step[0] != "needs"]:
                    written += own
                    self._indices[fact], height = height, height + 1
            heights[node.depth] = height
            written += [self._written(step, height) for step in last if step[0] != "needs"]
        names = [[name.variable, encode(name.value)] for name in form.names.values()]
        return {"rule": "tree", "hypotheses": [*given], "names": names, "steps": written}
