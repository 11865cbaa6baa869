"""A result of `find` in LaTeX: a formula for a notebook, and a theorem with its proof for a paper."""

from collections.abc import Iterator

from ...kernel import Json, data
from ...kernel.programs import ProgramVerdict, Values
from ...problem.problem import Problem
from ...problem.program import Matrix, Program, Requirement
from ..display.formulas import formula_latex
from ..display.latex import constraints_latex
from ..display.notation import Notation
from ..latex import claims
from ..latex.document import assembled
from ..latex.typesetting import PageNotation, counted, display
from .parts import requirement_verdict
from .summary import ends_of

_WRITTEN_ORDER = 4  # a larger matrix does not fit a line
_WRITTEN_ENTRY = 40  # characters; so does a matrix with longer entries
_NARRATED = 8  # requirements with variables; further proofs are left to the certificate
_LISTED = 24

_FACTS = (
    "At a point of its set, a requirement is a linear inequality or equation in the unknowns. So is its "
    r"leading coefficient along a curve that stays in the set, as $t \to \infty$ with $s = 1/t$; and so is "
    "the inner product of a matrix requirement with a positive semidefinite matrix. Below, a requirement's "
    "number stands for such a fact."
)


def _names(program: Program) -> list[str]:
    bound = [name for requirement in program.requirements for name in program.bound_variables(requirement)]
    return list(dict.fromkeys([*program.unknowns, *program.polynomials, *bound]))


def _matrix(matrix: Matrix, notation: Notation) -> str:
    if matrix.order <= _WRITTEN_ORDER and all(len(str(p)) <= _WRITTEN_ENTRY for p in matrix.entries.values()):
        rows = r" \\ ".join(" & ".join(map(notation.polynomial, row)) for row in matrix.rows())
        return rf"\begin{{pmatrix}} {rows} \end{{pmatrix}} \succeq 0"
    entries = [
        rf"\mathbf{{M}}_{{{i + 1},{j + 1}}} = {notation.polynomial(p)}"
        for (i, j), p in sorted(matrix.entries.items())[:7]
    ]
    entries[6:] = [r"\ldots"] * (len(entries) > 6)
    return rf"\mathbf{{M}} \succeq 0 \text{{ of order }} {matrix.order}, \quad {notation.listed(entries)}"


def _requirement(program: Program, requirement: Requirement, notation: Notation) -> str:
    if isinstance(requirement, Matrix):
        head, conditions = (
            _matrix(requirement, notation),
            [*map(notation.constraint, requirement.constraints)],
        )
    else:
        stated = requirement.statement
        head = formula_latex(stated.head, notation) if stated else notation.inequality(requirement)
        conditions = constraints_latex(requirement, None, notation)
        conditions += [
            formula_latex(formula, notation) for formula in requirement.domain if not _has_logic(requirement)
        ]
        head += r" \text{ (where defined)}" * bool(requirement.domain and _has_logic(requirement))
    names = notation.listed([*map(notation.symbol, program.bound_variables(requirement))], ", ")
    text = head + rf" \quad {notation.list_gap}\text{{for all }} {names}" * bool(names)
    return text + rf" {notation.list_gap}\text{{ with }} {notation.listed(conditions)}" * bool(conditions)


def _has_logic(claim: Problem) -> bool:
    return bool(
        claim.statement and any(n.operator in ("or", "not", "implies") for n in claim.statement.nodes)
    )


def _values(program: Program, values: Values, notation: Notation) -> str:
    shown = program.shown_values(values).items()
    return notation.listed(
        [f"{notation.symbol(name)} = {notation.polynomial(value)}" for name, value in shown]
    )


def _optimum(verdict: ProgramVerdict, notation: Notation) -> str:
    (lower, upper), program = ends_of(verdict), verdict.problem
    is_exact = lower is not None and lower == upper and notation.fits(lower)
    name = ((r"\inf", r"\sup"), (r"\min", r"\max"))[is_exact][program.sense == "maximize"]
    middle = rf"{name} \bigl({notation.polynomial(program.objective)}\bigr)"
    if verdict.kind == "unbounded":
        return rf"{middle} = {'-' * (program.sense == 'minimize')}\infty"
    if is_exact:
        return f"{middle} = {notation.bound(lower, 'down')}"  # type: ignore[arg-type]
    parts = [None if lower is None else notation.bound(lower, "down"), middle]
    return r" \le ".join(filter(None, [*parts, None if upper is None else notation.bound(upper, "up")]))


def notebook_latex(program: Program, verdict: ProgramVerdict | None) -> str:
    notation = Notation(_names(program))
    if verdict is None or verdict.kind == "infeasible":
        return rf"\text{{{'infeasible: ' + verdict.conclusion() if verdict else 'undecided'}}}"
    rows = [("found", _values(program, verdict.values, notation))] if verdict.values is not None else []
    rows += [("optimum", _optimum(verdict, notation))] if program.sense else []
    body = r" \\ ".join(rf"\text{{{label}}}\quad & {math}" for label, math in rows)
    return rf"\begin{{aligned}} {body} \end{{aligned}}"


