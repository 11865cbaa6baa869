"""Exact bounds on dense quartics, beside CSDP's float solve of the same relaxation."""

import random
import shutil
import tempfile
from itertools import combinations_with_replacement
from pathlib import Path
from statistics import median

from .processes import CERTIFY, certified, header, row, run

SAMPLES = {10: 9, 13: 9, 16: 9, 20: 3}
"""For each number of variables, how many random quartics."""
LARGEST_FOR_CSDP = 16


def dense_quartic(count: int, seed: int) -> str:
    rng, names = random.Random(seed), [f"x{i}" for i in range(1, count + 1)]
    lower = (m for degree in range(4) for m in combinations_with_replacement(names, degree))
    terms = [f"10*{name}^4" for name in names] + ["*".join([f"({rng.randint(-10, 10)})", *m]) for m in lower]
    return " + ".join(terms)


def csdp_seconds(objective: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        problem, program = Path(folder, "problem.pop"), Path(folder, "program.dat-s")
        problem.write_text(f"minimize {objective}")
        run([*CERTIFY, "relax", problem, "--sdpa", program])
        done = run(["csdp", program])
    if "Primal objective value" not in done.output:
        raise RuntimeError(f"CSDP failed: {done.output[-200:]}")
    return done.seconds


def main() -> None:
    header(
        *("variables", "samples", "median s", "slowest s", "CSDP s", "median ratio", "worst ratio"),
        *("largest gap", "peak MB", "`verify` s", "largest certificate kB"),
    )
    for count, samples in SAMPLES.items():
        quartics = [dense_quartic(count, seed) for seed in range(samples)]
        ours = [certified(quartic, repeats=1) for quartic in quartics]
        seconds, peer = [done.search.seconds for done in ours], ["not run", "", ""]
        if count <= LARGEST_FOR_CSDP and shutil.which("csdp"):
            theirs = list(map(csdp_seconds, quartics))
            ratios = [a / b for a, b in zip(seconds, theirs, strict=True)]
            peer = [f"{median(theirs):.1f}", f"{median(ratios):.2f}", f"{max(ratios):.2f}"]
        row(
            *(count, samples, f"{median(seconds):.1f}", f"{max(seconds):.1f}", *peer),
            f"{max(done.gap for done in ours):.0e}",
            f"{max(done.search.megabytes for done in ours):.0f}",
            f"{median(done.check.seconds for done in ours):.2f}",
            f"{max(done.kilobytes for done in ours):.0f}",
        )


if __name__ == "__main__":
    main()
