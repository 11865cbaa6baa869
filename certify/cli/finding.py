"""The command `find`."""

import json
import sys
from argparse import Namespace

from .. import api
from ..exporting.programs.summary import attempt_lines, summary
from ..reading.programs.sources import read_program
from .progress import status_line
from .solving import check_outputs


def find(options: Namespace) -> int:
    check_outputs(options)
    names = ("method", "order", "tolerance", "time_limit", "solver", "jobs", "scheduler")
    program = read_program(options.problem, options.where)
    if options.plot:
        from ..exporting.programs.plots import plotted_names

        plotted_names(program)
    with status_line() as progress:
        settings = {name: getattr(options, name) for name in names}
        result = api.find(program, progress=progress, **settings)
    print(json.dumps(result.to_json()) if options.json else summary(result, options.verbose), flush=True)
    if options.json and options.verbose:
        print(*attempt_lines(result), sep="\n", file=sys.stderr)
    if options.verbose:
        print(*result.tracebacks, sep="", end="", file=sys.stderr)
    if options.output and result.verdict:
        result.save(options.output)
    if options.plot and result.values:
        api.plot(result, options.plot)
    return 0 if result else 3
