"""Verified enclosures of semidefinite programs, beside CSDP's float solve of the same file.

With no arguments, the programs are seeded ones of three kinds. Otherwise they are the given `.dat-s` files.
"""

import json
import random
import shutil
import sys
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from pathlib import Path
from statistics import geometric_mean

from .processes import CERTIFY, header, row, run

LEAST_SECONDS = 1.0
"""A program that CSDP solves faster measures only the start of Python."""

Entry = tuple[int, int, int, float]
"""The matrix, the row, the column and the value."""


def sdpa(order: int, costs: list[float], entries: list[Entry]) -> str:
    lines = [str(len(costs)), "1", str(order), " ".join(map(str, costs))]
    return "\n".join([*lines, *(f"{k} 1 {i} {j} {value}" for k, i, j, value in entries)]) + "\n"


def edges(order: int, count: int) -> list[tuple[int, int]]:
    return random.Random(order).sample(list(combinations(range(1, order + 1), 2)), count)


def maximum_cut(order: int) -> str:
    diagonal = [(i, i, i, 1.0) for i in range(1, order + 1)]
    return sdpa(order, [1] * order, [*((0, i, j, -0.25) for i, j in edges(order, 3 * order)), *diagonal])


def theta_number(order: int) -> str:
    entries = [(0, i, j, 1.0) for i, j in combinations_with_replacement(range(1, order + 1), 2)]
    entries += [(1, i, i, 1.0) for i in range(1, order + 1)]
    entries += [(k, i, j, 1.0) for k, (i, j) in enumerate(edges(order, 8 * order), 2)]
    return sdpa(order, [1] + [0] * 8 * order, entries)


def least_largest_eigenvalue(order: int) -> str:
    rng, places = random.Random(order), list(combinations(range(1, order + 1), 2))
    entries = [(1, i, i, 1.0) for i in range(1, order + 1)]
    for k in [0, *range(2, 4 * order)]:
        entries += [(k, i, j, round(rng.gauss(0, 1), 3)) for i, j in rng.sample(places, 30 if k else 2000)]
    return sdpa(order, [1] + [0] * (4 * order - 2), entries)


def seeded(folder: Path) -> Iterator[Path]:
    for kind, orders in {
        maximum_cut: (500, 800),
        theta_number: (150, 250),
        least_largest_eigenvalue: (150,),
    }.items():
        for order in orders:
            (path := folder / f"{kind.__name__}_{order}.dat-s").write_text(kind(order))
            yield path


def main(paths: list[Path], folder: Path) -> None:
    header("program", "`find` s", "CSDP s", "ratio", "gap", "peak MB", "`verify` s", "certificate kB")
    ratios, certificate = [], folder / "certificate.json"
    for path in paths:
        ours = run([*CERTIFY, "find", path, "-o", certificate, "--json", "--time-limit", "120"])
        peer, answer = run(["csdp", path]).seconds if shutil.which("csdp") else None, json.loads(ours.output)
        ends = [Fraction(answer[end]) for end in ("lower", "upper") if answer[end] is not None]
        if len(ends) == 2 and peer and peer > LEAST_SECONDS:
            ratios.append(ours.seconds / peer)
        row(
            *(path.stem, f"{ours.seconds:.1f}"),
            *([f"{peer:.1f}", f"{ours.seconds / peer:.1f}"] if peer else ["not run", ""]),
            f"{float((ends[1] - ends[0]) / max(1, abs(ends[1]))):.0e}"
            if len(ends) == 2
            else answer["status"],
            f"{ours.megabytes:.0f}",
            f"{run([*CERTIFY, 'verify', certificate]).seconds:.1f}" if answer["conclusion"] else "",
            f"{certificate.stat().st_size / 1000:,.0f}" if answer["conclusion"] else "",
        )
    if ratios:
        print(f"\nGeometric mean of {len(ratios)} ratios, with CSDP over 1 s: {geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main([*map(Path, sys.argv[1:])] or list(seeded(Path(scratch))), Path(scratch))
