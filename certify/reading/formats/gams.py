"""Scalar GAMS models, as in GLOBALLib and SparsePOP."""

import logging
from collections.abc import Collection
from itertools import pairwise

from flint import fmpq

from ...problem.errors import InputError
from ...problem.expression import Node
from ...problem.problem import Problem, Sense
from .. import advice
from ..assembly import assemble, constraint, formula_of
from ..calls import CallParser
from ..expressions import Factor, node_of
from ..spellings import FUNCTIONS
from ..terms import Terms, variable
from ..tokens import Source, Token
from .gams_tokens import gams_statements
from .gams_variables import DEFAULT_BOUNDS, Variable, names_in, solved_for

_NOTES = logging.getLogger("certify")
_FUNCTIONS = FUNCTIONS | {"sqr": "sqr", "power": "power", "div": "/"}
_FUNCTIONS |= dict.fromkeys(["rpower", "vcpower", "cvpower"], "^")
_NO_BOUND = [("lo", "-inf"), ("up", "inf"), ("up", "+inf")]
_IDLE_ATTRIBUTES = frozenset(["l", "m", "scale"])
_MODEL_TYPES = frozenset(["lp", "nlp", "dnlp", "qcp", "mip", "minlp", "miqcp"])
_RELAXED_TYPES = frozenset(["rmip", "rminlp", "rmiqcp"])
# They steer the solver or the listing, as options or as attributes of a model.
_IDLE_OPTIONS = {
    *_MODEL_TYPES,
    *_RELAXED_TYPES,
    *[
        "bratio",
        "decimals",
        "domlim",
        "holdfixed",
        "iterlim",
        "limcol",
        "limrow",
        "nodlim",
        "optca",
        "optcr",
        "optfile",
        "prioropt",
        "profile",
    ],
    *[
        "reslim",
        "savepoint",
        "scaleopt",
        "seed",
        "solprint",
        "solvelink",
        "solver",
        "sysout",
        "threads",
        "tolproj",
        "workfactor",
        "workspace",
    ],
}
_SENSES: dict[str, Sense] = {
    **dict.fromkeys(["minimizing", "min"], "minimize"),
    **dict.fromkeys(["maximizing", "max"], "maximize"),
}


def parse_gams(text: str, label: str = "") -> Problem:
    source = Source(text, label)
    model = _Model(len(text))
    for statement in gams_statements(source, model.terms.expansion):
        model.read(statement)
    if not model.solve:
        raise source.error(len(text.rstrip()), "the model has no 'Solve ... minimizing ...' statement")
    try:
        return model.problem(model.solve)
    except InputError as error:
        raise model.solve[0].placed(error) from None


class _Parser(CallParser):
    def __init__(self, tokens: list[Token], terms: Terms, bases: dict[Factor, Token]) -> None:
        super().__init__(tokens, terms)
        self._bases = bases

    def _power(self, base: Factor, exponent: Factor, place: Token) -> Factor:
        is_whole = isinstance(exponent, fmpq) and exponent.q == 1
        if is_whole and not isinstance(base, fmpq) and place.value not in ("sqr", "power"):
            self._bases.setdefault(base, place)
        return super()._power(base, exponent, place)


