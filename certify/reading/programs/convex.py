"""A cvxpy problem, read from its own expressions with every float taken exactly.

A convex or concave atom becomes a new unknown that bounds it. By the rules of disciplined convex
programming, that changes neither the optimum nor which values of the user's variables are feasible.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import cvxpy
import numpy as np
from flint import fmpq, fmpq_mat

from ...problem import limits
from ...problem.errors import InputError
from ...problem.polynomial import Polynomial
from ...problem.problem import Problem
from ...problem.program import MAX_UNKNOWNS, Matrix, Program, Requirement
from ...rationals import exact
from ..matrices import symmetric
from ..scanning import plain_names

Array = Any
_SELECTIONS = {
    *("index", "special_index", "reshape", "transpose", "Hstack", "Vstack", "Concatenate", "Promote"),
    *("broadcast_to", "upper_tri", "diag_vec", "diag_mat"),
}
"""Atoms whose entries are those of their arguments, or zero."""
_ATTRIBUTES = {"nonneg", "nonpos", "symmetric", "diag", "PSD", "NSD", "bounds"}
_MAX_ENTRIES = 2_000_000


@dataclass(frozen=True, slots=True)
class _Form:
    """A polynomial that numpy will not take for a sequence."""

    value: Polynomial

    def __add__(self, other: _Form) -> _Form:
        return _Form(self.value + other.value)

    def __mul__(self, other: _Form) -> _Form:
        return _Form(self.value * other.value) if self.value and other.value else _ZERO

    def __neg__(self) -> _Form:
        return _Form(-self.value)


_ZERO, _ONE = _Form(Polynomial()), _Form(Polynomial.of(1))


def _array(forms: Any) -> Array:
    return np.asarray(forms, dtype=object)


def _polynomials(forms: Any) -> list[Polynomial]:
    return [form.value for form in _array(forms).flat]


def _constant(value: Any) -> Array:
    if value is None:
        raise InputError("a parameter has no value")
    numbers = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
    if np.iscomplexobj(numbers) or not np.isfinite(numbers).all():
        raise InputError("the constants of a cvxpy problem must be real and finite")
    return _array([_Form(Polynomial.of(exact(x))) for x in numbers.flat]).reshape(numbers.shape)


def _unsupported(what: str) -> InputError:
    return InputError(
        f"cvxpy's {what} is not supported; find reads linear, quadratic, second-order and semidefinite parts"
    )


class _Reader:
    def __init__(self, variables: Sequence[Any]) -> None:
        limits.within(
            sum([v.size for v in variables]), 2 * MAX_UNKNOWNS, "the number of entries in the variables"
        )
        self.unknowns, self.requirements = list[str](), list[Requirement]()
        names = plain_names([variable.name() for variable in variables])
        self._spare = (f"t{k}" for k in count(1) if f"t{k}" not in names)
        self._known = {id(v): self._variable(v, name) for v, name in zip(variables, names, strict=True)}
        self.arrays = {v.name(): self._known[id(v)] for v in variables}
        self._alive = list(variables)

    def _unknown(self, name: str) -> _Form:
        self.unknowns.append(name)
        return _Form(Polynomial.variable(name))

    def nonnegative(self, forms: Any, relation: Any = ">=") -> None:
        self.requirements += [Problem("prove", form, relation=relation) for form in _polynomials(forms)]

    def semidefinite(self, forms: Array) -> None:
        if forms.ndim != 2:
            raise _unsupported("semidefinite constraint on a stack of matrices")
        self.requirements.append(symmetric([*map(_polynomials, forms)]))

    def arrow(self, corner: _Form, edge: Any, diagonal: _Form) -> None:
        """The squared length of the edge is at most corner * diagonal, and neither is negative."""
        entries = {(0, 0): corner.value}
        for k, form in enumerate(_polynomials(edge), 1):
            entries |= {(0, k): form, (k, k): diagonal.value}
        limits.within(
            order := 1 + _array(edge).size, limits.MAX_MATRIX_ORDER, "the length of a second-order cone"
        )
        self.requirements.append(Matrix(order, {place: form for place, form in entries.items() if form}))

    def _variable(self, variable: Any, name: str) -> Array:
        kinds = {
            key for key, value in variable.attributes.items() if value is not None and value is not False
        }
        if kinds - _ATTRIBUTES:
            raise _unsupported(f"attribute {min(kinds - _ATTRIBUTES)} of the variable {variable.name()}")
        forms = np.full(variable.shape, _ZERO, dtype=object)
        for place in np.ndindex(variable.shape):
            if kinds & {"symmetric", "PSD", "NSD", "diag"} and place[-2] > place[-1]:
                forms[place] = forms[(*place[:-2], place[-1], place[-2])]
            elif "diag" not in kinds or place[-2] == place[-1]:
                forms[place] = self._unknown("_".join([name, *map(str, place)]))
        for kind in sorted(kinds & {"nonneg", "nonpos", "PSD", "NSD"}):
            signed = forms if kind in ("nonneg", "PSD") else -forms
            (self.semidefinite if "SD" in kind else self.nonnegative)(signed)
        for end, sign in zip(variable.attributes.get("bounds") or (), (1, -1), strict=False):
            if isinstance(end, cvxpy.Expression):
                raise _unsupported("expression as a bound on a variable")
            for form, x in zip(forms.flat, np.broadcast_to(end, forms.shape).flat, strict=True):
                if x is not None and x != -sign * np.inf:
                    self.nonnegative(_Form((form.value - _constant(x).item().value) * sign))
        return forms

    def forms(self, expression: Any) -> Array:
        if id(expression) not in self._known:
            limits.within(expression.size, _MAX_ENTRIES, "the number of entries in an expression")
            if isinstance(expression, cvxpy.Constant | cvxpy.Parameter):
                found = _constant(expression.value)
            else:
                arguments = [*map(self.forms, expression.args)]
                found = self._affine(expression, arguments)
                found = self._bounded(expression, arguments) if found is None else found
            self._known[id(expression)] = _array(found).reshape(expression.shape)
            self._alive.append(expression)
        return self._known[id(expression)]

    def _affine(self, atom: Any, arguments: list[Array]) -> Array:
        kind, first, last = type(atom).__name__, arguments[0], arguments[-1]
        if kind in _SELECTIONS:
            starts = np.cumsum([1, *(a.size for a in arguments)])
            numbered = [
                start + np.arange(a.size, dtype=float).reshape(a.shape)
                for a, start in zip(arguments, starts, strict=False)
            ]
            chosen = atom.numeric(numbered)
            pool = np.concatenate([[_ZERO], *(a.ravel() for a in arguments)])
            return pool[np.asarray(chosen.toarray() if hasattr(chosen, "toarray") else chosen).astype(int)]
        match kind:
            case "AddExpression":
                return sum(arguments[1:], first)
            case "NegExpression":
                return -first
            case "multiply":
                return first * last
            case "MulExpression":
                return first @ last if first.ndim and last.ndim else first * last
            case "DivExpression" if all(_polynomials(last)):
                return first * _array(
                    [_Form(Polynomial.of(1 / p.constant)) for p in _polynomials(last)]
                ).reshape(last.shape)
            case "Sum":
                return first.sum(axis=atom.axis)
            case "Trace" | "trace" if first.ndim == 2:
                return first.diagonal().sum()
            case "kron":
                return np.kron(first, last)
            case "psd_wrap" | "symmetric_wrap" | "conj":
                return first
        return None

    def _bounded(self, atom: Any, arguments: list[Array]) -> Array:
        kind, first = type(atom).__name__.removesuffix("Approx"), arguments[0]
        if atom.is_constant():
            raise _unsupported(f"{kind} of constants")
        bounds = _array([self._unknown(next(self._spare)) for _ in range(atom.size)])
        power = getattr(atom, "p", None)
        power = getattr(power, "value", power)
        axis = getattr(atom, "axis", None)
        if kind in ("abs", "maximum", "minimum", "power", "Power"):
            groups = np.stack([np.broadcast_to(a, atom.shape).ravel() for a in arguments], axis=1)
        elif axis is None or isinstance(axis, int):
            groups = (first if axis is None else np.moveaxis(first, axis, -1)).reshape(atom.size, -1)
        else:
            raise _unsupported(f"{kind} along several axes")
        for bound, group in zip(bounds, groups, strict=True):
            if kind in ("max", "maximum", "abs", "norm_inf"):
                self.nonnegative(
                    [bound + -x for x in [*group, *(-group if kind in ("abs", "norm_inf") else ())]]
                )
            elif kind in ("min", "minimum"):
                self.nonnegative([x + -bound for x in group])
            elif kind == "norm1":
                sizes = _array([self._unknown(next(self._spare)) for _ in group])
                self.nonnegative([*(sizes + group), *(sizes + -group), bound + -sizes.sum()])
            elif kind in ("Pnorm", "power", "Power") and power == 2:
                self.arrow(bound, group, bound if kind == "Pnorm" else _ONE)
            elif kind == "quad_over_lin":
                self.arrow(bound, group, arguments[1].item())
            elif kind == "QuadForm":
                self._quadratic(bound, group, arguments[1], atom.is_convex())
            elif kind == "lambda_max" and first.ndim == 2:
                self.semidefinite(
                    np.where(np.eye(len(first), dtype=bool), _array(bound), _array(_ZERO)) + -first
                )
            else:
                raise _unsupported(kind if power is None else f"{kind} with p = {power}")
        return bounds

    def _quadratic(self, bound: _Form, x: Array, matrix: Array, is_convex: bool) -> None:
        """By Schur's complement, which needs the matrix to be semidefinite exactly."""
        half = _array(_Form(Polynomial.of(fmpq(1 if is_convex else -1, 2))))
        matrix = (matrix + matrix.T) * half
        if any(p.degree for p in _polynomials(matrix)):
            raise _unsupported("quad_form with a variable matrix")
        negated = fmpq_mat([[-p.constant for p in _polynomials(row)] for row in matrix])
        if any(coefficient < 0 for coefficient in negated.charpoly().coeffs()):
            raise InputError(
                "with its floats taken exactly, the matrix of a quad_form is indefinite; use sum_squares"
            )
        edge, corner = (matrix @ x)[:, None], _array([[bound if is_convex else -bound]])
        self.semidefinite(np.block([[corner, edge.T], [edge, matrix]]))

    def constraint(self, constraint: Any) -> None:
        kind = type(constraint).__name__
        if kind not in ("Inequality", "Equality", "Zero", "NonNeg", "NonPos", "PSD", "SOC"):
            raise _unsupported(f"constraint {kind}")
        first, *rest = map(self.forms, constraint.args)
        if kind == "PSD":
            self.semidefinite((first + np.swapaxes(first, -1, -2)) * _array(_Form(Polynomial.of(fmpq(1, 2)))))
        elif kind == "SOC":
            cones = rest[0].T if constraint.axis == 0 else rest[0]
            for bound, edge in zip(first.flat, cones.reshape(first.size, -1), strict=True):
                self.arrow(bound, edge, bound)
        else:
            slack = rest[0] + _array(-first) if rest else -first if kind == "NonPos" else first
            self.nonnegative(slack, "=" if kind in ("Equality", "Zero") else ">=")


def convex_program(problem: Any) -> Program:
    if not isinstance(problem, cvxpy.Problem):
        raise InputError(f"expected a cvxpy Problem, not {type(problem).__name__}")
    if not problem.is_dcp():
        raise InputError("the cvxpy problem does not follow the rules of disciplined convex programming")
    reader = _Reader(problem.variables())
    objective = reader.forms(problem.objective.args[0]).item().value
    for constraint in problem.constraints:
        reader.constraint(constraint)
    sense: Any = "maximize" if isinstance(problem.objective, cvxpy.Maximize) else "minimize"
    arrays = {name: (forms.shape, _polynomials(forms)) for name, forms in reader.arrays.items()}
    return Program(
        tuple(reader.unknowns), tuple(reader.requirements), sense, objective, {}, str(problem), arrays
    )
