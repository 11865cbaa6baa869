"""The best verified certificate for each question of a group of claims, kept on disk as it improves."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from .. import kernel
from ..files import write_atomically
from ..kernel.programs import ProgramVerdict, check_any
from ..problem.errors import InputError
from ..reading.decoding import read_text
from ..search.proofs import certificates
from .claims import Claim
from .questions import AnyVerdict, Question, target_enclosure
from .verdicts import Judgement, judge


def certificate_path(folder: Path, main: Question, question: Question) -> Path:
    """A side question has a file for each main one, so that no two processes write the same file."""
    return folder / ("-".join(dict.fromkeys([main.key, question.key])) + ".json")


class Evidence:
    def __init__(self, claims: Sequence[Claim], folder: Path) -> None:
        """Certificates in the folder are checked again; one that fails, or is about something else, goes."""
        self.claims, self._folder = claims, folder
        asked = [claims[0].question, *(claim.side_question for claim in claims if claim.side_question)]
        self._questions = {question.key: question for question in asked}
        self._best: dict[str, AnyVerdict] = {}
        for key, question in self._questions.items():
            if os.path.isfile(path := self._path(question)):
                with suppress(InputError, kernel.CertificateError):
                    if question.is_answered_by(verdict := check_any(kernel.loads(read_text(path)))):
                        self._best[key] = verdict
                if key not in self._best:
                    path.unlink(missing_ok=True)

    def _path(self, question: Question) -> Path:
        return certificate_path(self._folder, self.claims[0].question, question)

    def best(self, question: Question) -> AnyVerdict | None:
        return self._best.get(question.key)

    def judgement(self, claim: Claim) -> Judgement:
        return judge(claim, self._best.values())

    @property
    def is_complete(self) -> bool:
        return all(self.judgement(claim).verdict != "undecided" for claim in self.claims)

    def add(self, verdict: AnyVerdict | None) -> None:
        for key, question in self._questions.items():
            if verdict and question.is_answered_by(verdict):
                better = _merged(self._best.get(key), verdict)
                write_atomically(self._path(question), certificates.dumps(better.certificate))
                self._best[key] = better


def _merged(old: AnyVerdict | None, new: AnyVerdict) -> AnyVerdict:
    before, now = target_enclosure(old), target_enclosure(new)
    if old is None or now.within(before):
        return new
    if isinstance(old, ProgramVerdict) or isinstance(new, ProgramVerdict):
        return new if now.high - now.low < before.high - before.low else old
    if before.within(now) or old.kind != "bounds" or new.kind != "bounds":
        return old
    if old.problem != new.problem:
        # Proofs number the constraints, so halves fit together only if the order is the same.
        return new
    below, above = (old, new) if before.low > now.low else (new, old)
    proof, witness = below.certificate["proof"]["bound"], above.certificate["proof"]["witness"]
    joined = certificates.bounds(new.problem, below.floor, proof, above.ceiling, witness)
    return kernel.check(joined | {key: value for key, value in below.certificate.items() if key == "domain"})
