"""Time and size of density bounds on the test functions of de Klerk, Hess and Laurent, checks included."""

import time

from certify import kernel
from certify.decimals import decimal
from certify.densities.hierarchy import certificate
from certify.problem.problem import Problem
from certify.reading.text import parse_problem
from certify.search.proofs.certificates import dumps


def styblinski_tang(count: int) -> str:
    return " + ".join(f"((5*x{i})^4 - 16*(5*x{i})^2 + 5*(5*x{i}))/2" for i in range(1, count + 1))


def rosenbrock(count: int) -> str:
    return " + ".join(
        f"100*(2.048*x{i + 1} - (2.048*x{i})^2)^2 + (2.048*x{i} - 1)^2" for i in range(1, count)
    )


FUNCTIONS = {
    "Booth": (2, "(10*x1 + 20*x2 - 7)^2 + (20*x1 + 10*x2 - 5)^2"),
    "Matyas": (2, "26*(x1^2 + x2^2) - 48*x1*x2"),
    "Motzkin": (2, "64*(x1^4*x2^2 + x1^2*x2^4) - 48*x1^2*x2^2 + 1"),
    "Three-hump camel": (2, "2*(5*x1)^2 - 1.05*(5*x1)^4 + (5*x1)^6/6 + 25*x1*x2 + 25*x2^2"),
    "Styblinski-Tang, n = 2": (2, styblinski_tang(2)),
    "Styblinski-Tang, n = 3": (3, styblinski_tang(3)),
    "Rosenbrock, n = 2": (2, rosenbrock(2)),
    "Rosenbrock, n = 3": (3, rosenbrock(3)),
}
TABLES = [
    *(
        (name, "chebyshev", range(6, 49, 2) if n == 2 else range(8, 25, 2))
        for name, (n, _) in FUNCTIONS.items()
    ),
    *((name, "lebesgue", range(6, 41, 2)) for name in list(FUNCTIONS)[:4]),
]


def on_cube(name: str) -> Problem:
    count, objective = FUNCTIONS[name]
    sides = [f"-1 <= x{i} <= 1" for i in range(1, count + 1)]
    return parse_problem("\n".join([f"minimize {objective}", "subject to", *sides]))


def run_column(problem: Problem, measure: str, degrees: range, enclose: bool) -> tuple[str, float, float]:
    """The last bound, the CPU seconds for all degrees, and the largest certificate in kB."""
    start = time.process_time()
    sizes = []
    for degree in degrees:
        verdict = kernel.check(certificate(problem, measure, degree, enclose))
        sizes.append(len(dumps(verdict.certificate)) / 1000)
    return decimal(verdict.ceiling, "up", 7), time.process_time() - start, max(sizes)


def main() -> None:
    print("| function | measure | degrees | last bound | seconds | kB | seconds, enclosed | kB, enclosed |")
    print("|---|---|---|--:|--:|--:|--:|--:|")
    for name, measure, degrees in TABLES:
        bound, seconds, size = run_column(on_cube(name), measure, degrees, enclose=False)
        _, more_seconds, more_size = run_column(on_cube(name), measure, degrees, enclose=True)
        figures = f"{bound} | {seconds:.1f} | {size:.0f} | {more_seconds:.1f} | {more_size:.0f}"
        print(f"| {name} | {measure} | {degrees[0]} to {degrees[-1]} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
