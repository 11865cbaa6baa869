"""SMT-LIB 2 scripts in quantifier-free arithmetic, read as the claim that the assertions have no solution."""

import re
from collections.abc import Generator
from dataclasses import dataclass
from functools import reduce
from itertools import combinations, pairwise

from ...problem import limits
from ...problem.errors import InputError
from ...problem.expression import Node, leaf
from ...problem.problem import Problem
from ..assembly import assemble
from ..terms import Terms, variable
from ..tokens import Source, quote
from .model import Names
from .smtlib_logic import TRUE, Formula, Logic, relation
from .smtlib_syntax import Form, commands

MAX_EXTRA_STEPS = 100_000
"""Terms from writing out `define-fun` and `distinct`, beyond one for each character of the file."""

_NUMBER = re.compile(r"-?[0-9]++(?:\.[0-9]*+)?")
_IDLE = re.compile(r"set-(?:logic|info|option)|get-[a-z-]++|echo")
_SORTS = ("Real", "Int", "Bool")

_Value = Node | Formula
_Steps = Generator["_Steps", _Value, _Value]
"""It yields what it needs and is sent the value, since `let` nests deeper than Python's stack."""
_Bound = dict[str, list[_Value]]


@dataclass
class _Function:
    parameters: list[tuple[str, str]]
    sort: str
    body: Form


def parse_smtlib(text: str, label: str = "") -> Problem:
    source = Source(text, label)
    script = _Script(source)
    try:
        for command in commands(source):
            if not script.run(command):
                break
        if not script.is_checked:
            raise source.error(
                len(text.rstrip()), "the script has no (check-sat); it may have been cut short"
            )
        claim = Node(">=", leaf(0), leaf(1))
        return assemble(script.terms, "prove", claim, script.logic.constraints, script.integers)
    except InputError as error:
        is_placed = str(error).endswith(" ^")
        raise error if is_placed else source.error(script.offset, str(error), type(error)) from None


