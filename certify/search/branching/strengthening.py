"""Rows that follow from a model's rows, and make its linear programs tighter."""

from collections import Counter

from flint import fmpq

from ...problem.polynomial import Polynomial, monomial_degree
from .facts import CONSTANT, DENIAL, Row, Steps, as_written
from .form import Form, whole_part

_NEW_COLUMNS = 300
"""For products of equations with variables."""
_MAX_WHOLE = 10**7


def rounded(form: Form, row: Row, depth: int) -> list[Row]:
    """Each side of a row in integers, with its constant rounded. Nothing if that gains nothing."""
    if not (found := whole_part(form, row.terms)) or max(map(abs, found[1].values())) > _MAX_WHOLE:
        return []
    (step, terms), rows = found, []
    level = row.terms.get(CONSTANT, fmpq(0)) / step
    if level.q == 1 and row.relation != ">":
        return []
    for sign in (1, -1)[: 1 + (row.relation == "=")]:
        whole = {j: sign * c for j, c in terms.items()} | {CONSTANT: fmpq((sign * level).ceil() - 1)}
        steps: Steps = [["split", whole], ["leaf", [[step, DENIAL], [sign, row]]]]
        rows.append(Row(whole, ">=", depth, (as_written, steps)))
    return rows


def multiply_equations(form: Form) -> None:
    """Linear equations times variables: first where one product is missing, and then where none is."""
    done: set[tuple[Row, int]] = set()
    for most_missing in (1, 0):
        _multiply(form, most_missing, done)


def _multiply(form: Form, most_missing: int, done: set[tuple[Row, int]]) -> None:
    partners: dict[int, list[int]] = {}
    for monomial in form.monomials[:]:
        if monomial_degree(monomial) == 2:
            a, b = form.variable(monomial[0][0]), form.variable(monomial[-1][0])
            partners.setdefault(a, []).append(b)
            partners.setdefault(b, []).extend([a] * (a != b))
    limit = len(form.monomials) + _NEW_COLUMNS
    named = {name.equation for name in form.names.values()}
    for row in [row for row in form.rows if row not in named]:
        if (
            row.relation != "="
            or len(row.columns) < 2
            or any(monomial_degree(form.monomials[j]) > 1 for j in row.columns)
        ):
            continue
        for factor, count in Counter(k for j in row.columns for k in partners.get(j, ())).items():
            missing = len(row.columns) - count
            is_near = count >= 2 and missing <= most_missing and (not missing or len(form.monomials) < limit)
            if is_near and (row, factor) not in done:
                done.add((row, factor))
                monomial = form.monomials[factor]
                body = Polynomial(
                    {() if j == CONSTANT else form.monomials[j]: c for j, c in row.terms.items()}
                )
                form.add(body * Polynomial.term(monomial), "=", [[1, row, monomial]])
