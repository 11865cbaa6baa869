"""Claims with exp, log and trigonometry, beside CoqInterval with bisection and Taylor models."""

import re
import shutil
import sys
import tempfile
from pathlib import Path

from .processes import CERTIFY, header, row, run

LIMIT = 20
CUBE = ("1 <= x <= 2", "1 <= y <= 2", "1 <= z <= 2")
CLAIMS = {
    "a constant": ("exp(pi*sqrt(163)) < 262537412640768744", ()),
    "a damped wave": ("exp(-x/4)*cos(3*x) >= -78/100", ("0 <= x <= 20",)),
    "a polynomial's error": ("abs(cos(x) - (1 - x^2/2 + x^4/24)) <= 1/2^33", ("-1/16 <= x <= 1/16",)),
    "a relative error": ("abs((1 + x/2)/(1 - x/2)/exp(x) - 1) <= 1/6000", ("-1/8 <= x <= 1/8",)),
    "two variables": ("sin(x + y) + (x - y)^2 - x + 2*y >= -248/100", ("-2 <= x <= 3", "-2 <= y <= 3")),
    "three variables": ("atan((x*y - z)/sqrt(x + y*z)) + x*sin(z) <= 295/100", CUBE),
    "tight inside": ("exp(x) >= 1 + x", ("-1 <= x <= 1",)),
    "tight at both ends": ("sin(x) >= 2*x/pi", ("0 <= x <= pi/2",)),
    "contact of order 5": ("x*(2 + cos(x)) >= 3*sin(x)", ("0 <= x <= 2",)),
    "a removable singularity": ("log(1 + x)/x >= 69/100", ("0 < x <= 1",)),
    "the end of a domain": ("x*log(x) >= -37/100", ("0 < x <= 1",)),
    "a half-line": ("exp(x) >= x^3 - 11", ("0 <= x",)),
    "tight along a curve": ("x*y <= exp(x) + y*log(y) - y", ("-1 <= x <= 1", "1 <= y <= 2")),
}
"""A claim and the ranges of its variables, in the notation that both tools share but for three names."""

_COQ_NAMES = {"log": "ln", "abs": "Rabs", "pi": "PI"}
_COQ = """
From Coq Require Import Reals.
From Interval Require Import Tactic.
Open Scope R_scope.
Goal {statement}.
Proof. intros. {tactic}. Qed.
Print nat.
"""


def _coq_tactic(names: list[str]) -> str:
    if not names:
        return "interval with (i_prec 160)"
    cuts = ", ".join(f"i_bisect {name}" for name in names)
    return f"interval with ({cuts}, i_taylor {names[0]}, i_degree {10 if len(names) == 1 else 3}, i_depth 30)"


def _coq_interval(claim: str, ranges: tuple[str, ...]) -> str:
    names = sorted(set(re.findall(r"\b[xyz]\b", claim)))
    binders = f"forall {' '.join(names)} : R, " if names else ""
    left, relation, right = re.split(" ([<>]=?) ", claim)
    # The tactic wants a number on one side.
    goal = claim if not re.search("[a-z]", right) else f"({left}) - ({right}) {relation} 0"
    statement = re.sub("[a-z]+", lambda word: _COQ_NAMES.get(word[0], word[0]), " -> ".join([*ranges, goal]))
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "Claim.v")
        script.write_text(_COQ.format(statement=binders + statement, tactic=_coq_tactic(names)))
        done = run(["coqc", script], LIMIT)
    return f"{done.seconds:.1f}" if "Inductive nat" in done.output else "no proof"


def _certify(claim: str, ranges: tuple[str, ...]) -> str:
    where = [part for each in ranges for part in ("--where", each)]
    done = run([*CERTIFY, "prove", claim, *where, "--time-limit", str(LIMIT)], LIMIT + 5)
    return f"{done.seconds:.1f}" if re.search(r"^proved\b", done.output, re.MULTILINE) else "no proof"


def main(names: list[str]) -> None:
    header("claim", "`certify prove` s", "CoqInterval s")
    for name in names or CLAIMS:
        theirs = _coq_interval(*CLAIMS[name]) if shutil.which("coqc") else "not installed"
        row(f"{name}: `{CLAIMS[name][0]}`", _certify(*CLAIMS[name]), theirs)


if __name__ == "__main__":
    main(sys.argv[1:])
