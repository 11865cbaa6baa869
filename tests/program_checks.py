"""Solve a program, and have both checkers confirm the result."""

from joined_checker import by_checker

import certify
from certify.found import Found
from certify.kernel.programs import ProgramVerdict
from certify.reading.programs.sources import read_program
from certify.search.finding.outcome import best_verdict
from certify.search.finding.search import search
from certify.search.strategy.settings import Settings


def solved(text, order=None):
    """In this process, which is quicker than a worker."""
    program = read_program(text)
    messages = list(search(program, Settings.read("auto", order, jobs=1)))
    assert not any("refused" in getattr(message, "outcome", "") for message in messages)
    verdicts = [message for message in messages if isinstance(message, ProgramVerdict)]
    result = Found(program, best_verdict(verdicts), attempts=tuple(m for m in messages if m not in verdicts))
    if result.verdict:
        assert certify.verify(result, text).status == result.status
        assert by_checker(result.certificate) == "proved"
    return result
