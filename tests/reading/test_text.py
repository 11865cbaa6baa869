import re

import pytest
from flint import fmpq

from certify.problem.errors import InputError
from certify.problem.polynomial import Polynomial
from certify.problem.problem import Constraint, Problem
from certify.reading.printing import pop_text
from certify.reading.text import parse_polynomial, parse_problem

x, y = map(Polynomial.variable, "xy")


def test_a_whole_problem():
    text = "# title\nmaximize 1.05*x^2 - (y - 1)^2/3\nsubject to\n  -1 <= x < 1 # range\n  x*y == 1/2\n"
    constraints = Constraint(x + 1), Constraint(1 - x, ">"), Constraint(x * y - fmpq(1, 2), "=")
    assert parse_problem(text) == Problem("maximize", x**2 * fmpq(21, 20) - (y - 1) ** 2 / 3, constraints)


@pytest.mark.parametrize("relation", [">=", ">", "=", "<=", "<"])
@pytest.mark.parametrize("keyword", ["", "prove ", "Prove that ", "SHOW: "])
def test_a_claim_keeps_its_sides_and_relation(keyword, relation):
    assert parse_problem(f"{keyword}-x^2 {relation} y") == Problem("prove", -(x**2), (), relation, y)


POLYNOMIALS = {
    "-x^2": "-x^2",
    "-2^2": "-4",
    "x*-y - -1": "-x*y + 1",
    "2^-2*x": "1/4*x",
    "1/-2*x*y": "-1/2*x*y",
    "x/2/3*y": "1/6*x*y",
    "2*x*y^2*x": "2*x^2*y^2",
    "2*x*y**2": "2*x*y^2",
    "2 * x_1**3 * y * x_1 ** 2": "2*x_1^5*y",
    "2*x*y ^2": "2*x*y^2",
    "2*x*y\n^2": "2*x*y^2",
    "2*x*y[1]*y_{2}": "2*x*y_1*y_2",
    "2^(3^2) + (2^3)^2*x": "64*x + 512",
    "x^0 + x^2.0 + x^(4/2)": "2*x^2 + 1",
    "(-1)^99999999999": "-1",
    "2(x-1)(x-3)": "2*x^2 - 8*x + 6",
    "x(x+1)": "x^2 + x",
    "x^2y + x^23": "x^23 + x^2*y",
    "1/2 x + (1/2)y": "1/2*x + 1/2*y",
    "2e1 + .5E-1x + 3.": "1/20*x + 23",
    "e^2 + 2e - 1": "e^2 + 2*e - 1",
    "1e-3*e": "1/1000*e",
    "E*I + N": "E*I + N",
    "x² − 2·x×y⁴ + ½": "-2*x*y^4 + x^2 + 1/2",
    "𝑥₁₂² – 𝛼 + µ": "x_12^2 - α + μ",
    "x²₁ + x^2_1 + x^{2}_{1}": "3*x_1^2",
    "x[1] + x_1 + x_{1} + x₁ + x[1, 2] + x[1][2]": "4*x_1 + 2*x_1_2",
    r"$\tfrac{x+1}{2}\cdot\left(y\right)^{2} - \frac12$": "1/2*x*y^2 + 1/2*y^2 - 1/2",
    r"\alpha_1\beta + \phi - \varphi": "α_1*β - varphi + φ",
    r"x^2\frac{1}{2} + \mathit{xy}": "1/2*x^2 + xy",
    "x^2 + 2xy^2 + y": "2*x*y^2 + x^2 + y",
    "(1 - xy)^2 + y^2": "x^2*y^2 - 2*x*y + y^2 + 1",
    "ab + bc + ca": "a*b + a*c + b*c",
    "x1x2 + x_3x_4": "x1*x2 + x_3*x_4",
    "m^2 + 2mn + n^2": "m^2 + 2*m*n + n^2",
    "vx^2 + vy^2 - 2*vx*vy": "vx^2 - 2*vx*vy + vy^2",
    "rho*p0 + dx*x + ab*cd": "ab*cd + dx*x + p0*rho",
    "alpha^2 - 2alpha + objvar + v_max + x": "alpha^2 - 2*alpha + objvar + v_max + x",
    "x1 + x2 + x": "x + x1 + x2",
    "variables x, y, xy\nxy + yx": "x*y + xy",
    "variables: vx vy\n2vxvy": "2*vx*vy",
    "vars pi, min; min - pi": "min - pi",
}


@pytest.mark.parametrize("text", POLYNOMIALS)
def test_polynomial(text):
    assert str(parse_polynomial(text)) == POLYNOMIALS[text]