def _theorem(verdict: ProgramVerdict, notation: PageNotation) -> str:
    program = verdict.problem
    unknowns = notation.listed([*map(notation.symbol, program.unknowns)], ", ")
    text = f"Consider real numbers {display(unknowns)}"
    for name, polynomial in program.polynomials.items():
        text += f"with {display(f'{notation.symbol(name)} = {notation.polynomial(polynomial)}')}"
    text += f"and {counted(len(program.requirements), 'requirement')} on them:"
    for k, requirement in enumerate(program.requirements[:_LISTED], 1):
        text += display(rf"({k})\quad {_requirement(program, requirement, notation)}")
    text += display(r"\cdots") * (len(program.requirements) > _LISTED)
    if verdict.kind == "infeasible":
        return f"{text}No values meet all the requirements."
    if verdict.values is not None:
        text += f"The requirements are met by {display(_values(program, verdict.values, notation), '.')}"
    return text + (
        f"Over all values that meet them, {display(_optimum(verdict, notation), '.')}"
        if program.sense
        else ""
    )


def _solution(verdict: ProgramVerdict, notation: PageNotation) -> Iterator[str]:
    program = verdict.problem
    with_variables = [k for k, r in enumerate(program.requirements) if program.bound_variables(r)]
    for k in with_variables[:_NARRATED]:
        part = requirement_verdict(verdict, k)
        form = r" The matrix $\mathbf{M}$ is semidefinite if its quadratic form is nonnegative."
        lead = rf"\textsc{{Requirement {k + 1}.}}{form * isinstance(program.requirements[k], Matrix)}"
        yield f"{lead} With the values put in, we show this. {claims.theorem(part, None, notation)}"
        yield from claims.proof(part, None, notation)
    if len(with_variables) > _NARRATED:
        yield "The certificate proves the other requirements with variables in the same way."
    constants = [r for r in program.requirements if not program.bound_variables(r)]
    if any(isinstance(r, Matrix) for r in constants):
        yield (
            "With the values put in, the certificate writes each matrix of numbers as a sum of semidefinite "
            "matrices of rank one and a diagonally dominant rest. So it is positive semidefinite."
        )
    if not all(isinstance(r, Matrix) for r in constants):
        yield "The requirements without variables are checked by putting in the values."


def _fact(fact: Json, notation: PageNotation) -> str:
    text = rf"{notation.number(data.number(fact['weight']))} \cdot ({fact['requirement'] + 1})"
    if "matrix" in fact:
        return rf"{text} \text{{ against a matrix}}"
    curve = data.polynomial_map(fact["at"])
    parameters = Notation(["s", "t"])
    coordinates = [f"{notation.symbol(name)} = {parameters.polynomial(x)}" for name, x in curve.items()]
    return text + rf" \text{{ at }} ({notation.listed(coordinates, ', ')})" * bool(curve)


def _stages(verdict: ProgramVerdict, notation: PageNotation) -> Iterator[str]:
    *earlier, last = verdict.certificate["proof"]["stages"]
    yield _FACTS

    def total(stage: Json) -> str:
        return display(notation.listed([_fact(fact, notation) for fact in stage], r" \;+\; ") or "0")

    for stage in earlier[:_NARRATED]:
        yield f"The sum {total(stage)} vanishes, given the equations so far. So each fact is an equation."
    if len(earlier) > _NARRATED:
        yield f"The certificate has {counted(len(earlier) - _NARRATED, 'more such stage')}."
    given = "Unless these equations are already contradictory, they show that the" if earlier else "The"
    outcome = (
        "is a negative constant. So there is no solution."
        if verdict.kind == "infeasible"
        else "is at most the amount by which the objective is worse than the claimed bound."
    )
    yield f"{given} nonnegative sum {total(last)} {outcome}"


def other_end(verdict: ProgramVerdict, notation: PageNotation) -> list[str]:
    """That the objective is unbounded, or that no solution is better than the bound."""
    program, paragraphs = verdict.problem, []
    if verdict.direction is not None:
        paragraphs.append(
            f"The direction {display(_values(program, verdict.direction, notation))} improves the objective. "
            "The certificate proves in the same way that it meets the requirements without their terms that "
            "hold no unknown. So adding any positive multiple of it keeps them."
        )
    elif verdict.certificate["proof"]["stages"]:
        paragraphs += _stages(verdict, notation)
    return paragraphs


def render(verdict: ProgramVerdict, title: str | None = None, fragment: bool = False) -> str:
    program = verdict.problem
    vectors = [
        r.vector(program.names)
        for r in program.requirements
        if isinstance(r, Matrix) and program.bound_variables(r)
    ]
    notation = PageNotation([*_names(program), *(name for vector in vectors for name in vector)])
    paragraphs = list(_solution(verdict, notation)) if verdict.values is not None else []
    paragraphs += other_end(verdict, notation)
    return assembled(verdict, _theorem(verdict, notation), paragraphs, notation, title, fragment)
