import pytest
from flint import fmpz

from certify.problem import limits
from certify.problem.errors import LimitError
from certify.problem.polynomial import Polynomial
from certify.reading.printing import pop_text
from certify.reading.text import parse_polynomial, parse_problem

TOO_LARGE = {
    "degree": "x^99999999999",
    "degree of a product": "x^9999*y^9999",
    "degree of a bracket": "(x + 1)^" + "9" * 5000,
    "terms": "(a+b+c+d+e+f+g+h)^400",
    "terms after a large part": "(a+b+c+d+e+f+g+h)^20 * (a+b+c+d+e+f+g+h)^20",
    "terms of many small factors": "*".join(f"(x{i} + 1)" for i in range(60)),
    "terms in all": " + ".join(["(a+b+c+d+e+f+g+h)^19"] * 50),
    "tower": "9^(9^(9^9))",
    "exponent notation": "1e99999999999",
    "many long numbers": " + ".join(["2^16000000"] * 100),
    "coefficients": "(x + 10^9999)^9999",
    "brackets": "(" * 20_000 + "x" + ")" * 20_000,
    "powers": "1^(" * 20_000 + "1",
    "fractions": r"\frac{" * 20_000,
    "length of a sum": "sum(x_i for i in 1..10^9)",
    "sums in a sum": "sum(sum(x_i*x_j for i in 1..40000) for j in 1..40000)",
    "long terms of a sum": r"\sum_{i=1}^{40000} (x_i - 1)^2",
    "permutations": "sum_sym(a + b + c + d + e + f + g + h + k)",
    "a tower of functions": "exp(exp(exp(100)))",
    "a tiny constant": "exp(-10^9)",
    "functions": "sqrt(" * 2_000 + "x" + ")" * 2_000,
    "functions without brackets": r"\sin " * 2_000 + "x",
    "bars": "|" * 2_000 + "x" + "|" * 2_000,
    "sum signs": r"\sum_{cyc} " * 2_000 + "a*b",
    "sum calls": "sum(" * 300 + "x" + " for i in 1..1)" * 300,
    "subscripts": "let n = 1; " + "x_{0*" * 2_000 + "n" + "}" * 2_000,
    "negations": "not " * 2_000 + "x > 0",
    "formulas": "(" * 2_000 + "x > 0" + ")" * 2_000,
    "implications": "x > 0 implies " * 2_000 + "x > 0",
    "a let that is used often": "let f = (a+b+c+d+e+g+h+k)^19; " + " + ".join(["f"] * 50),
    "finite set": "x s.t. x in {" + "0, " * 20_000 + "1}",
}


@pytest.mark.parametrize("case", TOO_LARGE)
def test_too_large(case):
    with pytest.raises(LimitError, match=r"line 1, column \d+: .*the limit is"):
        parse_problem(TOO_LARGE[case])


def test_nesting_up_to_the_limit():
    text = "(1 + x*" * limits.MAX_NESTING + "1" + ")" * limits.MAX_NESTING
    assert parse_polynomial(text) == Polynomial.sum(Polynomial.variable("x") ** k for k in range(201))


def test_numbers_longer_than_python_converts():
    polynomial = parse_polynomial("9" * 5000 + "*x + 0." + "0" * 4999 + "1")
    assert (
        polynomial == Polynomial.variable("x") * (fmpz(10) ** 5000 - 1) + Polynomial.of(1) / fmpz(10) ** 5000
    )
    assert parse_polynomial(str(polynomial)) == polynomial


def test_many_variables():
    chain = " + ".join(f"100*(x{i + 1} - x{i}^2)^2 + (1 - x{i})^2" for i in range(999))
    polynomial = parse_polynomial(chain)
    assert (len(polynomial.variables), len(polynomial), polynomial.constant) == (1000, 3998, 999)


def test_a_let_that_is_used_twice_is_not_copied():
    lets = "".join(f"let u{k + 1} = sin(u{k}) + cos(u{k})\n" for k in range(300))
    problem = parse_problem(f"{lets}minimize u300")
    assert len(problem.statement.nodes) == 901
    assert len(pop_text(problem)) < 100 * 300 and parse_problem(pop_text(problem)) == problem


def test_a_deep_graph_is_shown_within_the_limit_on_nesting():
    problem = parse_problem("".join(f"let u{k + 1} = sqrt(1 + u{k})\n" for k in range(500)) + "u500")
    assert parse_problem(pop_text(problem)) == problem


def test_a_long_run_of_signs():
    assert parse_polynomial("-" * 20_001 + "1") == -1
