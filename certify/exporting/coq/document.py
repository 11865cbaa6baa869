"""The layout of an exported file: the library, the certificate, and the theorems."""

from importlib.resources import files

from ...kernel import Verdict
from ...kernel.rules import VERSION_1
from ...problem.errors import InputError
from .claims import theorems
from .prover import Prover
from .syntax import Notation, Script, indented, wrapped
from .theorems import Theorem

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
_LIBRARY = ("expressions", "logic", "means", "identities", "continuity", "witnesses")
_HYPOTHESES = (
    "The first theorem has hypotheses that this file does not prove: the analysis behind a restriction to a "
    "critical set. `--method sos` looks for a proof that needs none."
)


def render(verdict: Verdict) -> str:
    """The text of a `.v` file, or an `InputError` if no part of the claim can be proved in Coq."""
    if unknown := verdict.used - VERSION_1:
        raise InputError(
            f"cannot export to Coq: there is no Coq proof yet for {', '.join(sorted(unknown))}; "
            "`--to python` exports a checker for this certificate"
        )
    notation = Notation(verdict.problem.variables)
    prover = Prover(notation)
    found, notes = theorems(verdict, prover)
    if prover.assumptions:
        notes.insert(0, _HYPOTHESES)
    notes += [f"CONDITIONAL: the result assumes that {assumption}." for assumption in verdict.assumptions]
    renamed = [
        f"{notation.variable(x)} is {x}" for x in verdict.problem.variables if notation.variable(x) != x
    ]
    certificate = [
        "Module Certificate.",
        "Import Checker.",
        "Local Open Scope expr_scope.",
        "",
        *(
            f"Local Notation {notation.variable(x)} := (Var {number})."
            for x, number in notation.numbers.items()
        ),
        "",
        *prover.definitions,
        *(line for theorem in found for line in theorem.lemma),
        "End Certificate.",
    ]
    results = ["(** * The theorems *)", ""]
    if renamed:
        results += [f"(** Coq needs some of the problem's names for itself, so {', '.join(renamed)}. *)", ""]
    results += [line for theorem in found for line in _stated(theorem)]
    results += [f"Print Assumptions {theorem.name}." for theorem in found]
    warnings = [wrapped([f"(** {note} *)"]) for note in notes]
    checker = f"Module Checker.\n\n{_library()}\nEnd Checker.\n"
    return "\n".join([_INTRODUCTION, *warnings, _IMPORTS, checker, wrapped(certificate), wrapped(results)])


def _library() -> str:
    return "\n".join(
        (files(f"{__package__}.library") / f"{part}.v").read_text(encoding="utf-8") for part in _LIBRARY
    )


def _stated(theorem: Theorem) -> Script:
    statement = [*theorem.statement[:-1], f"{theorem.statement[-1]}."]
    return [f"Theorem {theorem.name} :", *indented(statement), "Proof.", *indented(theorem.proof), "Qed.", ""]
