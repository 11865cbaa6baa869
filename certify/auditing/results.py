"""What an audit returns."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import get_args

from .claims import Claim
from .intervals import Interval
from .printed import Printed, exact_text, is_finite
from .verdicts import Label


@dataclass(frozen=True)
class AuditedClaim:
    id: str
    source: str
    place: str
    """The file and line of the claim."""
    verdict: Label
    reason: str = ""
    note: str = ""
    claim: Claim | None = field(default=None, repr=False)
    """None if the row is unreadable."""
    enclosure: Interval | None = None
    corrected: str | None = None
    """A value that is safe to print instead; for a statement, a right side that makes it true."""
    certificates: tuple[Path, ...] = ()
    """A second one is about an optimum: it corrects an inequality, or limits a relaxation's value."""

    @property
    def kind(self) -> str:
        if self.claim is None:
            return ""
        order = self.claim.question.order if self.claim.question.hierarchy else ""
        return f"{self.claim.hierarchy} {order}".strip() if self.claim.hierarchy else self.claim.kind

    @property
    def printed(self) -> Printed | None:
        claim = self.claim
        if claim is None or claim.number is None or claim.question.problem.right.degree:
            return None
        return claim.number.printed

    @property
    def certified(self) -> str:
        """The enclosure, with enough digits to compare it with the printed value."""
        digits = sum(map(str.isdigit, self.printed.text.lstrip("-0."))) if self.printed else 0
        return self.enclosure.text(digits + 2) if self.enclosure else ""

    def to_json(self) -> dict[str, object]:
        known, claim = self.enclosure or Interval(), self.claim
        return {
            "id": self.id,
            "verdict": self.verdict,
            "kind": claim and claim.kind,
            "hierarchy": claim and claim.hierarchy,
            "order": claim.question.order if claim and claim.question.hierarchy else None,
            "value": self.printed and self.printed.text,
            "lower": exact_text(known.low) if is_finite(known.low) else None,
            "upper": exact_text(known.high) if is_finite(known.high) else None,
            "corrected": self.corrected,
            "reason": self.reason,
            "source": self.source,
            "note": self.note,
            "place": self.place,
            "problem": claim and (claim.question.program_text or str(claim.question.problem)),
            "certificate": str(self.certificates[0]) if self.certificates else None,
            "certificates": list(map(str, self.certificates)),
        }


@dataclass(frozen=True, repr=False)
class Tally:
    """The claims in the order of their files."""

    claims: Sequence[AuditedClaim]
    title: str
    seconds: float

    def __iter__(self) -> Iterator[AuditedClaim]:
        return iter(self.claims)

    @cached_property
    def counts(self) -> dict[Label, int]:
        found = Counter(claim.verdict for claim in self.claims)
        return {label: found[label] for label in get_args(Label)}

    @property
    def exit_code(self) -> int:
        codes: dict[Label, int] = {"refuted": 1, "error": 2, "undecided": 3}
        return next((code for label, code in codes.items() if self.counts[label]), 0)

    @property
    def summary(self) -> str:
        parts = ", ".join(f"{count:,} {label}" for label, count in self.counts.items() if count)
        return f"{len(self.claims):,} claim{'s' * (len(self.claims) != 1)}: {parts}"

    def to_json(self) -> dict[str, object]:
        """The object that `--json` prints."""
        return {"claims": [claim.to_json() for claim in self.claims]} | self.totals()

    def totals(self) -> dict[str, object]:
        return {"counts": self.counts, "seconds": round(self.seconds, 3)}
