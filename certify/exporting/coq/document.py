"""The layout of an exported file: the library, the certificate, and the theorems."""

import re
from collections.abc import Mapping, Sequence

from ...kernel import Verdict
from ...kernel.rules import VERSION_1
from . import library
from .claims import theorems
from .prover import Prover
from .refusals import OutOfReach
from .stated.bridges import Bridges
from .stated.theorems import Stated, functions_in
from .syntax import Notation, Script, indented, wrapped
from .theorems import Expanded, Theorem

_INTRODUCTION = """\
(** Written by certify. To check this file, compile it with coqc.

    Only the theorems at its end need reading. They use the standard real numbers and nothing that is
    defined here. [Checker] proves the rules of a certificate sound; [Certificate] applies them. *)
"""
_IMPORTS = """\
From Coq Require Import Bool List ZArith Reals Lra.
From Coq Require EnvRing.
Import ListNotations.
Local Open Scope R_scope.
"""
_INTERVAL = """\
(** CoqInterval encloses the irrational values of functions. It computes with Coq's machine integers. *)
Set Warnings "-ambiguous-paths,-notation-overridden".
From Interval Require Import Tactic.
"""
_HYPOTHESES = (
    "The first theorem has hypotheses that this file does not prove: the analysis behind a restriction to a "
    "critical set. `--method sos` looks for a proof that needs none."
)
_FUNCTIONS = {
    "power": [
        "(** [a] to the real power [r], for [a >= 0]. The standard [Rpower 0 r] is 1. *)",
        "Definition power (a r : R) := if Rlt_dec 0 a then Rpower a r else 0.",
        "",
    ],
    "cbrt": [
        "(** The real cube root. At most one of the two powers is not 0. *)",
        "Definition cbrt (a : R) := power a (1 / 3) - power (- a) (1 / 3).",
        "",
    ],
}


def render(verdict: Verdict) -> str:
    """The text of a `.v` file, or an `InputError` if no part of the claim can be proved in Coq."""
    try:
        return _expanded(verdict) if verdict.used <= VERSION_1 else _as_written(verdict)
    except RecursionError:
        raise OutOfReach("its proof or its statement is nested too deeply") from None


def caveats(text: str) -> list[str]:
    """What an exported file says that it leaves unproved."""
    notes = re.findall(r"\(\*\* (.*?) \*\)", text[text.index("*)") : text.index(_IMPORTS)], re.DOTALL)
    return [" ".join(note.split()) for note in notes if not note.startswith("CONDITIONAL")]


def _expanded(verdict: Verdict) -> str:
    notation = Notation(verdict.problem.variables)
    prover = Prover(notation)
    found, notes = theorems(verdict, Expanded(verdict.problem, prover))
    lemmas = [*prover.definitions, *(line for theorem in found for line in theorem.lemma)]
    results = _results(found, {x: notation.variable(x) for x in verdict.problem.variables}, [])
    body = [wrapped(_certificate(notation, lemmas)), wrapped(results)]
    return "\n".join(
        [_INTRODUCTION, *_warnings(verdict, found, notes), _IMPORTS, _checker(library.ALGEBRA), *body]
    )


def _as_written(verdict: Verdict) -> str:
    bridges = Bridges(verdict)
    found, notes = theorems(verdict, Stated(bridges))
    parts = wrapped(["Module Parts.", "Import Checker.", "", *bridges.parts, "End Parts."])
    certificate = wrapped(_certificate(bridges.notation, bridges.certificate))
    names = {x: bridges.real.binder(x) for x in bridges.statement.variables}
    definitions = [
        line for f in functions_in(line for t in found for line in t.statement) for line in _FUNCTIONS[f]
    ]
    head = [
        _INTRODUCTION.replace("nothing that is\n    defined here", "only what is\n    defined beside them"),
        *_warnings(verdict, found, notes),
        _IMPORTS,
        _checker(library.needed(certificate)),
        *[_INTERVAL] * ("interval with" in " ".join(certificate.split())),
    ]
    return "\n".join([*head, parts, certificate, wrapped(_results(found, names, definitions))])


def _warnings(verdict: Verdict, found: Sequence[Theorem], omitted: Sequence[str]) -> list[str]:
    notes = [*[_HYPOTHESES] * found[0].is_assuming, *omitted]
    notes += [f"CONDITIONAL: the result assumes that {assumption}." for assumption in verdict.assumptions]
    return [wrapped([f"(** {note} *)"]) for note in notes]


def _checker(parts: Sequence[str]) -> str:
    return f"Module Checker.\n\n{library.source(*parts)}\nEnd Checker.\n"


def _certificate(notation: Notation, lemmas: Script) -> Script:
    variables = [f"Local Notation {notation.variable(x)} := (Var {k})." for x, k in notation.numbers.items()]
    opening = ["Module Certificate.", "Import Checker.", "Local Open Scope expr_scope.", ""]
    return [*opening, *variables, "", *lemmas, "End Certificate."]


def _results(found: Sequence[Theorem], names: Mapping[str, str], definitions: Script) -> Script:
    results = ["(** * The theorems *)", "", *definitions]
    if renamed := [f"{shown} is {x}" for x, shown in names.items() if shown != x]:
        results += [f"(** Coq needs some of the problem's names for itself, so {', '.join(renamed)}. *)", ""]
    results += [line for theorem in found for line in _stated(theorem)]
    return results + [f"Print Assumptions {theorem.name}." for theorem in found]


def _stated(theorem: Theorem) -> Script:
    statement = [*theorem.statement[:-1], f"{theorem.statement[-1]}."]
    return [f"Theorem {theorem.name} :", *indented(statement), "Proof.", *indented(theorem.proof), "Qed.", ""]
