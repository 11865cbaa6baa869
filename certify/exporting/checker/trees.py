"""Branch and bound. A point with goal < 0 would lie in some leaf's cell, and each leaf rules that out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache

from .arithmetic import (
    Json,
    Monomial,
    Number,
    Polynomial,
    Rational,
    Work,
    added,
    bit_size,
    constant,
    multiplied,
    need,
    times,
    variable,
    variables_in,
)
from .hypotheses import ALL_RELATIONS, Constraint, Hypotheses, Hypothesis
from .reading import (
    NAME,
    fields,
    hypothesis_at,
    monomial_from,
    number,
    polynomial_from,
    sized,
    spelled,
    typed,
)
from .steps import LATER_RULES, Steps

INFINITY = float("inf")  # only compared, and never part of a sum or a product

# The part for envelopes adds its step here.
LATER_TREE_STEPS: dict[str, Callable[[Tree, Json], None]] = {}


def end_product(a: Number, b: Number) -> Number:
    if a == 0 or b == 0:
        return 0
    if isinstance(a, float) or isinstance(b, float):
        return INFINITY if (a > 0) == (b > 0) else -INFINITY
    Work.reduce(1, bit_size(a) + bit_size(b))
    return a * b


class Tree:
    """The facts of the current cell, and the ranges that they leave the monomials."""

    def __init__(self) -> None:
        self.facts: Hypotheses = []
        self.ranges: dict[Monomial, tuple[Number, Number]] = defaultdict(lambda: (-INFINITY, INFINITY))
        self.ranges[()] = 1, 1
        self.is_empty = False
        self.earlier_ranges: list[tuple[Monomial, tuple[Number, Number]]] = []
        self.waiting: list[tuple[int, int, bool, Sequence[Hypothesis]]] = []  # a state, and what it gains
        self.whole: set[str] = set()
        self.meanings: dict[Polynomial, Polynomial] = {}
        self.monomial = cache(monomial_from)

    def narrow(self, m: Monomial, low: Number, high: Number) -> None:
        self.earlier_ranges.append((m, old := self.ranges[m]))
        low, high = self.ranges[m] = max(low, old[0]), min(high, old[1])
        self.is_empty = self.is_empty or low > high

    def gain(self, fact: Hypothesis) -> None:
        self.facts.append(fact)
        if fact.relation in (">=", ">", "=") and len(fact.polynomial) <= 2:
            varying = [(m, c) for m, c in fact.polynomial if m]
            if len(varying) == 1:
                (m, slope), is_equation = varying[0], fact.relation == "="
                end = -Rational(fact.polynomial.constant_term) / slope
                low = end if is_equation or slope > 0 else -INFINITY
                self.narrow(m, low, end if is_equation or slope < 0 else INFINITY)

    def greatest(self, p: Polynomial) -> Number:
        ends = [(c, self.ranges[m][c > 0]) for m, c in p]
        return (
            INFINITY if any(isinstance(end, float) for _, end in ends) else added(c * end for c, end in ends)
        )

    def is_whole(self, p: Polynomial) -> bool:
        return all(c.denominator == 1 and all(x in self.whole for x, _ in m) for m, c in p)

    def factor(self, entry: Json) -> Constraint:
        if type(entry) is dict:
            return Constraint(polynomial_from(entry) ** 2)
        if type(entry) is str:
            m = self.monomial(entry)
            has_sign = all(e % 2 == 0 or self.ranges[((x, 1),)][0] >= 0 for x, e in m)
            return Constraint(Polynomial([(m, Rational(1))]), ">=" if has_sign else "none")
        return hypothesis_at(entry, self.facts, ">=", ">", "=")

    def combination(self, terms: Json) -> Constraint:
        parts: list[tuple[Monomial, Number]] = []
        is_strict = False
        for term in typed(terms, list):
            need(typed(term, list), "a term has no multiplier")
            weight = Rational(term[0]) if type(term[0]) is int else number(term[0])
            factors = [self.factor(entry) for entry in term[1:]]
            relations = {relation for _, relation in factors}
            if "=" not in relations:
                need(weight >= 0 and "none" not in relations, "a term of a combination may be negative")
                is_strict = is_strict or (weight > 0 and relations <= {">"})
            first, *others = [p for p, _ in factors] or [constant(1)]
            Work.reduce(len(body := multiplied(first, others)), bit_size(weight))
            parts += [(m, weight * c) for m, c in body]
        return Constraint(Polynomial(parts), ">" if is_strict else ">=")

    def enter(self, branches: Sequence[Sequence[Hypothesis]]) -> bool:
        """Fork into these branches, and go on with the latest one that waits. False if there is none."""
        state = len(self.facts), len(self.earlier_ranges), self.is_empty
        self.waiting += [(*state, branch) for branch in reversed(branches)]
        if not self.waiting:
            return False
        size, changes, self.is_empty, branch = self.waiting.pop()
        del self.facts[size:]
        while len(self.earlier_ranges) > changes:
            m, old = self.earlier_ranges.pop()
            self.ranges[m] = old
        Work.spend(20 * (len(branches) + len(branch)))
        for fact in branch:
            self.gain(fact)
        return True

    def split(self, p: Polynomial) -> bool:
        below = Constraint(-p - constant(1)) if self.is_whole(p) else Constraint(-p, ">")
        return self.enter([[below], [Constraint(p)]])

    def take(self, step: Json, steps: Steps) -> bool:
        """Whether a branch is open after this step."""
        need(typed(step, list), "a tree's step is empty")
        kind = typed(step[0], str)
        if kind in (">=", "<="):
            m, value = self.monomial(typed(sized(step, 3)[1], str)), number(step[2])
            need(m, "a bound has no variable")
            p = Polynomial([(m, Rational(1)), ((), -value)])
            return self.split(p if kind == ">=" else -p)
        if kind == "split":
            return self.split(polynomial_from(sized(step, 2)[1]))
        if kind == "cases":
            return self.enter(hypothesis_at(sized(step, 2)[1], self.facts, "or").cases)
        if kind == "leaf":
            p, relation = self.combination(sized(step, 2)[1])
            most = self.greatest(p)
            need(self.is_empty or most < 0 or (most == 0 and relation == ">"), "a leaf is no contradiction")
            return self.enter([])
        if kind == "sum":
            self.gain(self.combination(sized(step, 2)[1]))
        elif kind == "times":
            a, b = (self.monomial(typed(text, str)) for text in sized(step, 3)[1:])
            corners = [end_product(u, v) for u in self.ranges[a] for v in self.ranges[b]]
            self.narrow(times(a, b), max(min(corners), 0) if a == b else min(corners), max(corners))
        else:
            steps.later(LATER_TREE_STEPS, kind)(self, step)
        return True


def by_tree(steps: Steps, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
    _, indices, names, entries = fields(step, "rule hypotheses names steps")
    facts = [
        *(hypothesis_at(i, hypotheses, *ALL_RELATIONS) for i in typed(indices, list)),
        Constraint(-goal, ">"),
    ]
    taken = set(variables_in(p for fact in facts for p in fact.polynomials()))
    integers = {fact.polynomial for fact in facts if fact.relation == "integer"}
    tree = Tree()
    tree.whole = {x for x in taken if variable(x) in integers}
    for name, value in (sized(pair, 2) for pair in typed(names, list)):
        p = polynomial_from(value)
        taken.update(variables_in([p]))
        need(spelled(name, NAME, "a name") not in taken, "a tree's name is in use")
        taken.add(name)
        if p in integers or tree.is_whole(p):
            tree.whole.add(name)
        tree.meanings[variable(name)] = p
        facts.append(Constraint(variable(name) - p, "="))
    is_open = tree.enter([facts])
    for entry in typed(entries, list):
        need(is_open, "a step follows the last leaf")
        is_open = tree.take(entry, steps)
    need(not is_open, "a branch has no leaf")


LATER_RULES.update(tree=by_tree)
