"""Problems and verdicts as LaTeX math, without the enclosing dollars."""

from flint import fmpq

from ...kernel import Verdict, data
from ...problem.expression import Statement
from ...problem.polynomial import Polynomial
from ...problem.problem import Problem
from .folded.lines import Line, concise_lines
from .formulas import formula_latex
from .notation import RELATIONS, Notation


def optimum_name(verdict: Verdict) -> str:
    attained = verdict.reach is not None and verdict.reach.attained and verdict.floor == verdict.ceiling
    return ((r"\inf", r"\sup"), (r"\min", r"\max"))[attained][verdict.problem.sense == "maximize"]


def number_latex(value: fmpq) -> str:
    return Notation().number(value)


def polynomial_latex(polynomial: Polynomial) -> str:
    return Notation(polynomial.variables).polynomial(polynomial)


def problem_latex(problem: Problem) -> str:
    rows = _problem_rows(problem, problem.written, Notation(problem.stated_variables), problem.sense)
    return _aligned(rows)


def verdict_latex(verdict: Verdict, written: Statement | None = None, with_proof: bool = False) -> str:
    """`written` is a polynomial problem as its author wrote it."""
    problem, notation = verdict.problem, Notation.of(verdict)
    rows = _problem_rows(problem, written, notation, "claim" if problem.sense == "prove" else problem.sense)
    if verdict.domain:
        rows.append(("defined where", notation.listed([formula_latex(f, notation) for f in verdict.domain])))
    for parts in notation.assumptions(verdict):
        text = " ".join(rf"\text{{ {part} }}" if i % 2 else part for i, part in enumerate(parts))
        rows.append(("assuming that", text))
    rows.append(("then" if verdict.assumptions else "certified:", _conclusion(verdict, notation)))
    lines = concise_lines(verdict, notation.most_characters) if with_proof else None
    return _aligned(
        rows + [("proof" * (k == 0), _line(line, notation)) for k, line in enumerate(lines or ())]
    )


def _line(line: Line, notation: Notation) -> str:
    parts = [
        RELATIONS.get(part.strip(), rf"\text{{{part}}}")
        if isinstance(part, str)
        else formula_latex(part, notation)
        for part in line.parts
    ]
    return r"\quad " * line.depth + " ".join(parts)


def _conclusion(verdict: Verdict, notation: Notation) -> str:
    claim = verdict.certificate["claim"]
    if verdict.kind == "bounds":
        return notation.enclosure(verdict, rf"{{{optimum_name(verdict)}}}")
    if verdict.kind == "unbounded":
        return r"{\inf} = -\infty" if verdict.problem.sense == "minimize" else r"{\sup} = +\infty"
    if verdict.kind == "relaxation":
        degrees = notation.listed([str(degree) for degree in claim["degrees"]], ", ")
        about = rf"\text{{ of the sum-of-squares relaxation with multiplier degrees }} {degrees}"
    elif verdict.kind == "density_hierarchy":
        box = notation.listed(box_sides(claim["box"], notation))
        about = (
            rf"\text{{ of the {claim['measure'].title()} hierarchy at degree {claim['degree']} on }} {box}"
        )
    else:
        words = {
            "infeasible": "no point is feasible" + " and in the domain" * bool(verdict.domain),
            "holds": "the claim holds" + " where it is defined" * bool(verdict.domain),
            "fails": "the claim is false",
        }
        return rf"\text{{{words[verdict.kind]}}}"
    return notation.enclosure(verdict, r"\text{value}") + rf" \\ & \text{{for the value}} {about}"


def box_sides(box: dict[str, list[str]], notation: Notation) -> list[str]:
    ends = {name: [notation.number(data.number(end)) for end in side] for name, side in box.items()}
    return [rf"{low} \le {notation.symbol(name)} \le {high}" for name, (low, high) in ends.items()]


def constraints_latex(problem: Problem, written: Statement | None, notation: Notation) -> list[str]:
    """As written if that is known, and then which variables are integers."""
    if statement := problem.statement or written:
        entries = [formula_latex(constraint, notation) for constraint in statement.constraints]
    else:
        entries = [notation.constraint(constraint) for constraint in problem.constraints]
    names = notation.listed([notation.symbol(name) for name in problem.integers], ", ")
    return entries + [rf"{names} \in \mathbb{{Z}}"] * bool(names)


def _problem_rows(
    problem: Problem, written: Statement | None, notation: Notation, label: str
) -> list[tuple[str, str]]:
    if statement := problem.statement or written:
        head = formula_latex(statement.head, notation)
    elif problem.sense == "prove":
        head = notation.inequality(problem)
    else:
        head = notation.polynomial(problem.objective)
    entries = constraints_latex(problem, written, notation)
    count = len(entries) - bool(problem.integers)
    constraints = r", \\ & ".join(
        filter(None, [notation.listed(entries[:count], r", \\ & "), *entries[count:]])
    )
    return [(label, head)] + [("subject to", constraints)] * bool(constraints)


def _aligned(rows: list[tuple[str, str]]) -> str:
    body = r" \\ ".join(rf"\text{{{label}}}\quad & {math}" for label, math in rows)
    return rf"\begin{{aligned}} {body} \end{{aligned}}"
