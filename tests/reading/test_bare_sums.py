"""Without its backslash, sum_cyc before a brace is a factor, as any other name."""

import pytest

from certify.problem.errors import InputError
from certify.reading.text import parse_problem


@pytest.mark.parametrize(
    ("text", "name"),
    [("sum_cyc{x}", "sum_cyc"), ("sum_{cyc} {x}", "sum_cyc"), (r"prod_sym\frac{x}{2}", "prod_sym")],
)
def test_it_is_a_variable_among_polynomials(text, name):
    assert set(parse_problem(f"minimize {text}").variables) == {name, "x"}


def test_it_is_refused_among_fractions():
    with pytest.raises(InputError, match="not a sum"):
        parse_problem("prove sum_cyc{a/(b + c)} >= 3/2")


@pytest.mark.parametrize("text", [r"\sum_{cyc}{x^2*y}", r"\sum_cyc{x^2*y}", "sum_cyc(x^2*y)"])
def test_the_other_spellings_are_sums(text):
    assert parse_problem(f"minimize {text}").objective == parse_problem("minimize x^2*y + y^2*x").objective
