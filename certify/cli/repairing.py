"""The command that makes a floating-point certificate exact."""

from argparse import Namespace

from ..auditing.repairing import run
from ..files import check_writable
from ..problem.errors import InputError
from ..reading.sources import read_problem
from .solving import report


def repair(options: Namespace) -> int:
    if len(options.basis) != len(options.gram):
        raise InputError(
            f"each --gram needs one --basis; there are {len(options.gram)} and {len(options.basis)}"
        )
    if options.output:
        check_writable(
            options.output, inputs=[options.problem, *options.basis, *options.gram, *options.squares]
        )
    problem = read_problem(options.problem, options.where)
    result = run.repair(
        problem,
        grams=list(zip(options.basis, options.gram, strict=True)),
        squares=options.squares,
        bound=options.bound,
        time_limit=options.time_limit,
    )
    code = report(result, options)
    return 3 if problem.sense == "prove" and result.status != "proved" else code
