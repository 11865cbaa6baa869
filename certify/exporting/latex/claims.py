"""The theorem for each kind of claim, and the paragraphs of its proof."""

from ...kernel import Verdict, data
from ...problem.expression import Statement
from ..display.formulas import formula_latex
from ..display.latex import box_sides, constraints_latex, optimum_name
from ..display.notation import RELATIONS
from ..display.outline import bound_steps
from . import folded, statements, witnesses
from .steps import Narrator
from .typesetting import PageNotation, counted, display, phrase

_DOMAIN = "The certificate also proves that the operations are defined"
_SEMIDEFINITE = (
    "The certificate writes each such matrix as a nonnegative combination of matrices $@y @y^T$ plus a "
    "diagonally dominant matrix with nonnegative diagonal. So each is positive semidefinite"
)


def _is_about_constants(verdict: Verdict) -> bool:
    statement = verdict.problem.statement
    is_bare = statement is not None and not (statement.variables or statement.constraints)
    return is_bare and verdict.kind in ("holds", "fails") and not (verdict.domain or verdict.assumptions)


def theorem(verdict: Verdict, written: Statement | None, notation: PageNotation) -> str:
    problem, statement = verdict.problem, verdict.problem.statement or written
    variables = problem.stated_variables
    if _is_about_constants(verdict):
        assert problem.statement is not None
        truth = "We have" if verdict.kind == "holds" else "It is false that"
        return f"{truth} {display(formula_latex(problem.statement.head, notation), '.')}"
    names = notation.listed([notation.symbol(name) for name in variables], ", ")
    real = "real " * (not problem.integers)
    text = f"In the {real}variable{'s' * (len(variables) > 1)} ${names}$, let" if names else "Let"
    if statement is None:
        text += f"{display(statements.sides(problem, notation), ',')} and let"
    elif problem.sense != "prove":
        text += f"{display(f'@f = {formula_latex(statement.head, notation)}', ',')} and let"
    space = r"\mathbb{R}" + f"^{{{len(variables)}}}" * (len(variables) != 1)
    conditions = constraints_latex(problem, written, notation)
    count, is_partial = (
        len(conditions) - bool(problem.integers),
        bool(verdict.domain) and problem.sense != "prove",
    )
    if listed := r",\quad ".join(filter(None, [notation.listed(conditions[:count]), *conditions[count:]])):
        where = "$@f$ is defined and " * is_partial + phrase(listed, ".")
        text += rf" $@S \subseteq {space}$ be the set where {where} "
    else:
        text += (
            rf" $@S \subseteq {space}$ be the set where $@f$ is defined. "
            if is_partial
            else f" $@S = {space}$. "
        )
    for parts in notation.assumptions(verdict):
        words = " ".join(part if i % 2 else f"${part}$" for i, part in enumerate(parts))
        text += rf"\textbf{{Assume}} that the polynomial {words}. "
    return text + _conclusion(verdict, statement, notation) + statements.open_domain(verdict, notation)


def _enclosure(verdict: Verdict, notation: PageNotation, quantity: str) -> str:
    claim = verdict.certificate["claim"]
    ends = [data.number(claim[end]) for end in ("lower", "upper") if claim[end] is not None]
    exact, decimals = (
        notation.enclosure(verdict, quantity),
        notation.enclosure(verdict, quantity, decimals=True),
    )
    if any(
        end.height_bits() > 16 and notation.fits(end) and "/" in notation.number(end).replace("frac", "/")
        for end in ends
    ):
        return f"{display(exact, '.')} In particular, ${decimals}$."
    return display(exact, ".")


def _conclusion(verdict: Verdict, written: Statement | None, notation: PageNotation) -> str:
    problem, claim = verdict.problem, verdict.certificate["claim"]
    minimize = problem.sense == "minimize"
    right = "@g" if problem.right.degree else notation.number(problem.right.constant)
    statement = f"$@f {RELATIONS[problem.relation]} {right}$"
    if written and problem.sense == "prove":
        formula = formula_latex(written.head, notation)
        statement = display(formula) if r"\frac" in formula else phrase(formula)
    defined = " where it is defined" * bool(verdict.domain and problem.sense == "prove")
    if verdict.kind == "bounds":
        return "Then" + _enclosure(verdict, notation, f"{optimum_name(verdict)}_{{@S}} @f")
    if verdict.kind == "relaxation":
        degrees = notation.listed([str(degree) for degree in claim["degrees"]], ", ")
        extreme, left = ("supremum", "@f - @c") if minimize else ("infimum", "@c - @f")
        if problem.constraints:
            form = (
                rf"${left} = @s_0 + \sum_i @s_i @g_i$, where the $@g_i$ are the left sides of the "
                f"constraints, the $@s_i$ have degrees at most ${degrees}$ in turn, starting from $@s_0$, "
                "and all are sums of squares except those that multiply an equation"
            )
        else:
            form = f"${left}$ is a sum of squares of degree at most ${degrees}$"
        text = (
            f"Let $@v$ be the {extreme} of the numbers $@c$ such that {form}. Then"
            f"{_enclosure(verdict, notation, '@v')}"
        )
        whole = minimize and not problem.constraints and claim["degrees"][0] >= problem.objective.degree
        return text + " So $@f$ is not a sum of squares." * (
            whole and verdict.ceiling is not None and verdict.ceiling < 0
        )
    if verdict.kind == "density_hierarchy":
        densities = "sums of squares"
        if claim["measure"] == "chebyshev":
            densities = r"sums of terms $@q^2 \prod_{@u \in @I} (1 - @u^2)$, for sets $@I$ of variables, each"
        return (
            "Shift and scale each variable so that the box "
            f"{phrase(notation.listed(box_sides(claim['box'], notation)))} becomes $[-1, 1]^{{@n}}$, and "
            f"integrate against {witnesses.MEASURES[claim['measure']]}. Let $@v$ be the "
            rf"{'least' if minimize else 'greatest'} value of $\int @f @h$ over the $@h$ with $\int @h = "
            f"1$ that are {densities} of degree at most ${claim['degree']}$. Then"
            f"{_enclosure(verdict, notation, '@v')}"
        )
    return {
        "unbounded": f"Then $@f$ is unbounded {'below' if minimize else 'above'} on $@S$.",
        "infeasible": f"Then {statement} is defined at no point of $@S$, and so holds vacuously."
        if defined
        else "Then $@S$ is empty"
        + f", so that {statement} holds on it vacuously" * (problem.sense == "prove")
        + ".",
        "holds": f"Then {statement} at every point of $@S${defined}.",
        "fails": f"Then {statement} is false at some point of $@S$.",
    }[verdict.kind]


