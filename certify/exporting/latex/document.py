"""The theorem and its proof as a whole document, or as a fragment for another one to input."""

import hashlib
import textwrap

from ...kernel import Verdict
from ...kernel.programs import ProgramVerdict
from ...problem.expression import Statement
from ...search.proofs.certificates import dumps
from . import claims
from .typesetting import PageNotation, escaped, is_abridged

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[a4paper,margin=28mm]{geometry}
\usepackage{amsmath,amssymb,amsthm}
\begin{document}
"""
_FRAGMENT_NOTE = "% For \\input. The document must load amsmath, amssymb and amsthm.\n"
# TeX is to set a loose line rather than an overfull one, and to keep a formula on the page of its lead-in.
_OPENING = r"""\ifcsname theorem\endcsname\else\newtheorem{theorem}{Theorem}\fi
\begingroup
\tolerance=2000 \emergencystretch=\linewidth \csname @beginparpenalty\endcsname=10000
"""


def render(
    verdict: Verdict, *, title: str | None = None, fragment: bool = False, written: Statement | None = None
) -> str:
    notation = PageNotation.of(verdict)
    theorem, paragraphs = claims.theorem(verdict, written, notation), claims.proof(verdict, written, notation)
    return assembled(verdict, theorem, paragraphs, notation, title, fragment)


def assembled(
    verdict: Verdict | ProgramVerdict,
    theorem: str,
    paragraphs: list[str],
    notation: PageNotation,
    title: str | None,
    fragment: bool,
) -> str:
    name = _wrapped(escaped(title or ""))
    proof = "\n\n\\smallskip\n".join(_wrapped(notation.own_letters(paragraph)) for paragraph in paragraphs)
    source = _source(verdict, is_abridged(theorem + proof))
    notes = [name] * bool(name and fragment) + ["conditional"] * bool(verdict.assumptions)
    note = f"[{{{'; '.join(notes)}}}]" if notes else ""
    body = (
        f"{_OPENING}\\begin{{theorem}}{note}\n{_wrapped(notation.own_letters(theorem))}\n\\end{{theorem}}\n"
        f"\n\\begin{{proof}}\n{proof}\n\n\\smallskip\n{source}\n\\end{{proof}}\n"
        "\\endgroup\n"
    )
    if fragment:
        return _FRAGMENT_NOTE + body
    heading = f"\\begin{{center}}\\Large{{}}{name}\\end{{center}}\n" if name else ""
    return f"{_PREAMBLE}{heading}{body}\\end{{document}}\n"


def _source(verdict: Verdict | ProgramVerdict, has_dots: bool) -> str:
    content = dumps(verdict.certificate).encode()
    is_enclosed = not verdict.used.isdisjoint(("box", "bisection")) or b'"envelope"' in content
    enclosures = ", with rigorous enclosures of irrational values," * is_enclosed
    digest = hashlib.sha256(content).hexdigest()
    return _wrapped(
        f"The statement and proof were checked in exact rational arithmetic{enclosures} from a certificate "
        f"of {len(content):,} bytes{', which has in full what dots abridge here' * has_dots}. Its SHA-256 "
        f"is\n{{\\small\\texttt{{{digest[:32]}\\allowbreak{{}}{digest[32:]}}}}}."
    )


def _wrapped(text: str) -> str:
    """Short source lines, and no blank one, which would start a paragraph."""
    lines = (line.strip() for line in text.replace(r"\allowbreak{}", "\\allowbreak ").splitlines())
    return "\n".join(
        textwrap.fill(line, 100, break_long_words=False, break_on_hyphens=False) for line in lines if line
    )
