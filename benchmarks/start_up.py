"""Whole processes on a small problem, where imports are most of the time."""

from .processes import certified, header, row

QUARTICS = ("x^4 + y^4 - 4*x*y + 1", "(x^2 + 1)^2 + (y^2 + 1)^2 - 2*(x + y + 1)^2")

if __name__ == "__main__":
    header("problem", "`bound` s", "`verify` s")
    for quartic in QUARTICS:
        done = certified(quartic, repeats=9)
        row(f"`{quartic}`", f"{done.search.seconds:.2f}", f"{done.check.seconds:.2f}")
