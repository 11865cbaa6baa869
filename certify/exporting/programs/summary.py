"""A result of `find` in words, for the terminal."""

from typing import Any, Literal

from flint import fmpq

from ...decimals import decimal, digits_to_separate, readable
from ...kernel.data import number
from ...kernel.programs import ProgramVerdict, Values
from ...problem.notation import node_texts
from ...problem.program import Program
from ...search.finding.outcome import ProgramOutcome

_LINE, _LISTED = 400, 30


def status_of(verdict: ProgramVerdict | None) -> Literal["found", "infeasible", "unbounded", "undecided"]:
    if verdict is None or (verdict.kind == "found" and verdict.values is None):
        return "undecided"
    return verdict.certificate["claim"]["kind"]


def ends_of(verdict: ProgramVerdict | None) -> list[fmpq | None]:
    claim = verdict.certificate["claim"] if verdict else {}
    return [None if claim.get(end) is None else number(claim[end]) for end in ("lower", "upper")]


def nested(entries: list[Any], shape: tuple[int, ...]) -> Any:
    if not shape:
        return entries[0]
    step = len(entries) // shape[0]
    return [nested(entries[k : k + step], shape[1:]) for k in range(0, len(entries), step)]


def shown_values(program: Program, values: Values | None) -> dict[str, str] | None:
    if values is None:
        return None
    arrays = {
        name: str(nested([str(form.substitute(values)) for form in forms], shape)).replace("'", "")
        for name, (shape, forms) in program.arrays.items()
    }
    return arrays or {name: str(value) for name, value in program.shown_values(values).items()}


def domain_of(program: Program) -> tuple[str, ...]:
    return tuple(dict.fromkeys(node_texts(program.domain, program.all_names)))


def gist(verdict: ProgramVerdict) -> str:
    """The kernel's conclusion, with long bounds rounded outward."""
    lower, upper = ends_of(verdict)
    if lower == upper:
        return verdict.conclusion()
    digits = 12 if lower is None or upper is None else digits_to_separate(lower, upper)
    rounded = {} if lower is None else {"lower": readable(lower, "down", digits)}
    return verdict.conclusion(rounded | ({} if upper is None else {"upper": readable(upper, "up", digits)}))


def _clipped(lines: list[str]) -> list[str]:
    shown = [line if len(line) <= _LINE else f"{line[:_LINE]} ... (in full with -v)" for line in lines]
    return (
        shown if len(shown) <= _LISTED else [*shown[:_LISTED], f"... ({len(shown) - _LISTED:,} more with -v)"]
    )


def attempt_lines(result: ProgramOutcome) -> list[str]:
    return [f"{step.what}: {step.outcome} [{step.seconds:.2f} s]" for step in result.attempts]


def summary(result: ProgramOutcome, verbose: bool = False) -> str:
    """With `verbose`, nothing is clipped."""
    program, verdict = result.problem, result.verdict
    rows = [("problem", (program.written or str(program)).splitlines())]
    rows += [("where", [", ".join(domain_of(program))])] * bool(domain_of(program))
    rows.append((status_of(verdict), [gist(verdict) if verdict else "nothing was proved"]))
    if verdict:
        if verdict.floor is not None and verdict.ceiling is not None and verdict.floor < verdict.ceiling:
            rows.append(("gap", [f"at most {decimal(verdict.ceiling - verdict.floor, 'up', 2)}"]))
        for label, values in (("values", verdict.values), ("direction", verdict.direction)):
            rows.append((label, [f"{k} = {x}" for k, x in (shown_values(program, values) or {}).items()]))
        source = f"; found in {result.seconds:.2f} s" if result.method else ""
        rows.append(
            ("checked", [f"in exact rational arithmetic (rules: {', '.join(verdict.families)}){source}"])
        )
    if verbose or status_of(verdict) == "undecided":
        rows.append(("tried", attempt_lines(result)))
    rows += [("note", [note]) for note in result.notes]
    width = max([len(label) for label, lines in rows if lines]) + 2
    return "\n".join(
        f"{label * (k == 0):<{width}}{line}"
        for label, lines in rows
        for k, line in enumerate(lines if verbose else _clipped(lines))
    )
