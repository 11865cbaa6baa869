"""Chained Rosenbrock functions: time should grow about as the number of variables."""

from .processes import certified, header, row

LINKS = {
    "standard": "100*({y} - {x}^2)^2 + (1 - {x})^2",
    "generalized": "100*({y} - {x}^2)^2 + (1 - {y})^2",
    "tilted, with an irrational minimum": "100*({y} - {x}^2)^2 + (1 - {y})^2 + {y}/7",
}

if __name__ == "__main__":
    header("chain", "variables", "`bound` s", "gap", "peak MB", "`verify` s", "certificate kB")
    for name, link in LINKS.items():
        for count in (100, 1000):
            done = certified(" + ".join(link.format(x=f"x{i}", y=f"x{i + 1}") for i in range(1, count)))
            row(
                *(name, f"{count:,}", f"{done.search.seconds:.1f}", f"{done.gap:.0e}" if done.gap else 0),
                *(f"{done.search.megabytes:.0f}", f"{done.check.seconds:.2f}", f"{done.kilobytes:,.0f}"),
            )
