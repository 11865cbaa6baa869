"""The claims of one run, in a temporary database, so that memory does not grow with their number."""

import pickle
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from .pool import Group
from .results import AuditedClaim

_CACHE_KILOBYTES = 256


class Ledger(Sequence[AuditedClaim]):
    def __init__(self) -> None:
        self._count = 0
        self._scratch = tempfile.TemporaryDirectory(prefix="certify-audit-")
        # With no name, the database is private to this connection, so its pickles are our own.
        self._database = sqlite3.connect("", check_same_thread=False)
        self._database.executescript(
            f"""PRAGMA cache_size = -{_CACHE_KILOBYTES};
            CREATE TABLE claims (position INTEGER PRIMARY KEY, question TEXT, entry BLOB);
            CREATE INDEX by_question ON claims (question);"""
        )

    def __del__(self) -> None:
        self._database.close()
        self._scratch.cleanup()

    @property
    def scratch(self) -> Path:
        """A folder that lasts as long as the ledger."""
        return Path(self._scratch.name)

    def append(self, entry: AuditedClaim) -> None:
        key = entry.claim and entry.claim.question.key
        self._database.execute("INSERT INTO claims VALUES (?, ?, ?)", (self._count, key, pickle.dumps(entry)))
        self._count += 1

    def update(self, position: int, entry: AuditedClaim) -> None:
        self._database.execute(
            "UPDATE claims SET entry = ? WHERE position = ?", (pickle.dumps(entry), position)
        )

    def sizes(self) -> tuple[int, int]:
        """How many claims are readable, and how many questions they ask."""
        return self._database.execute(
            "SELECT COUNT(question), COUNT(DISTINCT question) FROM claims"
        ).fetchone()

    def groups(self) -> Iterator[Group]:
        keys = "SELECT question FROM claims WHERE question NOT NULL GROUP BY question ORDER BY MIN(position)"
        members = "SELECT position, entry FROM claims WHERE question = ? ORDER BY position"
        for key in self._database.execute(keys):
            yield {
                position: pickle.loads(entry).claim
                for position, entry in self._database.execute(members, key)
            }

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[position] for position in range(self._count)[index]]
        found = self._database.execute(
            "SELECT entry FROM claims WHERE position = ?", (range(self._count)[index],)
        )
        return pickle.loads(found.fetchone()[0])
