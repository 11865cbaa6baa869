"""The GAMS reader raises nothing but InputError."""

from contextlib import suppress

from harness import fuzz, gams

from certify.problem.errors import InputError

SEED = """* comment
Variables x "text", y, z; Positive Variable y; Equations e, f;
e.. 2*z =E= sqr(x) - power(y, 3) + x**2/1.5e1;
f.. x*(y + 1) =L= 1;
x.lo = -1; x.up = inf; z.fx = 2; x.l = 0;
Model m / e, f /; m.limrow = 0; option lp = a;
Solve m using %NLP% minimizing z;
"""
WORDS = [
    "=G=",
    "=N=",
    "..",
    "Binary Variables ",
    "/all/",
    "\n$ontext\n",
    "\n$offtext\n",
    "maximizing",
    "sqr(",
]


def read(source):
    with suppress(InputError):
        gams.parse_gams(source)


if __name__ == "__main__":
    fuzz(read, [SEED], WORDS)
