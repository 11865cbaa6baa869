"""An audit from start to end: read, solve, record, report."""

import os
import time
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from ..files import check_writable
from ..problem.errors import InputError
from ..solvers.costs import cores
from .claims import read_claim
from .evidence import certificate_path
from .ledger import Ledger
from .pool import Done, preload_search, run_locally
from .reports.tables import markdown, terminal_lines
from .reports.writing import REPORT_FILES, write_reports
from .results import AuditedClaim, Tally
from .rows import Row, claims_files, read_rows

Location = str | os.PathLike[str]

_DEFAULT_SECONDS = 60.0
_PRELOAD_PAYS_ABOVE = 2
_MAX_JOBS = 256


class Audit(Tally):
    """The claims in the order of their files. Print it for the table."""

    def __str__(self) -> str:
        return "\n".join(terminal_lines(self))

    def __repr__(self) -> str:
        return f"<Audit of {self.summary}>"

    def _repr_markdown_(self) -> str:
        return "".join(markdown(self, links=False))


def audit(
    claims: Location | Iterable[Location],
    *,
    report: Location | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Audit:
    """Check the claims in TOML or CSV files, or in directories of them.

    `report` is a directory for the reports and certificates; an audit that was stopped resumes from it.
    `time_limit` is for each claim. `progress` is told how many claims are done, and of how many.
    """
    start, seconds = time.monotonic(), _DEFAULT_SECONDS if time_limit is None else time_limit
    if not (isinstance(seconds, int | float) and seconds > 0):
        raise InputError(f"the time limit must be a positive number of seconds, not {seconds!r}")
    if jobs is not None and not (isinstance(jobs, int) and 1 <= jobs <= _MAX_JOBS):
        raise InputError(f"the number of jobs must be from 1 to {_MAX_JOBS}, not {jobs!r}")
    sources = [claims] if isinstance(claims, str | os.PathLike) else list(claims)
    files, ledger = list(claims_files(sources)), Ledger()
    for file in files:
        for row in read_rows(file):
            ledger.append(_entry(row))
    folder = ledger.scratch if report is None else _prepare(Path(report), files)
    total, questions = ledger.sizes()
    if scheduler:
        from .cluster import run_on_cluster

        arrivals = run_on_cluster(ledger.groups(), folder, scheduler, jobs, seconds)
    else:
        if questions > _PRELOAD_PAYS_ABOVE:
            preload_search()
        arrivals = run_locally(ledger.groups(), folder, jobs or cores(), seconds)
    finished, tell = 0, progress or (lambda *_: None)
    with suppress(KeyboardInterrupt), closing(arrivals):
        tell(finished, total)
        for done in arrivals:
            _record(ledger, done, folder, seconds)
            tell(finished := finished + len(done.group), total)
    for draft in folder.glob(".*.tmp"):
        # Left by a process that was stopped while it wrote.
        draft.unlink(missing_ok=True)
    result = Audit(ledger, ", ".join(Path(s).absolute().name for s in sources), time.monotonic() - start)
    if report is not None:
        write_reports(result, Path(report))
    return result


def _entry(row: Row) -> AuditedClaim:
    name, source, note = (str(row.cells.get(column, "")) for column in ("id", "source", "note"))
    entry = AuditedClaim(name or row.place, source, row.place, "undecided", "interrupted", note)
    try:
        return replace(entry, claim=read_claim(row))
    except InputError as error:
        cause, _, _ = str(error).partition("\n")
        return replace(entry, verdict="error", reason=f"{row.place}: {cause}")


def _prepare(report: Path, files: list[Path]) -> Path:
    """The folder for certificates. Fails now, rather than after the search, if nothing can be written."""
    folder = report.absolute() / "certificates"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the directory {folder}: {error.strerror}") from None
    for path in [folder / "certificate.json", *(report / name for name in REPORT_FILES)]:
        check_writable(path, inputs=map(str, files))
    return folder


def _nothing_found(done: Done, allowed: float) -> str:
    """A search may run out of methods long before it runs out of time, so both times are given."""
    spent = (
        "" if done.seconds is None else f"; it ended after {done.seconds:.1f} s, with {allowed:g} s allowed"
    )
    return f"the search found no certificate{spent}"


def _record(ledger: Ledger, done: Done, folder: Path, allowed: float) -> None:
    for (position, claim), judgement in zip(done.group.items(), done.judgements, strict=True):
        reason = judgement.reason
        if judgement.verdict == "undecided":
            reason = "; ".join(filter(None, [reason, done.trouble])) or _nothing_found(done, allowed)
        entry = replace(
            ledger[position],
            verdict=judgement.verdict,
            reason=reason,
            enclosure=judgement.enclosure,
            corrected=judgement.corrected,
            certificates=tuple(certificate_path(folder, claim.question, q) for q in judgement.basis),
        )
        ledger.update(position, entry)
