"""The commands' options. This uses argparse: importing click would be a quarter of a `verify` run."""

import argparse
import importlib
import re
from collections.abc import Callable
from typing import Any

_OPTION = re.compile(r"-[ovh]?|--([a-z][a-z-]*(=.*)?)?", re.DOTALL)
_EXIT_CODES = "exit codes: 0 settled or valid; 1 refuted or invalid; 2 bad input; 3 conditional or undecided"
_METHODS = (
    "auto (default), sos, gp, trivial, sonc, gradient, tangency, tentacle, polar, ball, branch, "
    "subdivide, cases, univariate"
)


def _lazy(module: str, name: str) -> Callable[[argparse.Namespace], int]:
    return lambda options: getattr(importlib.import_module(f"certify.cli.{module}"), name)(options)


def _text(argument: str) -> str:
    return argument[1:] if argument.startswith(" -") else argument


def _option(parser: argparse.ArgumentParser, name: str, metavar: str, what: str, **more: Any) -> None:
    """One whose value may begin with a minus sign."""
    parser.add_argument(*name.split(), type=_text, metavar=metavar, help=what, **more)


def _problem(parser: argparse.ArgumentParser) -> None:
    _option(parser, "problem", "PROBLEM", "a file, - for standard input, or the text itself")
    _option(parser, "--where", "CONSTRAINT", "may be repeated", action="append", default=[])
    _option(parser, "-o --output", "CERT", "write the certificate here")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _limit(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument("--time-limit", type=float, metavar="S", help=what)


def _search(parser: argparse.ArgumentParser, methods: str = _METHODS) -> None:
    _problem(parser)
    parser.add_argument("--method", type=str.lower, default="auto", metavar="M", help=methods)
    parser.add_argument("--order", type=int, metavar="K", help="fix the order, as in the method's paper")
    _option(parser, "--tolerance", "T", "stop when upper - lower <= T")
    _limit(parser, "stop after S seconds with the best verified result")
    parser.add_argument("--jobs", type=int, metavar="N", help="processes to use (default: one for each core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="share a tree on this Dask scheduler")
    parser.add_argument("--solver", metavar="NAME", help="clarabel, or one of cvxpy's, such as scs or mosek")
    if methods == _METHODS:
        _option(parser, "--level", "M", "for critical sets and ball: look where f <= M")
        _option(parser, "--coordinates", "A", "for polar: the matrix A, as in '1,0;1,1'")
        parser.add_argument(
            "--squares", action="store_true", help="write AM-GM circuits out as binomial squares"
        )
        parser.add_argument("--short", action="store_true", help="spend the time left on a shorter proof")
    parser.add_argument("--plot", metavar="FILE", help="draw the bounds and the problem (needs matplotlib)")
    parser.add_argument(
        "-v", "--verbose", action="store_true", help="tell what was tried, and why it stopped"
    )


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from .. import __version__

        print("certify", __version__)
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "certify",
        description="Prove inequalities and enclose optima, with certificates that are checked exactly.",
        epilog=_EXIT_CODES,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, module: str, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(
            name, help=summary, description=summary, epilog=_EXIT_CODES, allow_abbrev=False
        )
        added.set_defaults(run=_lazy(module, name))
        return added

    _search(command("bound", "solving", "enclose a minimum or maximum"))
    _search(command("prove", "solving", "prove or refute an inequality, an equation or a formula"))
    _search(
        command("find", "finding", "find unknown coefficients, or solve a semidefinite program"),
        "auto or sos",
    )

    upper = command("upper", "solving", "bound a minimum on a box from above, by a polynomial density")
    _problem(upper)
    upper.add_argument("--measure", type=str.lower, choices=["chebyshev", "lebesgue"], default="chebyshev")
    upper.add_argument("--degree", type=int, required=True, metavar="R", help="of the density")
    upper.add_argument("--enclose", action="store_true", help="bound the hierarchy's value from below too")
    _limit(upper, "stop after S seconds with the best verified result")
    upper.add_argument("--plot", metavar="FILE", help="draw the bounds and the density (needs matplotlib)")

    relax = command(
        "relax",
        "solving",
        "enclose one order of Lasserre's hierarchy; show that a polynomial is no sum of squares",
    )
    _problem(relax)
    relax.add_argument("--order", type=int, metavar="K", help="identities of degree 2K (default: the least)")
    relax.add_argument("--sdpa", metavar="FILE", help="only write the relaxation, in SDPA sparse format")
    _limit(relax, "stop after S seconds")

    verify = command("verify", "checking", "check certificates, and print their theorems")
    verify.add_argument("certificates", nargs="+", type=_text, metavar="CERT")
    _option(verify, "--problem", "PROBLEM", "also check that they are about this problem")
    _option(verify, "--where", "CONSTRAINT", "part of --problem", action="append", default=[])
    _limit(verify, "for each certificate; one that takes longer is undecided")
    verify.add_argument("--json", action="store_true", help="print one JSON object")
    verify.add_argument("-v", "--verbose", action="store_true", help="print a long statement in full")

    export = command("export", "checking", "verify a certificate and write it for a paper or a referee")
    export.add_argument("certificate", type=_text, metavar="CERT")
    export.add_argument(
        "--to", type=str.lower, choices=["text", "latex", "python", "coq", "bundle"], required=True
    )
    _option(export, "-o --output", "PATH", "a file, or - for standard output, the default for text")
    export.add_argument("--title", type=_text, help="of the theorem")
    export.add_argument("--fragment", action="store_true", help=r"LaTeX for \input, not a whole document")

    repair = command("repair", "repairing", "make a floating-point certificate exact")
    _problem(repair)
    _option(repair, "--bound", "C", "the bound that it claims")
    for name, metavar, what in (
        ("--basis", "MONOMIALS", "a file or a list such as '1, x, x*y'; one for each --gram"),
        ("--gram", "MATRIX", "text, .npy or .mat; repeat it for each inequality's multiplier"),
        ("--squares", "POLYNOMIALS", "a file or a list of polynomials to square, in place of a matrix"),
    ):
        _option(repair, name, metavar, what, action="append", default=[])
    _limit(repair, "stop after S seconds with the best verified result")

    audit = command("audit", "auditing", "check a file of published claims")
    audit.add_argument(
        "claims", nargs="+", metavar="CLAIMS", help="TOML or CSV files, or a directory of them"
    )
    audit.add_argument(
        "--report", metavar="DIR", help="write the report and certificates here; resumes a stopped audit"
    )
    audit.add_argument("--jobs", type=int, metavar="N", help="processes to use (default: one for each core)")
    audit.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    _limit(audit, "for each claim")
    audit.add_argument("--json", action="store_true", help="print one JSON object")
    return parser


def parse(arguments: list[str]) -> argparse.Namespace:
    # A problem may begin with a minus sign. With a space before it, argparse takes it for a value.
    shielded = [f" {a}" if a.startswith("-") and not _OPTION.fullmatch(a) else a for a in arguments]
    parser = _parser()
    options, extra = parser.parse_known_args(shielded or ["--help"])
    if extra:
        advice = (
            "" if extra[0].startswith("--") else "; put quotes around a problem or constraint with spaces"
        )
        parser.error(f"unrecognized arguments: {' '.join(extra)}{advice}")
    if getattr(options, "output", None) == "-" and hasattr(options, "problem"):
        parser.error("-o needs a file: standard output carries the result")
    return options
