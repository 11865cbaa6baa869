"""The report's files, written piece by piece and put in place whole."""

import os
from pathlib import Path

from ...problem.errors import InputError
from ..results import Tally
from .page import page
from .tables import markdown, spreadsheet

REPORT_FILES = {"report.html": page, "report.md": markdown, "report.csv": spreadsheet}


def write_reports(audit: Tally, directory: Path) -> None:
    for name, render in REPORT_FILES.items():
        draft = directory / f".{name}.{os.getpid()}.tmp"
        try:
            with draft.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
                file.writelines(render(audit))
            draft.replace(directory / name)
        except OSError as error:
            raise InputError(f"cannot write {directory / name}: {error.strerror}") from None
        finally:
            draft.unlink(missing_ok=True)
