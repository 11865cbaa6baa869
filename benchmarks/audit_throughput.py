"""Time and peak memory of `certify audit` on small claims, each about a problem of its own."""

import json
import random
import sys
import tempfile
from pathlib import Path

from .processes import CERTIFY, run

_COUNTS = (100, 1000)


def _claim(number: int) -> str:
    """Four shapes of problem with a known minimum; every fifth claim is false."""
    draw = random.Random(number)
    a, b, c = (draw.randint(1, 9) for _ in range(3))
    objective, constraints = [
        (f"(x^2 - {a})^2 + {number}", []),
        (f"(x - {a})^2 + (x + {b}*y - {c})^2 + {number}", []),
        (f"(x*y - {a * b})^2 + (x - {a})^2 + {c}*(y - {b})^4 + {number}", []),
        (f"{a}*x*y + {a + number}", ["x^2 + y^2 <= 2"]),
    ][number % 4]
    kind = draw.choice(["lower", "minimum"])
    value = f"{number}.{'25' if number % 5 == 0 else '00'}"
    return (
        f'[[claim]]\nid = "{number}"\nminimize = "{objective}"\nsubject_to = {json.dumps(constraints)}\n'
        f'kind = "{kind}"\nvalue = "{value}"\n'
    )


def _run(claims: Path, report: Path) -> tuple[float, float, dict[str, int]]:
    """Seconds, the peak megabytes of the largest process, and the verdicts' counts."""
    done = run([*CERTIFY, "audit", claims, "--report", report, "--json"])
    return done.seconds, done.megabytes, json.loads(done.output)["counts"]


def main() -> None:
    print("| claims | seconds | peak MB | seconds to resume | confirmed | refuted | other |")
    print("|---|---|---|---|---|---|---|")
    for count in map(int, sys.argv[1:] or _COUNTS):
        with tempfile.TemporaryDirectory() as folder:
            claims, report = Path(folder, "claims.toml"), Path(folder, "report")
            claims.write_text("\n".join(map(_claim, range(count))))
            seconds, megabytes, counts = _run(claims, report)
            resumed, _, _ = _run(claims, report)
        confirmed, refuted = counts["confirmed"], counts["refuted"]
        cells = [f"{seconds:.1f}", f"{megabytes:.0f}", f"{resumed:.1f}", confirmed, refuted]
        print("|", " | ".join(map(str, [f"{count:,}", *cells, count - confirmed - refuted])), "|", flush=True)


if __name__ == "__main__":
    main()
