"""Scalar GAMS models, as in GLOBALLib and SparsePOP."""

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import pairwise

from flint import fmpq

from ..problem.polynomial import Polynomial
from ..problem.problem import Constraint, Problem, Sense, variables_of
from . import advice
from .assembly import constraint
from .calls import CallParser
from .gams_tokens import gams_statements
from .terms import Terms
from .tokens import Source, Token

_ZERO = fmpq(0)
_DEFAULT_BOUNDS: dict[str, dict[str, fmpq | None]] = {
    "free": {},
    "positive": {"lo": _ZERO},
    "nonnegative": {"lo": _ZERO},
    "negative": {"up": _ZERO},
    "binary": {},
}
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


@dataclass
class _Variable:
    name: str
    kind: str = "free"
    bounds: dict[str, fmpq | None] = field(default_factory=dict)

    is_relaxed: bool = False

    def constraints(self, in_relaxed_model: bool) -> list[Constraint]:
        x, is_discrete = Polynomial.variable(self.name), not (in_relaxed_model or self.is_relaxed)
        bounds = _DEFAULT_BOUNDS[self.kind] | self.bounds
        if self.kind == "binary" and not is_discrete:
            bounds = {"lo": _ZERO, "up": fmpq(1)} | bounds
        low, high = bounds.get("lo"), bounds.get("up")
        constraints = [Constraint(x * x - x, "=")] if self.kind == "binary" and is_discrete else []
        if low is not None and low == high:
            return [*constraints, Constraint(x - low, "=")]
        constraints += [] if low is None else [Constraint(x - low)]
        return constraints + ([] if high is None else [Constraint(-x + high)])


def parse_gams(text: str, label: str = "") -> Problem:
    source = Source(text, label)
    model = _Model()
    for statement in gams_statements(source, model.terms.expansion):
        model.read(statement)
    if not model.solve:
        raise source.error(len(text.rstrip()), "the model has no 'Solve ... minimizing ...' statement")
    return model.problem(model.solve)


class _Model:
    """What the statements so far have said. Keys are in lower case, as GAMS ignores case."""

    def __init__(self) -> None:
        self.terms = Terms()
        self.variables: dict[str, _Variable] = {}
        self.declared_equations: dict[str, Token] = {}
        self.equations: dict[str, Constraint | None] = {}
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
        elif first.value in _DEFAULT_BOUNDS and second.value in ("variable", "variables"):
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
                f"{first.quoted} is not supported: only scalar models are, with continuous and binary "
                "variables (GAMS Convert makes a model scalar)"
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
        goal = self._variable(phrases[sense]).name
        equations = []
        for name in self.models[solve[1].value]:
            if name.value not in self.equations:
                raise name.error(f"the equation {name.quoted} is never defined")
            equations += [equation] if (equation := self.equations[name.value]) else []
        used = {goal, *variables_of(equation.polynomial for equation in equations)}
        bounds = [
            c
            for variable in self.variables.values()
            if variable.name in used
            for c in variable.constraints(kind.value in _RELAXED_TYPES)
        ]
        return _without_objective_variable(_SENSES[sense], goal, equations, bounds)

    def _declare(self, tokens: list[Token], kind: str | None) -> None:
        for token in _listed(tokens, self.variables):
            variable = self.variables.setdefault(token.value, _Variable(token.text))
            variable.kind = kind or variable.kind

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
        left = self._polynomial(parser)
        relation = parser.expect("relation", "=E=, =L= or =G=").value
        right = self._polynomial(parser)
        parser.expect("end", "';'")
        self.equations[name.value] = constraint(left, relation, right) if relation else None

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
        value = self._polynomial(parser)
        parser.expect("end", "';'")
        if value.degree:
            raise assignment[4].error("a bound must be a number")
        return value.constant

    def _polynomial(self, parser: CallParser) -> Polynomial:
        first, term = parser.token, parser.expression()
        if not self.terms.is_polynomial(term):
            raise first.error("not a polynomial")
        return self.terms.polynomial(term)

    def _parser(self, statement: list[Token], start: int) -> CallParser:
        tokens = statement[start:]
        if not tokens:
            raise statement[-1].error("an expression must follow")
        for index, token in enumerate(tokens):
            if (
                index
                and token.kind in ("word", "number", "(")
                and tokens[index - 1].kind in ("name", "number", ")")
            ):
                raise token.error(f"an operator or ';' is missing before {token.quoted}")
            if token.kind != "word":
                continue
            if index + 1 == len(tokens) or tokens[index + 1].kind != "(" or token.value in self.variables:
                tokens[index] = token.recast("name", self._variable(token).name)
            elif token.value in ("sqr", "power"):
                tokens[index] = token.recast("function", token.value)
            else:
                raise token.error(advice.function(token.text))
        return CallParser(tokens, self.terms)

    def _variable(self, token: Token) -> _Variable:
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
            if token.value in _DEFAULT_BOUNDS or token.value in ("variables", "equations", "integer"):
                raise token.error(f"';' is missing before {token.quoted}")
            names.append(token)
        elif token.kind != "," and token.kind != "text" and token.value in known:
            raise token.error(
                f"put a comma before {token.quoted}, or quotes round it if it is an explanation"
            )
    return names


def _without_objective_variable(
    sense: Sense, goal: str, equations: list[Constraint], bounds: list[Constraint]
) -> Problem:
    """Solve for the objective variable if just one equation has it, in a linear term of its own."""
    objective = Polynomial.variable(goal)
    holders = [equation for equation in equations if goal in equation.polynomial.variables]
    if len(holders) == 1 and holders[0].relation == "=":
        slope = holders[0].polynomial.coefficient(((goal, 1),))
        rest = holders[0].polynomial - objective * slope
        if goal not in rest.variables:
            objective = rest / -slope
            equations = [equation for equation in equations if equation is not holders[0]]
            bounds = [Constraint(c.polynomial.substitute({goal: objective}), c.relation) for c in bounds]
    return Problem(sense, objective, (*equations, *bounds))
