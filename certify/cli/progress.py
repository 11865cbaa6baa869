"""A status line for long runs, on a terminal only."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

_QUIET_SECONDS = 1.0


@contextmanager
def status_line() -> Iterator[Callable[[str], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    start, live = time.monotonic(), list[Any]()
    with ExitStack() as stack:

        def show(activity: str) -> None:
            if (elapsed := time.monotonic() - start) < _QUIET_SECONDS:
                return
            from rich.console import Console
            from rich.live import Live
            from rich.text import Text

            if not live:
                # No refresh thread: the search forks.
                display = Live(
                    console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False
                )
                live.append(stack.enter_context(display))
            line = Text(
                f"{elapsed:.0f} s  {activity}  (Ctrl-C keeps the best so far)",
                no_wrap=True,
                overflow="ellipsis",
            )
            live[0].update(line, refresh=True)

        yield show