class _Script:
    def __init__(self, source: Source) -> None:
        self.terms, self._names = Terms(len(source.text)), Names()
        self.logic = Logic(self.terms, self._names)
        self.integers: list[str] = []
        self.is_checked = False
        self.offset = 0
        self._symbols: dict[str, _Value | _Function] = {"true": TRUE, "false": ~TRUE}
        self._used: set[Node] = set()
        self._calls: dict[tuple[str, tuple[_Value, ...]], _Value] = {}
        self._steps, self._most_steps = 0, len(source.text) + MAX_EXTRA_STEPS

    def run(self, command: Form) -> bool:
        """False at `exit`."""
        self.offset = command.start
        name, arguments = command.items[0].text if command.items else "", command.items[1:]
        if name == "exit" or _IDLE.fullmatch(name):
            return name != "exit"
        if self.is_checked:
            raise InputError("the script goes on after (check-sat); keep the one question to certify")
        match name, arguments:
            case "check-sat", []:
                self.is_checked = True
            case "assert", [term]:
                self.logic.constraints.append(self._formula(self._evaluate(term)).true)
            case ("declare-const", [symbol, sort]) | ("declare-fun", [symbol, Form("list", items=[]), sort]):
                self._declare(symbol, self._sort(sort))
            case ("define-const", [symbol, sort, body]) | (
                "define-fun",
                [symbol, Form("list", items=[]), sort, body],
            ):
                self._define(symbol, self._of_sort(self._evaluate(body), self._sort(sort)))
            case "define-fun", [symbol, parameters, sort, body]:
                sorted_names = [(key, self._sort(kind)) for key, kind in self._pairs(parameters)]
                self._define(symbol, _Function(sorted_names, self._sort(sort), body))
            case "declare-fun", _:
                raise InputError("functions with arguments must be defined; only constants may be declared")
            case _:
                raise InputError(f"the command {quote(name)} is not supported, or not with these arguments")
        return True

    def _sort(self, form: Form) -> str:
        if form.text not in _SORTS or not form.is_symbol:
            self.offset = form.start
            raise InputError("only the sorts Real, Int and Bool are supported")
        return form.text

    def _declare(self, symbol: Form, sort: str) -> None:
        name = self._names.fresh(symbol.text)
        self._define(symbol, self.logic.boolean(name) if sort == "Bool" else variable(name))
        self.integers += [name] * (sort == "Int")

    def _define(self, symbol: Form, meaning: _Value | _Function) -> None:
        self.offset = symbol.start
        if not symbol.is_symbol or symbol.text in self._symbols:
            raise InputError("expected a name that is not yet in use")
        self._symbols[symbol.text] = meaning

    def _pairs(self, form: Form) -> list[tuple[str, Form]]:
        pairs = [
            (p.items[0].text, p.items[1]) for p in form.items if len(p.items) == 2 and p.items[0].is_symbol
        ]
        if not pairs or len(dict(pairs)) < len(form.items):
            self.offset = form.start
            raise InputError("expected a list of pairs, each with a name of its own")
        return pairs

    def _evaluate(self, form: Form) -> _Value:
        stack = [self._term(form, {}, frozenset())]
        value: _Value | None = None
        while stack:
            try:
                stack.append(stack[-1].send(value))  # type: ignore[arg-type]
                value = None
            except StopIteration as stop:
                stack.pop()
                value = stop.value
        assert value is not None
        return value

    def _spend(self, steps: int) -> None:
        self._steps += steps
        limits.within(self._steps, self._most_steps, "the number of terms from writing out definitions")

    def _term(self, form: Form, bound: _Bound, callers: frozenset[str]) -> _Steps:
        self._spend(10 if callers else 1)
        self.offset = form.start
        if form.kind != "list":
            return self._atom(form, bound)
        if len(form.items) < 2 or not form.items[0].is_symbol:
            raise InputError("expected the name of a function, and its arguments")
        name, arguments = form.items[0].text, form.items[1:]
        if name in ("forall", "exists", "match", "as", "_"):
            raise InputError(f"{quote(name)} is not supported")
        if name == "!":
            return (yield self._term(arguments[0], bound, callers))
        is_let = name == "let" and len(arguments) == 2
        pairs = self._pairs(arguments[0]) if is_let else [("", argument) for argument in arguments]
        values = []
        for _, argument in pairs:
            values.append((yield self._term(argument, bound, callers)))
        self.offset = form.start
        if is_let:
            for (key, _), value in zip(pairs, values, strict=True):
                bound.setdefault(key, []).append(value)
            result = yield self._term(arguments[1], bound, callers)
            for key, _ in pairs:
                bound[key].pop()
            return result
        if not isinstance(function := self._symbols.get(name), _Function):
            return self._operate(name, values)
        if name in callers or len(values) != len(function.parameters):
            raise InputError(f"{quote(name)} calls itself, or has the wrong number of arguments")
        limits.within(len(callers), limits.MAX_NESTING, "the depth of calls")
        if (call := (name, tuple(values))) not in self._calls:
            given = {
                key: [self._of_sort(v, sort)]
                for (key, sort), v in zip(function.parameters, values, strict=True)
            }
            self._calls[call] = self._of_sort(
                (yield self._term(function.body, given, callers | {name})), function.sort
            )
        return self._once_more(self._calls[call])

    def _atom(self, form: Form, bound: _Bound) -> _Value:
        if form.is_symbol:
            meaning = bound[form.text][-1] if bound.get(form.text) else self._symbols.get(form.text)
            if isinstance(meaning, Node | Formula):
                return self._once_more(meaning)
        if form.kind != "word" or not _NUMBER.fullmatch(form.text):
            raise InputError(f"{quote(form.text)} is no decimal number, and is not declared as a constant")
        return leaf(self.terms.expansion.numeral(form.text))

    def _once_more(self, value: _Value) -> _Value:
        if isinstance(value, Node):
            return value
        if value.true in self._used:
            return self.logic.shared(value)
        self._used.add(value.true)
        return value

    def _of_sort(self, value: _Value, sort: str) -> _Value:
        return self._formula(value) if sort == "Bool" else self._number(value)

    def _formula(self, value: _Value) -> Formula:
        if isinstance(value, Node):
            raise InputError("expected a formula, found a number")
        return value

    def _number(self, value: _Value) -> Node:
        if not isinstance(value, Node):
            raise InputError("expected a number, found a formula")
        return value

    def _operate(self, name: str, values: list[_Value]) -> _Value:
        logic, count = self.logic, len(values)
        if name in ("=", "distinct") and count > 1:
            self._spend(0 if name == "=" else 2 * count * (count - 2))
            equations = [
                self._equal(*pair) for pair in (pairwise(values) if name == "=" else combinations(values, 2))
            ]
            return logic.all_of(equations if name == "=" else [~equation for equation in equations])
        if name == "ite" and count == 3:
            condition, then, otherwise = self._formula(values[0]), values[1], values[2]
            if isinstance(then, Node):
                return logic.choice(condition, then, self._number(otherwise))
            return logic.either(condition, then, self._formula(otherwise))
        if name in ("and", "or") or (name == "not" and count == 1) or (name in ("=>", "xor") and count > 1):
            *first, last = parts = [self._formula(value) for value in values]
            if name in ("and", "or"):
                return logic.all_of(parts) if name == "and" else logic.any_of(parts)
            if name == "xor":
                return reduce(lambda left, right: ~logic.same(left, right), parts)
            return ~last if name == "not" else logic.any_of([*[~part for part in first], last])
        is_unary = name in ("abs", "to_real") and count == 1
        if name in ("+", "-", "*") or is_unary or (name in ("/", "<", "<=", ">", ">=") and count > 1):
            return self._arithmetic(name, [self._number(value) for value in values])
        raise InputError(f"{quote(name)} is not supported, or not with {count} argument{'s' * (count > 1)}")

    def _equal(self, left: _Value, right: _Value) -> Formula:
        if isinstance(left, Node):
            return relation("=", left, self._number(right))
        return self.logic.same(left, self._formula(right))

    def _arithmetic(self, name: str, nodes: list[Node]) -> _Value:
        terms, first = self.terms, nodes[0]
        match name:
            case "+":
                return terms.sum(terms.loose(nodes))
            case "-" if len(nodes) == 1:
                return terms.negative(first)
            case "-":
                return terms.sum(terms.loose([first, *map(terms.negative, nodes[1:])]))
            case "*":
                return terms.folded(terms.product(nodes))
            case "/":
                return reduce(self.logic.quotient, nodes)
            case "abs":
                return terms.apply("abs", first)
            case "to_real":
                return first
        return self.logic.all_of([relation(name, *pair) for pair in pairwise(nodes)])