def proof(verdict: Verdict, written: Statement | None, notation: PageNotation) -> list[str]:
    problem, parts = verdict.problem, verdict.certificate["proof"]
    narrator, roots = Narrator(notation), bound_steps(verdict)
    if not parts.get("witness") and (told := folded.paragraphs(verdict, notation)):
        is_defined = len(verdict.domain) < len(problem.domain)
        return told + [_DOMAIN + ", but for the conditions above" * bool(verdict.domain) + "."] * is_defined
    opening = statements.opening(problem, written, notation)
    if _is_about_constants(verdict):
        opening[0] = f"There is no variable, so let $@S$ be a single point. {opening[0]}"
    first = (
        narrator.tell(problem, roots, statements.set_name(problem), len(problem.hypotheses)) if roots else []
    )
    second = witnesses.argument(verdict, narrator) if parts.get("witness") else []
    if verdict.kind == "infeasible" and roots[0].rule == "identity":
        first[0] = f"Suppose that {statements.set_name(problem)} has a point. {first[0]}"
    elif verdict.kind == "relaxation":
        first = [f"{text} The multipliers have the form and the degrees that define $@v$." for text in first]
        second = [_functional(verdict, notation)] if parts["functional"] else []
    elif verdict.kind == "density_hierarchy":
        first = [_density_floor(verdict, notation)] if parts["squares"] else []
        second += ["Up to a positive factor, $@h$ is one of the densities that define $@v$."] * bool(second)
    if first and second:
        sides = ("Lower", "Upper") if problem.sense == "minimize" else ("Upper", "Lower")
        for paragraphs, side in zip((first, second), sides, strict=True):
            paragraphs[0] = rf"\textsc{{{side} bound.}} {paragraphs[0]}"
    domain = statements.proved_domain(verdict, narrator)
    return narrator.envelopes.paragraphs() + opening + first + second + domain


def _functional(verdict: Verdict, notation: PageNotation) -> str:
    assert verdict.ceiling is not None
    moments = data.polynomial(verdict.certificate["proof"]["functional"]["moments"])
    if len(moments) <= notation.most_entries:
        values = [f"@L({notation.monomial(m) or 1}) = {notation.number(value)}" for m, value in moments]
        text = (
            f"Let $@L$ be the linear map with {display(notation.listed(values))} that is zero on all other "
            "monomials. "
        )
    else:
        text = (
            "The certificate gives a linear map $@L$ with $@L(1) = 1$ by its values on "
            f"{counted(len(moments), 'monomial')}. "
        )
    text += (
        "Consider the matrix of the $@L(@m @m')$, over the monomials $@m, @m'$ that may occur in the squares"
    )
    if verdict.problem.constraints:
        text += ", and for each inequality the like matrix of the $@L(@m @m' @g_i)$"
    text += f". {_SEMIDEFINITE}. "
    if any(constraint.relation == "=" for constraint in verdict.problem.constraints):
        text += "Also $@L$ vanishes on the multiples of the equations, up to the given degrees. "
    if verdict.problem.sense == "minimize":
        left, result = "@f - @c", rf"@c \le @L(@f) \le {notation.bound(verdict.ceiling, 'up')}"
    else:
        left, result = "@c - @f", rf"@c \ge @L(@f) \ge {notation.bound(-verdict.ceiling, 'down')}"
    return rf"{text}Hence $@L({left}) \ge 0$ for each $@c$ in the definition of $@v$, and ${result}$."


def _density_floor(verdict: Verdict, notation: PageNotation) -> str:
    assert verdict.floor is not None
    minimize = verdict.problem.sense == "minimize"
    bound, p = (verdict.floor, "(@f - @c)") if minimize else (-verdict.floor, "(@c - @f)")
    chebyshev = verdict.certificate["claim"]["measure"] == "chebyshev"
    weight, family = (r"\prod_{@u \in @I} (1 - @u^2)", "Chebyshev") if chebyshev else ("", "Legendre")
    return (
        f"Let $@c$ be the certificate's bound, with {phrase(notation.pinned('@c', bound), '.')} "
        f"{'For each set $@I$, the' if chebyshev else 'The'} integral "
        rf"$\int {p} \, @q^2 {weight}$ is a quadratic form in $@q$. Take its matrix in the basis of "
        rf"products of {family} polynomials. {_SEMIDEFINITE}, and $\int {p} \, @h \ge 0$ for every density "
        "$@h$ in the definition of $@v$."
    )