CONSTRAINTS = {
    "x >= 0, y =< 1; x ⩾ y and y == 2 && x > 1": "x >= 0|y <= 1|x - y >= 0|y = 2|x > 1",
    "x >= 0 & y >= 0": "x >= 0|y >= 0",
    "−1 ≤ x ≤ 1\n y ≥ 2": "x >= -1|x <= 1|y >= 2",
    "x, y >= 0": "x >= 0|y >= 0",
    "x, y in[0,1)": "x >= 0|x < 1|y >= 0|y < 1",
    r"x \in (-\infty, 2], y \in [1, +inf)": "x <= 2|y >= 1",
    r"x ∈ {0,1}, y \in \mathbb{R}, z in R": "x^2 - x = 0",
    "0 <= x; y <= 1": "x >= 0|y <= 1",
    "0 <= 2 x <= 1": "2*x >= 0|2*x <= 1",
    "x >= 0\n-x + y >= 0\n-1 <= y": "x >= 0|-x + y >= 0|y >= -1",
    "x\n- y\n>= 0": "x - y >= 0",
    "x <= 1\n   - y\n-y <= 2": "x + y <= 1|y >= -2",
    "x <= 1 -\ny": "x + y <= 1",
    "x <= (1\n- y)": "x + y <= 1",
    "x <= 1 \\\n- y.": "x + y <= 1",
    "st >= s + t": "s*t - s - t >= 0",
}


@pytest.mark.parametrize("text", CONSTRAINTS)
def test_constraints(text):
    problem = parse_problem(f"minimize x\nsubject to\n{text}")
    assert "|".join(map(str, problem.constraints)) == CONSTRAINTS[text]


@pytest.mark.parametrize(
    "text",
    [
        "MINIMISE: x^2\r\n  - y\r\n\r\nSubject To:\r\n\tx >= y",
        "min x^2 - y s.t. x >= y",
        "min\rx^2 - y\rst x >= y;",
        "x² − y, such that x ≥ y",
        "x^2 - y where x >= y",
        r"\begin{aligned} \min_{x,y \in \mathbb{R}} \quad & x^2 - y \\ \text{s.t.} & x \ge y \end{aligned}",
    ],
)
def test_keywords_and_layouts(text):
    assert parse_problem(text) == Problem("minimize", x**2 - y, (Constraint(x - y),))


PHRASED = {
    "a^2+b^2 >= 2ab for all a,b": "a^2 + b^2 >= 2*a*b",
    "m^2 >= mn for all real m, n with m = n": "m^2 >= m*n s.t. m = n",
    "for all a,b,c >= 0: a^3+b^3+c^3 >= 3abc": "a^3 + b^3 + c^3 >= 3*a*b*c s.t. a, b, c >= 0",
    "Prove that for every x such that x > 0: x >= y where y < 0": "x >= y s.t. x > 0; y < 0",
    r"x \ge 0, \quad \forall x \in [0, 1]": "x >= 0 s.t. 0 <= x <= 1",
    r"\min_{x \in [0,1]} x^3 - x": "x^3 - x s.t. 0 <= x <= 1",
    r"\min_{x in (0,1)} x": "x s.t. 0 < x < 1",
    r"\max_{x \in \{0,1\}} x y \text{ s.t. } y \le 1": "max x*y s.t. x^2 = x; y <= 1",
    "x.^2 - 2.*x + x.*y./2": "x^2 - 2*x + x*y/2",
    "x s.t. (x,y) in [0,1]^2": "x s.t. x, y in [0, 1]",
    r"x s.t. (x,y,z) \in [0,1]^{2} \times [2,3]": "x s.t. x, y in [0, 1]; z in [2, 3]",
    "x*y s.t. (x, y) in R^2": "x*y",
    "variables sqrt2, on; sqrt2 on": "variables sqrt2, on; on*sqrt2",
    "cost*signal*max1": "variables cost, signal, max1; cost*signal*max1",
}


@pytest.mark.parametrize("text", PHRASED)
def test_phrases(text):
    assert parse_problem(text) == parse_problem(PHRASED[text])


