"""Polynomial problems in the JSON format of the POEMA database."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flint import fmpq

from ...problem import limits
from ...problem.errors import InputError
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint, Problem, Sense
from ..assembly import constraint
from ..expansion import Expansion, variable_exponent
from ..expressions import monomial_of
from ..scanning import plain_names
from ..tokens import Source

_SENSES: dict[str, Sense] = {"inf": "minimize", "sup": "maximize"}
_SETS = {">=0": ">=", "<=0": "<=", "=0": "=", "==0": "=", ">0": ">", "<0": "<"}
_REAL_TYPES = ("real", "r", "continuous", "float64")


def parse_poema(text: str, label: str = "") -> Problem:
    source = Source(text, label)
    try:
        with _at(label or "the text"):
            # Numbers go straight from their digits to rationals, never through a float.
            numeral = Expansion().numeral
            return _problem(
                json.loads(text, parse_int=numeral, parse_float=numeral, object_pairs_hook=_object)
            )
    except json.JSONDecodeError as error:
        raise source.error(error.pos, f"not valid JSON: {error.msg}") from None
    except RecursionError:
        raise source.error(0, "the JSON is nested too deeply") from None


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


def _require(condition: object, cause: str) -> None:
    if not condition:
        raise InputError(cause)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = {key.lower(): value for key, value in pairs}
    _require(len(data) == len(pairs), "an object has the same key twice")
    return data


def _field(data: Any, key: str, kind: type = object) -> Any:
    _require(isinstance(data, dict) and key in data, f'expected an object with the key "{key}"')
    _require(isinstance(data[key], kind), f'"{key}" must be a {kind.__name__}')
    return data[key]


def _word(value: Any) -> str:
    return "".join(value.lower().split()) if isinstance(value, str) else ""


def _problem(data: Any) -> Problem:
    _require(
        not (isinstance(data, dict) and data.get("format") == "certify-certificate"),
        "this is a certificate, not a problem; check it with 'certify verify'",
    )
    _require(isinstance(data, dict) and "type" in data, 'not a POEMA problem: it has no "type"')
    kinds = data["type"] if isinstance(data["type"], list) else [data["type"]]
    _require(
        list(map(_word, kinds)) == ["polynomial"], 'only POEMA problems of type "polynomial" are supported'
    )
    spellings = _field(data, "variables", list)
    _require(all(isinstance(name, str) for name in spellings), '"variables" must list names')
    names = plain_names(spellings)
    _require(data.get("nvar", len(names)) == len(names), '"nvar" is not the number of "variables"')
    types = data.get("vartypes", [])
    real = all(_word(kind) in _REAL_TYPES for kind in (types if isinstance(types, list) else [types]))
    _require(real, 'only real variables are supported; state other "vartypes" as constraints')
    objective = _field(data, "objective")
    with _at("objective"):
        sense = _word(_field(objective, "set"))
        _require(sense in _SENSES, '"set" must be "inf" or "sup"')
        polynomial = _polynomial(_field(objective, "polynomial"), names)
    misspelt = "constraints" not in data and any(key.startswith("con") for key in data)
    _require(not misspelt, 'there is no "constraints" key, but one like it')
    constraints = []
    for number, entry in enumerate(_field(data, "constraints", list) if "constraints" in data else [], 1):
        with _at(f"constraint {number}"):
            constraints += _constraints(_field(entry, "set"), _polynomial(_field(entry, "polynomial"), names))
    return Problem(_SENSES[sense], polynomial, tuple(constraints))


def _constraints(allowed: Any, polynomial: Polynomial) -> list[Constraint]:
    if _word(allowed) in _SETS:
        return [constraint(polynomial, _SETS[_word(allowed)], Polynomial())]
    is_interval = (
        isinstance(allowed, list) and len(allowed) == 2 and all(isinstance(a, fmpq) for a in allowed)
    )
    _require(is_interval, '"set" must be ">=0", "<=0", "=0" or an interval [a, b]')
    return [Constraint(polynomial - allowed[0]), Constraint(-polynomial + allowed[1])]


def _polynomial(data: Any, names: list[str]) -> Polynomial:
    terms = _field(data, "terms", list)
    kind = data.get("coeftype", "")
    _require(isinstance(kind, str) and "mod" not in kind.lower(), "modular coefficients are not supported")
    _require(data.get("nterm", len(terms)) == len(terms), '"nterm" is not the number of "terms"')
    limits.within(len(terms), limits.MAX_TERMS, "the number of terms")
    parts = []
    for number, term in enumerate(terms, 1):
        with _at(f"term {number}"):
            parts.append(_term(term, names))
    return Polynomial.sum(parts)


def _term(term: Any, names: list[str]) -> Polynomial:
    shape = "expected [coefficient, exponents, variable indices], all of them numbers"
    _require(isinstance(term, list) and 1 <= len(term) <= 3 and isinstance(term[0], fmpq), shape)
    _require(all(isinstance(row, list) and all(isinstance(e, fmpq) for e in row) for row in term[1:]), shape)
    if len(term) == 1:
        return Polynomial.of(term[0])
    if len(term) == 3:
        valid = all(index.q == 1 and 1 <= index <= len(names) for index in term[2])
        _require(valid, f"variable indices run from 1 to {len(names)}")
        names = [names[int(index.p) - 1] for index in term[2]]
    _require(len(term[1]) == len(names), "there must be one exponent for each variable")
    powers = [(name, variable_exponent(e)) for name, e in zip(names, term[1], strict=True) if e]
    return Polynomial.term(monomial_of(powers), term[0])
