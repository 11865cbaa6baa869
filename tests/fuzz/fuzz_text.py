"""Any text is either refused with an InputError, or read as a problem that reads back as itself."""

from contextlib import suppress

from harness import fuzz, printing, text

from certify.problem.errors import InputError, LimitError
from certify.reading.spellings import FUNCTIONS, OPERATORS

SEEDS = [
    "minimize x^2 - 2*x*y^3 + 1.5e-1\n  + (y - 1)**2/3\nsubject to\n  -1 <= x < 1 # range\n  x*y = 1/2\n",
    "variables vx, e\nprove that 2vx(e - 1) >= -e s.t. vx, e in [0, inf); e in {0, 1}",
    "max x² − 2xy + ½y₁ + α + y, such that x[1] ≥ 0 and x in R",
    r"\min_{x} $\frac{x_{1}^{2}}{2} \cdot \left(\alpha\right)$ \\ \text{s.t.} & x_1 \in \mathbb{R}",
    "let n = 3, f = x/y\nmin sum(|x_i - f| for i in 1..n) s.t. x > 0 or not sqrt(y) != pi\ninteger x_1, y",
    r"\sum_{cyc} \sqrt[3]{a} \sin^2 b \le \prod_{i=1}^2 \log_2(c + i) \forall a, b, c \in \mathbb{N}",
]
WORDS = [
    *FUNCTIONS,
    "implies ",
    "binary ",
    "sum_sym(",
    *OPERATORS,
    "subject to",
    "variables ",
    "minimize ",
    "prove ",
    " st ",
    "⁻¹",
    "_{",
    r"\frac12",
    "inf",
]


def read(source):
    try:
        problem = text.parse_problem(source)
    except InputError:
        return
    with suppress(LimitError):
        assert text.parse_problem(printing.pop_text(problem, as_written=True)).same_as(problem)


if __name__ == "__main__":
    fuzz(read, SEEDS, WORDS)