REFUSED = {
    "": "holds no problem",
    "minimize": "nothing follows",
    "My problem\nminimize x": "begin it with #",
    "minimize x\nmaximize y": "only one",
    "minimize x\n-1 <= x": "'subject to' is missing",
    "prove x >= 0\n-x <= 1": "'subject to' is missing",
    "minimize x\ny": "neither continues",
    "minimize x >= 0": "expression alone",
    "minimize x among reals": "unexpected word",
    "min x³−x on [−1,2]": "subject to x in [-1, 2]",
    "min x over x >= 0": "subject to x in [-1, 2]",
    "min t s.t. t >= x for all x in [0, 1]": "one constraint",
    "t >= 0 where t >= x for all x": "one constraint",
    "min x for all x >= 0": "an objective",
    "n^2 >= n for all integers": "for all integers n",
    "x^2 for all x": "an objective",
    "x^2 >= 0 for all": "'for all' goes once",
    "for all x >= 0, x^3 >= 0": "put a ':'",
    "a + b > 0 for all non-negative a, b": "for all a, b > 0",
    "x s.t. (x, y) in [0, 1]^3": "one variable for each factor",
    "x s.t. x in [0, 1]^2": "one variable for each factor",
    "Σ x_i^2": "write a sum as in",
    "sum(x_i^2)": "write a sum as in",
    **dict.fromkeys(
        [
            "x^2+y^2-sqrt2*x",
            "2*xsqrt3",
            "2*sinx",
            "exp1*x",
            "ln2*x",
            "log3",
            "cos2x*y",
            "sintheta*x",
            "cost*t",
        ],
        "function without its brackets",
    ),
    "log2*x": "is a function",
    "prove x^2": "expected a relation",
    "x ~= 0": "not equal",
    "x >= 0 => x^3 >= 0": "ambiguous",
    "(x + 1": "never closed",
    "(x + 1]": "expected ')'",
    "x +": "found the end",
    "x/0": "division by zero",
    "0^-1": "division by zero",
    "1/2x": "a/bc is ambiguous",
    "2^3^2": "a^b^c is ambiguous",
    "x^(2)^2": "a^b^c is ambiguous",
    "x^2e+1": "ambiguous",
    "2e1 + e": "may be a number",
    "1,5*x": "comma between digits",
    "x s.t. x >= 1,5": "comma between digits",
    "x + y >= 1   (3)": "number of a formula",
    "x s.t.\n(2) x + y <= 1": "number of a formula",
    "x s.t.\n2. x + y <= 1": "number of a formula",
    "1.5D-3*x": "an exponent or a variable",
    "1.5 e-3*x": "an exponent or a variable",
    "1 000*x": "operator is missing",
    "1_000*x": "subscript",
    "x_{i+1}": "subscript",
    "x[i+1]": "an index",
    "x(1)^2": "an index",
    "f(x) = x^2": "a function",
    r"2\frac{1}{2}": "before a fraction",
    "(x - 1)2": "operator is missing",
    "x2 - 2x + 1": "lost its superscript",
    "x4y2 + x2y4 + 1": "lost its superscript",
    "x1 + x_1": "one variable or two",
    r"alpha - \alpha": "one variable or two",
    "xy - 1": "one variable or the product",
    "ax^2 + bx + c": "one variable or the product",
    "x^2 + 2*xy + y^2": "one variable or the product",
    "theta1^2 + 2theta1theta2": "one variable or the product",
    "speed^2 + 2speedx + x": "one variable or the product",
    "sinx + x": "function without its brackets",
    "m + u + mu": "one variable or the product",
    "variables x\nx + y": "not on the 'variables' line",
    "variables a, b, c, ab, bc\nabc": "write the * signs",
    "gamma1(x) + erfc(x)": "function",
    "x + nan": "not a number",
    "x <= inf": "expected a number",
    "x + х": "CYRILLIC",
    r"\min_{x \ge 0 x": "never closed",
    "x s.t. 0 <= x, y <= 1": "x, y in [a, b]",
    "x s.t. x >= 0 y >= 0": "may end a constraint",
    "x s.t. 0 <= x <= 1 y >= 0": "may end a constraint",
    "x s.t.\nx >= 0\n-x + 1": "may continue",
    "x s.t.\n0 <= x\n   - y <= 1": "may continue",
    "x s.t.\n0 <= x\n+ y <= 1": "may continue",
    "x s.t. x": "expected a relation",
}


@pytest.mark.parametrize("text", REFUSED)
def test_refusal_names_the_cause(text):
    with pytest.raises(InputError, match=re.escape(REFUSED[text])):
        parse_problem(text)


def test_error_points_at_its_place():
    with pytest.raises(InputError) as caught:
        parse_problem("minimize x\nsubject to\n  x + * y >= 0", label="a.pop")
    assert str(caught.value).split("\n") == [
        "a.pop, line 3, column 7: expected a number, a variable or a bracket, found '*'",
        "    x + * y >= 0",
        "        ^",
    ]


def test_error_in_a_long_line_shows_only_its_neighbourhood():
    with pytest.raises(InputError) as caught:
        parse_problem("x + " * 1000 + "?" + " + x" * 1000)
    cause, line, caret = str(caught.value).split("\n")
    assert "column 4001" in cause and len(line) < 100 and line[len(caret) - 1] == "?"


def test_plain_names_need_no_variables_line():
    assert pop_text(parse_problem("x1*y_2 + α")) == "minimize x1*y_2 + α"