class _Model:
    """What the statements so far have said. Keys are in lower case, as GAMS ignores case."""

    def __init__(self, characters: int) -> None:
        self.terms = Terms(characters)
        self.bases: dict[Factor, Token] = {}
        """Of the whole powers that GAMS computes by logarithms."""
        self.variables: dict[str, Variable] = {}
        self.declared_equations: dict[str, Token] = {}
        self.equations: dict[str, Node | None] = {}
        self.models: dict[str, list[Token]] = {}
        self.solve: list[Token] = []

    def read(self, statement: list[Token]) -> None:
        first, second = statement[0], statement[min(1, len(statement) - 1)]
        if first.kind != "word":
            raise first.error(f"expected a statement, found {first.quoted}")
        if second.kind == "..":
            self._define(statement)
        elif first.value == "solve":
            if self.solve:
                raise first.error("a second 'Solve' statement; keep the one to certify")
            self.solve = statement
        elif self.solve and second.kind == ".":
            return  # Too late to change the model that was solved.
        elif second.kind == ".":
            self._assign(statement)
        elif first.value in ("variable", "variables"):
            self._declare(statement[1:], None)
        elif first.value in DEFAULT_BOUNDS and second.value in ("variable", "variables"):
            self._declare(statement[2:], first.value)
        elif first.value in ("equation", "equations"):
            self.declared_equations |= {token.value: token for token in _listed(statement[1:], ())}
        elif first.value in ("model", "models"):
            self._gather(statement)
        elif first.value in ("option", "options", "display"):
            if any(a.value in ("lo", "up", "fx") and b.kind == "=" for a, b in pairwise(statement)):
                raise first.error(f"';' is missing after this {first.quoted} statement")
            for name, following in pairwise(statement):
                if following.kind == "=" and (first.value == "display" or name.value not in _IDLE_OPTIONS):
                    raise name.error(f"the option {name.quoted} is not supported, as it may change the model")
        else:
            raise first.error(
                f"{first.quoted} is not supported: only scalar models are, without special ordered "
                "sets (GAMS Convert makes a model scalar)"
            )

    def problem(self, solve: list[Token]) -> Problem:
        phrases = {word.value: after for word, after in zip(solve[2::2], solve[3::2], strict=False)}
        sense = next((word for word in phrases if word in _SENSES), None)
        if len(solve) != 6 or sense is None or "using" not in phrases:
            raise solve[0].error("expected 'Solve MODEL using TYPE minimizing VARIABLE'")
        if (kind := phrases["using"]).value not in _MODEL_TYPES | _RELAXED_TYPES:
            raise kind.error(f"the model type {kind.quoted} is not supported")
        if solve[1].value not in self.models:
            raise solve[1].error(f"there is no model {solve[1].quoted}")
        goal = self._variable(phrases[sense])
        equations = []
        for name in self.models[solve[1].value]:
            if name.value not in self.equations:
                raise name.error(f"the equation {name.quoted} is never defined")
            equations += [equation] if (equation := self.equations[name.value]) else []
        used = {goal.name, *names_in(equations)}
        variables = [v for v in self.variables.values() if v.name in used]
        for v in variables:
            v.is_relaxed |= kind.value in _RELAXED_TYPES
        self._note_differences(variables)
        return self._assemble(_SENSES[sense], goal, equations, variables)

    def _assemble(
        self, sense: Sense, goal: Variable, equations: list[Node], variables: list[Variable]
    ) -> Problem:
        terms, objective = self.terms, variable(goal.name)
        is_polynomial = all(terms.is_polynomial(side) for equation in equations for side in equation.operands)
        is_polynomial &= all(v.kind == "binary" for v in variables if v.is_discrete)
        bounds = {
            v.name: v.polynomial_formulas() if is_polynomial else v.column().formulas() for v in variables
        }
        holders = [k for k, equation in enumerate(equations) if goal.name in names_in([equation])]
        may_go = len(holders) == 1 and (is_polynomial or not goal.is_discrete)
        if may_go and (solved := solved_for(goal.name, equations[holders[0]], terms)):
            objective, equations = solved, equations[: holders[0]] + equations[holders[0] + 1 :]
            bounds[goal.name] = [self._on(solved, bound) for bound in bounds[goal.name]]
        integers = [v.name for v in variables if not is_polynomial and v.column().is_integer]
        formulas = [*equations, *(bound for listed in bounds.values() for bound in listed)]
        return assemble(terms, sense, objective, formulas, integers)

    def _on(self, objective: Node, bound: Node) -> Node:
        """A bound of the objective variable, or its b^2 - b = 0, for what replaces it."""
        left, right = bound.operands
        if left.polynomial.degree > 1:
            square = self.terms.product([objective, objective])
            objective = self.terms.sum([square, self.terms.negative(objective)])
        return Node(bound.operator, objective, right)

    def _note_differences(self, variables: list[Variable]) -> None:
        """Say where GAMS, or an older GAMS, would take the model otherwise."""
        lows = {v.name: v.column().low for v in variables}
        signed = {name for name, low in lows.items() if low is None or low < 0}
        for base, place in self.bases.items():
            term = node_of(base)
            if self.terms.is_polynomial(term):
                polynomial = self.terms.polynomial(term)
                may_be_negative = any(
                    c < 0 or any(e % 2 and n in signed for n, e in m) for m, c in polynomial
                )
            else:
                may_be_negative = term.operator not in ("exp", "sqrt", "abs", "cosh")
            if may_be_negative:
                cause = "GAMS leaves x**n undefined for x < 0, which may occur; it is read as power(x, n)"
                _NOTES.warning("note: %s", place.error(cause))
                break
        if unbounded := [v.name for v in variables if v.kind == "integer" and "up" not in v.bounds]:
            _NOTES.warning(
                "note: the integer %s has no upper bound; older versions of GAMS assume 100", unbounded[0]
            )

    def _declare(self, tokens: list[Token], kind: str | None) -> None:
        for token in _listed(tokens, self.variables):
            declared = self.variables.setdefault(token.value, Variable(token.text))
            declared.kind = kind or declared.kind

    def _gather(self, statement: list[Token]) -> None:
        slashes = [index for index, token in enumerate(statement) if token.kind == "/"]
        if len(slashes) != 2 or slashes[0] < 2 or slashes[1] != len(statement) - 1:
            raise statement[0].error(
                "expected 'Model NAME / all /' or a list of equations between the slashes"
            )
        members = _listed(statement[slashes[0] + 1 : -1], self.declared_equations)
        everything = [member.value for member in members] == ["all"]
        self.models[statement[1].value] = list(self.declared_equations.values()) if everything else members

    def _define(self, statement: list[Token]) -> None:
        name = statement[0]
        if name.value in self.equations:
            raise name.error(f"the equation {name.quoted} is defined twice")
        if name.value not in self.declared_equations:
            raise name.error(f"the equation {name.quoted} is not declared")
        parser = self._parser(statement, 2)
        left = parser.expression()
        relation = parser.expect("relation", "=E=, =L= or =G=").value
        right = parser.expression()
        parser.expect("end", "';'")
        if relation and self.terms.is_polynomial(left) and self.terms.is_polynomial(right):
            try:
                plain = constraint(self.terms.polynomial(left), relation, self.terms.polynomial(right))
            except InputError as error:
                raise name.placed(error) from None
            self.equations[name.value] = formula_of(plain)
        else:
            self.equations[name.value] = Node(relation, left, right) if relation else None

    def _assign(self, statement: list[Token]) -> None:
        if len(statement) < 5 or statement[3].kind != "=":
            raise statement[0].error("expected an assignment such as x.lo = 0")
        target, attribute, values = statement[0], statement[2], statement[4:]
        for previous, token in pairwise(statement[3:]):
            if token.kind == "=" or (token.kind == "word" and previous.kind in ("number", "word")):
                raise token.error(f"';' is missing before {token.quoted}")
        if target.value in self.models and attribute.value not in _IDLE_OPTIONS:
            raise attribute.error(
                f"the attribute {attribute.quoted} is not supported, as it may change the model"
            )
        if target.value in self.models or attribute.value in _IDLE_ATTRIBUTES:
            return
        is_infinite = "".join(token.text.lower() for token in values) in ("inf", "+inf")
        if attribute.value == "prior":
            self._variable(target).is_relaxed = is_infinite
            if not is_infinite:
                self._number(statement)
            return
        if attribute.value not in ("lo", "up", "fx"):
            raise attribute.error(f"expected lo, up or fx, found {attribute.quoted}")
        bounds = self._variable(target).bounds
        if (attribute.value, "".join(token.text.lower() for token in values)) in _NO_BOUND:
            bounds[attribute.value] = None
            return
        ends = ["lo", "up"] if attribute.value == "fx" else [attribute.value]
        bounds |= dict.fromkeys(ends, self._number(statement))

    def _number(self, assignment: list[Token]) -> fmpq:
        parser = self._parser(assignment, 4)
        value = parser.expression()
        parser.expect("end", "';'")
        if not self.terms.is_polynomial(value) or self.terms.polynomial(value).degree:
            raise assignment[4].error("a bound must be a number, and a rational one")
        return self.terms.polynomial(value).constant

    def _parser(self, statement: list[Token], start: int) -> CallParser:
        tokens = statement[start:]
        if not tokens:
            raise statement[-1].error("an expression must follow")
        for index, token in enumerate(tokens):
            if (
                index
                and token.kind in ("word", "number", "(")
                and tokens[index - 1].kind in ("name", "number", "pi", ")")
            ):
                raise token.error(f"an operator or ';' is missing before {token.quoted}")
            if token.kind != "word":
                continue
            if token.value == "pi" and "pi" not in self.variables:
                tokens[index] = token.recast("pi")
            elif index + 1 == len(tokens) or tokens[index + 1].kind != "(" or token.value in self.variables:
                tokens[index] = token.recast("name", self._variable(token).name)
            elif token.value in _FUNCTIONS:
                tokens[index] = token.recast("function", _FUNCTIONS[token.value])
            else:
                raise token.error(advice.function(token.text))
        return _Parser(tokens, self.terms, self.bases)

    def _variable(self, token: Token) -> Variable:
        if token.value not in self.variables:
            raise token.error(f"{token.quoted} is not a declared variable")
        return self.variables[token.value]


def _listed(tokens: list[Token], known: Collection[str]) -> list[Token]:
    """The names of a declaration. Commas and line ends separate them; other words explain them."""
    names: list[Token] = []
    for index, token in enumerate(tokens):
        if token.kind not in ("word", "number", "text", ","):
            raise token.error(
                f"unexpected {token.quoted}: sets and data are not supported, or a ';' is missing"
            )
        previous = tokens[index - 1]
        begins = not index or previous.kind == "," or "\n" in token.source.text[previous.end : token.start]
        if begins and token.kind == "word":
            if token.value in DEFAULT_BOUNDS or token.value in ("variables", "equations"):
                raise token.error(f"';' is missing before {token.quoted}")
            names.append(token)
        elif token.kind != "," and token.kind != "text" and token.value in known:
            raise token.error(
                f"put a comma before {token.quoted}, or quotes round it if it is an explanation"
            )
    return names
