"""Groups of claims on a Dask cluster. Workers return certificates as text, which are checked here."""

import tempfile
from collections.abc import Generator, Iterable
from pathlib import Path
from typing import Any

from .. import kernel
from ..search.strategy.helpers import connect
from .evidence import Evidence
from .pool import Done, Group, preload_search, run_locally

_CONNECT_SECONDS = 10
_TASKS_PER_THREAD = 3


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
        verdicts = [kernel.check(kernel.loads(text)) for text in texts]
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


def run_on_cluster(
    groups: Iterable[Group], folder: Path, address: str, jobs: int | None, seconds: float
) -> Generator[Done, None, None]:
    """Only a few tasks for each thread are out at a time. Dask runs a lost worker's tasks again."""
    with connect(address, _CONNECT_SECONDS) as client:
        from distributed import as_completed

        window = jobs or _TASKS_PER_THREAD * max(2, sum(client.nthreads().values()))
        arrivals, pending = as_completed(loop=client.loop), dict[Any, tuple[Group, Evidence]]()

        def collect() -> Done:
            future = next(arrivals)
            group, evidence = pending.pop(future)
            return _done(group, evidence, _checked(future, evidence))

        for group in groups:
            evidence = Evidence(list(group.values()), folder)
            if evidence.is_complete:
                yield _done(group, evidence)
                continue
            future = client.submit(find_certificates, group, seconds, pure=False)
            pending[future] = group, evidence
            arrivals.add(future)
            if len(pending) >= window:
                yield collect()
        while pending:
            yield collect()
