"""The commands that search for a proof."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace

from .. import api, kernel
from ..exporting.display.summary import attempt_lines, summary
from ..files import check_writable, write_atomically
from ..problem.errors import InputError
from ..result import Result
from .progress import status_line

_EXIT_CODES = {"refuted": 1, "conditional": 3, "undecided": 3}


def check_outputs(options: Namespace) -> None:
    for path in filter(None, [options.output, getattr(options, "plot", None)]):
        check_writable(path, inputs=[options.problem])
    if getattr(options, "plot", None):
        from ..exporting.plots.panels import check_plot

        check_plot(options.plot)


def report(result: Result, options: Namespace) -> int:
    """Print the result first, so that a failure to write files loses nothing."""
    verbose = getattr(options, "verbose", False)
    print(json.dumps(result.to_json()) if options.json else summary(result, verbose), flush=True)
    if options.json and verbose:
        print(*attempt_lines(result), sep="\n", file=sys.stderr)
    if verbose:
        print(*result.tracebacks, sep="", end="", file=sys.stderr)
    if options.output and result.status != "undecided":
        result.save(options.output)
    if getattr(options, "plot", None):
        api.plot(result, options.plot)
    return _EXIT_CODES.get(result.status, 0)


def _as_squares(result: Result) -> Result:
    from ..search.circuits.binomial import as_squares

    if result.verdict is None:
        return result
    try:
        return replace(result, verdict=kernel.check(as_squares(result.certificate)))
    except InputError as error:
        return replace(result, notes=(*result.notes, f"the circuits stay as they are: {error}"))


def _search(search: Callable[..., Result], options: Namespace) -> int:
    check_outputs(options)
    names = ("method", "order", "tolerance", "time_limit", "solver", "level", "jobs", "scheduler", "short")
    rows = options.coordinates and [row.replace(",", " ").split() for row in options.coordinates.split(";")]
    with status_line() as progress:
        settings = {name: getattr(options, name) for name in names}
        result = search(options.problem, options.where, coordinates=rows, progress=progress, **settings)
    return report(_as_squares(result) if options.squares else result, options)


def bound(options: Namespace) -> int:
    return _search(api.bound, options)


def prove(options: Namespace) -> int:
    return _search(api.prove, options)


def upper(options: Namespace) -> int:
    check_outputs(options)
    result = api.upper(
        options.problem,
        options.where,
        measure=options.measure,
        degree=options.degree,
        enclose=options.enclose,
        time_limit=options.time_limit,
    )
    return report(result, options)


def relax(options: Namespace) -> int:
    check_outputs(options)
    if options.sdpa:
        from ..search.squares.sdpa import sdpa_text

        problem = api.optimization(options.problem, options.where)
        check_writable(options.sdpa, inputs=[options.problem])
        write_atomically(options.sdpa, sdpa_text(problem, options.order))
        print(
            json.dumps({"problem": str(problem), "sdpa": options.sdpa})
            if options.json
            else f"{problem}\nwrote {options.sdpa}"
        )
        return 0
    return report(
        api.relax(options.problem, options.where, order=options.order, time_limit=options.time_limit), options
    )
