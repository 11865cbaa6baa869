"""Groups of claims on a Dask cluster. Workers return certificates as text, which are checked here."""

import tempfile
import time
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from .. import kernel
from ..kernel.programs import check_any
from ..search.strategy.helpers import connect
from .evidence import Evidence
from .pool import Done, Group, preload_search, run_locally

_CONNECT_SECONDS = 10
_CLOSE_SECONDS = 2
_POLL_SECONDS = 0.01
_TASKS_PER_THREAD = 3
_LOST = "the scheduler was lost; run the audit again with the same --report to resume"


def find_certificates(group: Group, seconds: float) -> tuple[list[str], str]:
    """What a worker runs: the certificates found, and why the search ended early if it did."""
    preload_search()
    with tempfile.TemporaryDirectory() as folder:
        (done,) = run_locally([group], Path(folder), 1, seconds)
        paths = sorted(Path(folder).glob("*.json"))
        return [path.read_text(encoding="utf-8") for path in paths], done.trouble


def _checked(future: Any, evidence: Evidence) -> str:
    """Add what a worker returned to the evidence. Returns what went wrong, if anything."""
    try:
        texts, trouble = future.result()
        verdicts = [check_any(kernel.loads(text)) for text in texts]
    except kernel.CertificateError as error:
        return f"a worker returned an invalid certificate: {error}"
    except Exception as error:
        # Dask raises whatever the worker did, as well as its own errors for lost workers.
        return f"the cluster failed: {type(error).__name__}: {error}"
    for verdict in verdicts:
        evidence.add(verdict)
    return str(trouble)


def _done(group: Group, evidence: Evidence, trouble: str = "") -> Done:
    return Done(group, list(map(evidence.judgement, group.values())), trouble)


class _Tasks:
    """Those that are out. Dask runs a lost worker's tasks again, but forgets all with its scheduler."""

    def __init__(self, client: Any) -> None:
        self._client, self._is_lost = client, False
        self.pending: dict[Any, tuple[Group, Evidence]] = {}

    @property
    def is_lost(self) -> bool:
        self._is_lost |= self._client.status != "running"
        return self._is_lost

    def ask(self, call: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """None if the scheduler is gone. Dask reports that by many kinds of exception, even the plain one."""
        try:
            return None if self.is_lost else call(*arguments, **options)
        except Exception as error:
            self._is_lost |= isinstance(error, OSError)
            if self.is_lost:
                return None
            raise

    def collect(self) -> Done:
        """It polls, since Dask's own waiting need not end once the client has closed."""
        while not self.is_lost and not any(future.done() for future in self.pending):
            time.sleep(_POLL_SECONDS)
        future = next((future for future in self.pending if future.done()), next(iter(self.pending)))
        group, evidence = self.pending.pop(future)
        trouble = _LOST if self.is_lost else _checked(future, evidence)
        return _done(group, evidence, _LOST if trouble and self.is_lost else trouble)


def run_on_cluster(
    groups: Iterable[Group], folder: Path, address: str, jobs: int | None, seconds: float
) -> Generator[Done, None, None]:
    """Only a few tasks for each thread are out at a time. Stored certificates need no scheduler."""
    tasks = _Tasks(client := connect(address, _CONNECT_SECONDS))
    try:
        window = jobs or _TASKS_PER_THREAD * max(2, sum((tasks.ask(client.nthreads) or {}).values()))
        for group in groups:
            evidence = Evidence(list(group.values()), folder)
            if evidence.is_complete:
                yield _done(group, evidence)
            elif (future := tasks.ask(client.submit, find_certificates, group, seconds, pure=False)) is None:
                yield _done(group, evidence, _LOST)
            else:
                tasks.pending[future] = group, evidence
            if len(tasks.pending) >= window:
                yield tasks.collect()
        while tasks.pending:
            yield tasks.collect()
    finally:
        with suppress(OSError):
            client.close(timeout=_CLOSE_SECONDS)
