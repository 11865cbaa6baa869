"""Classical inequalities with no slack, beside Macaulay2's SumsOfSquares and `triples`.

`triples` is under the GPL, so it only ever runs as another process, of the interpreter in TRIPLES_PYTHON.
"""

import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

from .processes import CERTIFY, Run, header, row, run

LIMIT = 30
ORTHANT = ("a", "b", "c")
CLAIMS = {
    "Motzkin": ("a^4*b^2 + a^2*b^4 + c^6 - 3*a^2*b^2*c^2", ()),
    "Robinson": (
        "a^6 + b^6 + c^6 - a^4*(b^2 + c^2) - b^4*(c^2 + a^2) - c^4*(a^2 + b^2) + 3*a^2*b^2*c^2",
        (),
    ),
    "Choi-Lam": ("d^4 + a^2*b^2 + b^2*c^2 + c^2*a^2 - 4*a*b*c*d", ()),
    "Scheiderer": ("a^4 + a*b^3 + b^4 - 3*a^2*b*c - 4*a*b^2*c + 2*a^2*c^2 + a*c^3 + b*c^3 + c^4", ()),
    "Cîrtoaje": ("(a^2 + b^2 + c^2)^2 - 3*(a^3*b + b^3*c + c^3*a)", ()),
    "Hurwitz": ("a^6 + b^6 + c^6 + d^6 + 2 - 6*a*b*c*d", ()),
    "Schur": ("a*(a - b)*(a - c) + b*(b - c)*(b - a) + c*(c - a)*(c - b)", ORTHANT),
    "Iran 1996": (
        "4*(a*b + b*c + c*a)*((a + b)^2*(a + c)^2 + (b + c)^2*(b + a)^2 + (c + a)^2*(c + b)^2)"
        " - 9*(a + b)^2*(b + c)^2*(c + a)^2",
        ORTHANT,
    ),
}
"""A polynomial that is nonnegative where the listed variables are."""

_TRIPLES = """
import sys, sympy, triples
claim, *signs = map(sympy.sympify, sys.argv[1:])
print("proved" if triples.sum_of_squares(claim, signs) is not None else "open")
"""

# A sign is imposed by squaring the variable. Hilbert's method for ternary forms follows plain squares.
_MACAULAY2 = """
needsPackage "SumsOfSquares"
R = QQ[{names}]
f = {claim}
isExact = (s, g) -> s =!= null and ring s === R and value s == g
s = try sosPoly solveSOS f else null
found = isExact(s, f)
if not found and isHomogeneous f then (
    (p, q) = sosdecTernary f;
    found = p =!= null and all(join(p, q), t -> ring t === R)
        and f * product(value \\ q) == product(value \\ p))
print(if found then "proved" else "open")
"""


def _cell(done: Run) -> str:
    return f"{done.seconds:.1f}" if re.search(r"^proved\b", done.output, re.MULTILINE) else "no proof"


def _macaulay2(claim: str, signs: tuple[str, ...]) -> str:
    names = sorted(set(re.findall("[a-z]", claim)))
    even = re.sub("[a-z]", lambda name: f"({name[0]}^2)" if name[0] in signs else name[0], claim)
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "claim.m2")
        script.write_text(_MACAULAY2.format(names=",".join(names), claim=even))
        return _cell(run(["M2", "--script", script], LIMIT))


def main() -> None:
    python = os.environ.get("TRIPLES_PYTHON", sys.executable)
    has_triples = run([python, "-c", "import triples; print('yes')"]).output.strip() == "yes"
    header("claim", "`certify prove` s", "`triples` s", "Macaulay2 s")
    for name, (claim, signs) in CLAIMS.items():
        where = [part for sign in signs for part in ("--where", f"{sign} >= 0")]
        row(
            name,
            _cell(run([*CERTIFY, "prove", f"{claim} >= 0", *where], LIMIT)),
            _cell(run([python, "-c", _TRIPLES, claim, *signs], LIMIT)) if has_triples else "not installed",
            _macaulay2(claim, signs) if shutil.which("M2") else "not installed",
        )


if __name__ == "__main__":
    main()
