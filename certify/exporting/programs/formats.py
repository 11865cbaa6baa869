"""The exports of a verdict about a program."""

import textwrap

from ...kernel.programs import ProgramVerdict
from .. import bundle, script
from . import coq, latex
from . import text as plain_text


def render(verdict: ProgramVerdict, to: str, title: str | None, fragment: bool) -> bytes:
    if to == "text":
        return plain_text.render(verdict).encode()
    if to == "latex":
        return latex.render(verdict, title, fragment).encode()
    if to != "bundle":
        return (coq.render(verdict) if to == "coq" else script.render(verdict.certificate)).encode()
    text = str(verdict.problem)
    shown = textwrap.indent(text if len(text) <= bundle.MOST_PROBLEM_CHARACTERS else "in problem.pop", "    ")
    statement = f"For the program\n{shown}\n{verdict.conclusion()}."
    paper = latex.render(verdict, title)
    return bundle.packed(verdict.certificate, text, statement, paper, lambda: coq.render(verdict), title)
