"""The laws that tie a statement's parts to the kernel's variables. They follow `problem/lift.py`."""

from collections.abc import Iterator, Mapping, Sequence

from flint import fmpq

from ....problem.expression import Node, leaf, postorder
from ....problem.lift import MAX_ROOT, Lift
from ....problem.polynomial import Polynomial
from ..syntax import Script
from .formulas import Formulas
from .primitives import characterization
from .written import Speller, Terms

_ONE = Polynomial.of(1)


class Laws:
    """With `defining`, the kernel's variables have their functions' values, and laws derive their facts."""

    def __init__(self, lift: Lift, terms: Terms, speller: Speller, text: Formulas, defining: bool) -> None:
        self._lift, self._terms, self._speller, self._text = lift, terms, speller, text
        self._defining = defining
        self._variables = {(d.function, d.arguments, d.exponent): d.variable for d in lift.definitions}
        self.script: Script = []
        self.parts: list[Node] = []

    def add(self, roots: Sequence[Node], proved: Mapping[Node, str]) -> None:
        """`proved` has a tactic for each condition of the domain that is no guard."""
        for node in dict.fromkeys(self._in_order(roots)):
            if node in proved:
                self.script.append(proved[node])
            elif not node.is_formula and self._terms.plainer(node) is node and self._terms.is_part(node):
                self.parts.append(node)
                self.script.append(f"use ({self._part(node)}).")

    def _in_order(self, roots: Sequence[Node]) -> Iterator[Node]:
        """Each node comes after the conditions of its domain, and the terms that stand in for it."""
        seen: set[Node] = set()
        for node in postorder(roots):
            extra = [*self._lift.domains.get(node, ()), self._terms.plainer(node)]
            for other in postorder(extra, seen):
                seen.add(other)
                yield other
            seen.add(node)

    def _helping(self, law: str, *arguments: Polynomial) -> None:
        """A law that shows an inner definition to be in its domain."""
        if self._defining:
            self.script.append(f"use ({law} _ {self._arguments(*arguments)}).")

    def _arguments(self, *polynomials: Polynomial) -> str:
        return " ".join(map(self._text.polynomial, polynomials))

    def _defined(self, function: str, *arguments: Polynomial, exponent: fmpq | None = None) -> Polynomial:
        name = self._variables.get((function, arguments, exponent))
        if name is None:
            # The lift has worked out a rational value.
            operands = [*map(leaf, arguments)]
            if function in ("inverse", "root"):
                return self._lift.value(Node("^", operands[0], leaf(exponent or -1)))
            return self._lift.value(Node(function, *operands))
        if self._defining:
            texts = [*map(self._text.polynomial, arguments)]
            lemma = characterization(function, exponent, texts, self._text.notation.variable(name))
            self.script.append(f"use (defined ({lemma})).")
        return Polynomial.variable(name)

    def _part(self, node: Node) -> str:
        """The law of the part. Those of the definitions that it needs go before it."""
        operator, values = node.operator, [*map(self._lift.value, node.operands)]
        n = self._text.notation.variable(self._terms.variable(node))
        written, a = [*map(self._speller.argument, node.operands)], values[0] if values else _ONE

        def law(name: str, *variables: Polynomial) -> str:
            return " ".join([name, "_", n, *written, self._arguments(*variables)])

        def primitive(function: str, exponent: fmpq | None = None) -> str:
            value = self._arguments(self._defined(function, *values, exponent=exponent))
            return f"part {n} ({characterization(function, exponent, written, value)})"

        match operator:
            case "/":
                return law("quotient", self._defined("inverse", values[1]))
            case "sqrt":
                return primitive("root", fmpq(1, 2))
            case "^" if (r := self._terms.exponent(node)) is not None:
                del values[1], written[1]
                if r.q > MAX_ROOT:
                    return primitive("power", r)
                root = self._defined("root", a, exponent=fmpq(1, r.q))
                if r > 0:
                    return law(f"rational_power {r.q - 1} {r.p // r.q} {r.p % r.q - 1}", root)
                self._helping(f"positive_root {r.q - 1}", a, root)
                return law(f"negative_power {r.q - 1} {-r.p}", root, self._defined("inverse", root))
            case "^" if self._terms.is_constant_power(node):
                step = self._defined("step", *values)
                self._helping("positive_base", *values, step)
                logarithm = self._defined("log", a + 1 - step)
                return law("constant_power", step, logarithm, self._defined("exp", values[1] * logarithm))
            case "^":
                logarithm = self._defined("log", a)
                return law("variable_power", logarithm, self._defined("exp", values[1] * logarithm))
            case "pi":
                return law("pi_part", self._defined("atan", _ONE))
            case "tan":
                sine, cosine = self._defined("sin", a), self._defined("cos", a)
                return law("tan_part", sine, cosine, self._defined("inverse", cosine))
            case "asin" | "acos":
                self._helping("within_circle", a)
                root = self._defined("root", 1 - a * a, exponent=fmpq(1, 2))
                self._helping("positive_successor", root)
                inverse = self._defined("inverse", 1 + root)
                quarter = [self._defined("atan", _ONE)] if operator == "acos" else []
                return law(f"{operator}_part", root, inverse, self._defined("atan", a * inverse), *quarter)
            case "sinh" | "cosh":
                return law(f"{operator}_part", self._defined("exp", a), self._defined("exp", -a))
            case "tanh":
                square = self._defined("exp", 2 * a)
                self._helping("positive_successor", square)
                return law("tanh_part", square, self._defined("inverse", square + 1))
        return primitive(operator)
