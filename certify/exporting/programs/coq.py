"""The values of a program in Coq: one module for each requirement, with the values put in."""

from ...kernel.programs import ProgramVerdict
from ...problem.errors import InputError
from .. import coq
from .parts import requirement_verdict

_LIBRARY_BEGINS, _LIBRARY_ENDS = "Module Checker.\n", "End Checker.\n"
_MATRICES = "(** A matrix M is semidefinite if z^T M z >= 0 for all z; that is how the theorems say it. *)\n"
_FAR_END = "(** Only the requirements are proved in this file, not that no better values exist. *)\n"
_UNBOUNDED = "(** Only the requirements are proved in this file, not that the objective is unbounded. *)\n"


def render(verdict: ProgramVerdict) -> str:
    if verdict.values is None or not verdict.problem.requirements:
        raise InputError(
            "cannot export to Coq: it takes values that meet requirements, and this result has none; "
            "--to python writes a checker for all of it"
        )
    texts = [coq.render(requirement_verdict(verdict, k)) for k in range(len(verdict.problem.requirements))]
    opening = texts[0][: texts[0].index(_LIBRARY_BEGINS)]
    libraries = [
        text[text.index(_LIBRARY_BEGINS) : text.index(_LIBRARY_ENDS) + len(_LIBRARY_ENDS)] for text in texts
    ]
    shared = libraries[0] if len(set(libraries)) == 1 else ""
    modules = [
        f"Module Requirement_{k}.\n\n{text[text.index(library) + len(shared) :]}\nEnd Requirement_{k}.\n"
        for k, (text, library) in enumerate(zip(texts, libraries, strict=True), 1)
    ]
    note = _UNBOUNDED if verdict.direction else _FAR_END if verdict.floor is not None else ""
    opening = opening.replace("at its end", "that end the modules Requirement_k").replace(
        "*)\n", f"*)\n\n{note}", 1
    )
    shown = verdict.problem.shown_values(verdict.values)
    values = "".join(f"    {name} = {value}\n" for name, value in shown.items())
    return "\n".join([opening, shared, f"(** The values that are put in:\n{values}*)\n", _MATRICES, *modules])
