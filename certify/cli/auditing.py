"""The command that audits a file of claims."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..auditing import run
from ..auditing.reports.tables import terminal_lines


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = ("auditing", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    # No refresh thread: the audit forks.
    with Progress(
        *columns, console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total, refresh=True)


def audit(options: Namespace) -> int:
    settings = {name: getattr(options, name) for name in ("report", "jobs", "scheduler", "time_limit")}
    with _progress_bar() as progress:
        result = run.audit(options.claims, progress=progress, **settings)
    if options.json:
        # Claim by claim, so that memory stays flat. Without a report, certificates end with this process.
        print('{"claims": [', end="")
        for position, claim in enumerate(result):
            kept = claim if options.report else replace(claim, certificates=())
            print(", " * bool(position) + json.dumps(kept.to_json()), end="")
        print("],", json.dumps(result.totals()).removeprefix("{"))
    else:
        for line in terminal_lines(result):
            print(line)
        if options.report:
            print(f"wrote report.html, report.md, report.csv and the certificates to {options.report}")
    return result.exit_code
