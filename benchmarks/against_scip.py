"""Generated models from practice, beside SCIP, which proves nothing. Needs `pip install pyscipopt`."""

import itertools
import json
import math
import random
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterator
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

from .processes import CERTIFY, header, row, run

SECONDS, GAP = 20, 1e-4

Lines = Iterator[str]
"""The objective to minimize, and then the constraints."""


def _boxed(names: list[str], low: float, high: float) -> list[str]:
    return [f"{low} <= {name} <= {high}" for name in names]


def _names(letter: str, count: int) -> list[str]:
    return [f"{letter}{k}" for k in range(count)]


def _linear(names: list[str], chance: random.Random, low: int, high: int) -> str:
    return " + ".join(f"({chance.randint(low, high)})*{name}" for name in names)


def box_quadratic(size: int, chance: random.Random) -> Lines:
    names = _names("x", size)
    pairs = [
        f"{a}*{b}" for a, b in itertools.combinations_with_replacement(names, 2) if chance.random() < 0.4
    ]
    yield _linear(names + pairs, chance, -50, 50)
    yield from _boxed(names, 0, 1)


def concave(size: int, chance: random.Random) -> Lines:
    names = _names("x", size)
    yield " + ".join(f"{chance.randint(5, 30)}*{x} - {chance.randint(2, 9)}*{x}^2" for x in names)
    yield from (f"{_linear(chance.sample(names, 8), chance, 1, 9)} <= 100" for _ in range(size // 2))
    yield from _boxed(names, 0, 10)


def quadratic_knapsack(size: int, chance: random.Random) -> Lines:
    names = _names("b", size)
    yield _linear(
        [f"{a}*{b}" for a, b in itertools.combinations(names, 2) if chance.random() < 0.25], chance, -40, -1
    )
    yield f"{_linear(names, chance, 1, 50)} <= {10 * size}"
    yield from _boxed(names, 0, 1)
    yield f"integer {', '.join(names)}"


def facilities(size: int, chance: random.Random) -> Lines:
    opened, shares = _names("b", size), [_names(f"x{k}_", size) for k in range(2 * size)]
    squares = [f"{x}^2" for line in shares for x in line]
    yield f"{_linear(opened, chance, 20, 90)} + {_linear(squares, chance, 5, 50)}"
    yield from (f"{' + '.join(line)} = 1" for line in shares)
    yield from (f"0 <= {x} <= {b}" for line in shares for x, b in zip(line, opened, strict=True))
    yield from _boxed(opened, 0, 1)
    yield f"integer {', '.join(opened)}"


def pooling(size: int, chance: random.Random) -> Lines:
    mixes, flows = [_names(f"q{p}_", 3) for p in range(size)], [_names(f"y{p}_", size) for p in range(size)]
    sulphur = {q: chance.randint(1, 9) for mix in mixes for q in mix}
    paths = [[(q, flow[j]) for mix, flow in zip(mixes, flows, strict=True) for q in mix] for j in range(size)]
    limits = [chance.randint(3, 6) for _ in paths]
    yield " + ".join(
        f"({limit - sulphur[q] + chance.randint(-4, 0)})*{q}*{y}"
        for limit, path in zip(limits, paths, strict=True)
        for q, y in path
    )
    for limit, path in zip(limits, paths, strict=True):
        yield " + ".join(f"({sulphur[q] - limit})*{q}*{y}" for q, y in path) + " <= 0"
        yield " + ".join(dict.fromkeys(y for _, y in path)) + f" <= {chance.randint(50, 150)}"
    for mix, flow in zip(mixes, flows, strict=True):
        yield from [
            f"{' + '.join(mix)} = 1",
            f"{' + '.join(flow)} <= 120",
            *_boxed(mix, 0, 1),
            *_boxed(flow, 0, 150),
        ]


def processes(size: int, chance: random.Random) -> Lines:
    built, feeds = _names("b", size), _names("x", size)
    yield f"{_linear(built, chance, 5, 20)} + {_linear(feeds, chance, 1, 4)}"
    yield " + ".join(f"{chance.randint(3, 9)}*log(1 + {x})" for x in feeds) + f" >= {4 * size}"
    yield from (f"0 <= {x} <= 10*{b}" for x, b in zip(feeds, built, strict=True))
    yield from _boxed(built, 0, 1)
    yield f"integer {', '.join(built)}"


FAMILIES: dict[Callable[[int, random.Random], Lines], tuple[int, ...]] = {
    box_quadratic: (20, 30),
    concave: (20, 50),
    quadratic_knapsack: (30, 50),
    facilities: (4, 7),
    pooling: (3, 5),
    processes: (12, 25),
}


def _by_scip(path: str) -> None:
    """Prints its two ends."""
    import pyscipopt

    from certify.api import optimization

    problem, model = optimization(path, ()), pyscipopt.Model()
    scope = {v: model.addVar(v, "I" if v in problem.integers else "C", None) for v in problem.variables}

    def term(polynomial):  # type: ignore[no-untyped-def]
        return pyscipopt.quicksum(float(c) * math.prod(scope[v] ** e for v, e in m) for m, c in polynomial)

    for constraint in problem.constraints:
        side = term(constraint.polynomial)
        model.addCons(side == 0 if constraint.relation == "=" else side >= 0)
    for d in problem.definitions:
        model.addCons(scope[d.variable] == getattr(pyscipopt, d.function)(term(d.arguments[0])))
    model.addCons((level := model.addVar(lb=None)) >= term(problem.objective))
    model.setObjective(level)
    model.setParams({"limits/time": SECONDS, "limits/gap": GAP / 2, "display/verblevel": 0})
    model.optimize()
    print(json.dumps({"lower": model.getDualbound(), "upper": model.getPrimalbound()}))


def _timed(*command: str | Path) -> tuple[float | None, float]:
    """The seconds, if the gap was closed, and the upper end."""
    done = run(command, 2 * SECONDS)
    answer = json.loads(done.output or "{}")
    if answer.get("lower") is None or answer.get("upper") is None:
        return None, 1.0
    lower, upper = (float(Fraction(answer[end])) for end in ("lower", "upper"))
    return done.seconds if upper - lower <= GAP * max(1, abs(upper)) else None, upper


def main() -> None:
    header("model", "size", "`bound` s", "SCIP s")
    ratios = []
    for family, size in [(family, size) for family, sizes in FAMILIES.items() for size in sizes]:
        objective, *constraints = family(size, random.Random(size))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model.pop")
            path.write_text("\n".join([f"minimize {objective}", "subject to", *constraints]))
            theirs, value = _timed(sys.executable, "-m", __spec__.name, path)
            options = "--time-limit", str(SECONDS), "--tolerance", f"{GAP / 2 * max(1, abs(value)):.3g}"
            ours, _ = _timed(*CERTIFY, "bound", path, "--json", *options)
        row(family.__name__.replace("_", " "), size, *(f"{t:.1f}" if t else "open" for t in (ours, theirs)))
        ratios += [(ours + 1) / (theirs + 1)] if ours and theirs else []
    mean = statistics.geometric_mean(ratios) if ratios else math.nan
    print(f"\nBoth close {len(ratios)}. Geometric mean of the ratios of times, each plus 1 s: {mean:.2f}.")


if __name__ == "__main__":
    if not find_spec("pyscipopt"):
        print("skipped: pip install pyscipopt")
    elif sys.argv[1:]:
        _by_scip(sys.argv[1])
    else:
        main()
