"""Reduced degrevlex bases over the rationals: `grobner` beside SymPy and Singular."""

import multiprocessing
import random
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from itertools import product
from math import prod

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from grobner import Ideal

SYMPY_SECONDS = 120
REPEATS = 3

_OUR_PROCESS = """
import sys
from flint import fmpq_mpoly, fmpq_mpoly_ctx
from grobner import Ideal
ring = fmpq_mpoly_ctx.get(("x", int(sys.argv[1])), "degrevlex")
print(len(Ideal([fmpq_mpoly(line.strip(), ring) for line in sys.stdin]).basis))
"""


def _ring(count: int) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("x", count), "degrevlex")


def dense_gradient(count: int, degree: int) -> list[fmpq_mpoly]:
    generator = random.Random(0)
    monomials = [m for m in product(range(degree + 1), repeat=count) if sum(m) <= degree]
    f = _ring(count).from_dict({m: generator.choice([-1, 1]) * generator.randint(1, 9) for m in monomials})
    return [f.derivative(i) for i in range(count)]


def katsura(n: int) -> list[fmpq_mpoly]:
    """In n + 1 variables, with 2^n solutions."""
    ring = _ring(n + 1)
    u, zero = {i: ring.gen(abs(i)) for i in range(-n, n + 1)}, ring.constant(0)
    convolutions = [sum([u[i] * u[m - i] for i in u if m - i in u], zero) - u[m] for m in range(n)]
    return [*convolutions, sum(u.values(), zero) - 1]


def cyclic(n: int) -> list[fmpq_mpoly]:
    x, one = _ring(n).gens() * 2, _ring(n).constant(1)
    sums = [sum([prod(x[i : i + k], start=one) for i in range(n)], 0 * one) for k in range(1, n)]
    return [*sums, prod(x[:n], start=one) - 1]


def _our_seconds(generators: Sequence[fmpq_mpoly]) -> tuple[float, int]:
    start = time.perf_counter()
    size = len(Ideal(generators).basis)
    return time.perf_counter() - start, size


def _process_seconds(command: Sequence[str], text: str, size: int) -> float:
    start = time.perf_counter()
    output = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
    if output.strip() != str(size):
        raise RuntimeError(f"{command[0]} printed {output!r}, but the basis has {size} elements")
    return time.perf_counter() - start


def _singular_seconds(generators: Sequence[fmpq_mpoly], size: int) -> float:
    names, ideal = ",".join(generators[0].context().names()), ",".join(map(str, generators))
    script = f"ring r = 0,({names}),dp; option(redSB); ideal i = {ideal}; size(std(i)); quit;"
    return min(_process_seconds(["Singular", "-q"], script, size) for _ in range(REPEATS))


def _run_sympy(count: int, generators: Sequence[dict[tuple[int, ...], int]]) -> float:
    import sympy

    symbols = sympy.symbols(f"x:{count}")
    polynomials = [sympy.Poly.from_dict(g, symbols, domain="QQ") for g in generators]
    start = time.perf_counter()
    sympy.groebner(polynomials, *symbols, order="grevlex")
    return time.perf_counter() - start


def _sympy_seconds(generators: Sequence[fmpq_mpoly]) -> float | None:
    terms = [{tuple(map(int, m)): int(c.p) for m, c in g.terms()} for g in generators]
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(_run_sympy, (generators[0].context().nvars(), terms)).get(SYMPY_SECONDS)
        except multiprocessing.TimeoutError:
            return None


def _row(name: str, generators: Sequence[fmpq_mpoly]) -> list[str]:
    ours, size = min(_our_seconds(generators) for _ in range(REPEATS))
    command = [sys.executable, "-c", _OUR_PROCESS, str(generators[0].context().nvars())]
    whole = min(_process_seconds(command, "\n".join(map(str, generators)), size) for _ in range(REPEATS))
    cells = [name, str(size), f"{ours:.3f}", f"{whole:.3f}"]
    if (sympy := _sympy_seconds(generators)) is None:
        cells += [f"> {SYMPY_SECONDS}", f"> {SYMPY_SECONDS / ours:.0f}"]
    else:
        cells += [f"{sympy:.2f}", f"{sympy / ours:.0f}"]
    if not shutil.which("Singular"):
        return [*cells, "not installed", "-"]
    singular = _singular_seconds(generators, size)
    return [*cells, f"{singular:.3f}", f"{ours / singular:.2f}"]


def main() -> None:
    ideals = {
        "gradient, 3 variables, degree 6": dense_gradient(3, 6),
        "gradient, 4 variables, degree 4": dense_gradient(4, 4),
        "Katsura-5": katsura(5),
        "Cyclic-5": cyclic(5),
    }
    print(
        "| ideal | basis size | grobner (s) | grobner, whole process (s) | SymPy (s) | SymPy / grobner "
        "| Singular, whole process (s) | grobner / Singular |"
    )
    print("|---|" + "--:|" * 7)
    for name, generators in ideals.items():
        print(f"| {' | '.join(_row(name, generators))} |", flush=True)


if __name__ == "__main__":
    main()
