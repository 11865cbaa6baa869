"""From a statement as written to the polynomials that its proof is about, and its domain."""

from ...kernel import Verdict
from ...problem.expression import Statement
from ...problem.problem import Problem
from ..display.formulas import formula_latex
from ..display.outline import domain_steps
from .steps import Narrator
from .typesetting import PageNotation, display, phrase

MOST_DOMAIN_PROOFS = 12

_DERIVED = {
    "pi": r"$\pi = 4 \arctan 1$",
    "tan": r"$\tan @u = \sin @u / \cos @u$",
    "asin": r"$\arcsin @u = 2 \arctan\bigl(@u / (1 + \sqrt{1 - @u^2})\bigr)$",
    "acos": r"$\arccos @u = 2 \arctan 1 - 2 \arctan\bigl(@u / (1 + \sqrt{1 - @u^2})\bigr)$",
    "sinh": r"$2 \sinh @u = \exp(@u) - \exp(-@u)$",
    "cosh": r"$2 \cosh @u = \exp(@u) + \exp(-@u)$",
    "tanh": r"$\tanh @u = 1 - 2 / (\exp(2 @u) + 1)$",
}
_STEP = (
    r" Here $\operatorname{step}(@a, @b)$ is $1$ if $@a > 0$, and $0$ if $@a = 0$ and $@b > 0$; with this "
    r"value $@s$, the power $@a^{@b}$ is $@s \exp(@b \log(@a + 1 - @s))$."
)


def set_name(problem: Problem) -> str:
    """Of the set that the problem's hypotheses describe."""
    return "$@S'$" if problem.statement else "$@S$"


def sides(problem: Problem, notation: PageNotation) -> str:
    text = f"@f = {notation.polynomial(problem.objective)}"
    if problem.right.degree:
        text += rf", \qquad {notation.gap}@g = {notation.polynomial(problem.right)}"
    return text


def open_domain(verdict: Verdict, notation: PageNotation) -> str:
    if not verdict.domain:
        return ""
    conditions = notation.listed([formula_latex(formula, notation) for formula in verdict.domain])
    statement = verdict.problem.statement
    assert statement is not None
    has_logic = any(node.operator in ("and", "or", "not", "implies") for node in statement.nodes)
    kleene = " A relation with an undefined side is neither true nor false, and the logic is Kleene's."
    return f" To be defined, the operations need {phrase(conditions, '.')}{kleene * has_logic}"


def opening(problem: Problem, written: Statement | None, notation: PageNotation) -> list[str]:
    """How the theorem reads in polynomials, if it is not stated so."""
    if problem.statement:
        return [_lifted(problem, problem.statement, notation)]
    return [_expanded(problem, notation)] if written else []


def _expanded(problem: Problem, notation: PageNotation) -> str:
    if problem.sense != "prove":
        return f"Expanded, {phrase(sides(problem, notation), '.')}"
    subject = "the two sides are" if problem.right.degree else "the left side is"
    return f"Expanded, {subject} {phrase(sides(problem, notation), '.')}"


def _lifted(problem: Problem, statement: Statement, notation: PageNotation) -> str:
    text = ""
    if problem.definitions:
        definitions = [
            f"{notation.symbol(d.variable)} = {notation.applied(d.function, d.arguments, d.exponent)}"
            for d in problem.definitions
        ]
        anywhere = " Where one is undefined, its variable may have any value." * bool(problem.domain)
        text = f"Name these values: {display(notation.listed(definitions), '.')}{anywhere}"
        text += _STEP * any(d.function == "step" for d in problem.definitions)
        operators = {node.operator for node in statement.nodes}
        facts = [fact for operator, fact in _DERIVED.items() if operator in operators]
        if "^" in operators and {"exp", "log"} <= {d.function for d in problem.definitions}:
            facts.append(r"$@a^{@b} = \exp(@b \log @a)$ for $@a > 0$")
        text += f" We use {', '.join(facts)}." * bool(facts)
    if problem.is_denial:
        points = "at which the claim is false"
    else:
        text += f" {_expanded(problem, notation)}"
        points = "at which the claim is defined" * bool(problem.domain and problem.sense == "prove")
    hypotheses = notation.listed([notation.constraint(h) for h in problem.hypotheses])
    where = f"the set where {phrase(hypotheses, '.')}" if hypotheses else "the whole space."
    forced = (
        "These conditions force each named value that they use. So, without the new variables, its"
        if problem.definitions
        else "Its"
    )
    return (
        f"{text} Let $@S'$ be {where} {forced} points are exactly those of $@S${f' {points}' * bool(points)}."
    )


def proved_domain(verdict: Verdict, narrator: Narrator) -> list[str]:
    """That the operations are defined, each as a claim of its own with its own letters."""
    notation, paragraphs, proved = narrator.notation, [], list(domain_steps(verdict))
    for side, roots in proved[:MOST_DOMAIN_PROOFS]:
        assert side.statement is not None
        condition = phrase(formula_latex(side.statement.head, notation), ".")
        text = rf"\textsc{{Domain.}} The constraints that are defined everywhere imply the claim {condition} "
        text += "Take these alone for $@S$, and use the letters afresh. " + _lifted(
            side, side.statement, notation
        )
        first, *rest = narrator.tell(side, roots, "$@S'$", len(side.hypotheses))
        paragraphs += [f"{text} {first}", *rest]
    others = [side.statement.head for side, _ in proved[MOST_DOMAIN_PROOFS:] if side.statement]
    if listed := notation.listed([formula_latex(head, notation) for head in others]):
        paragraphs.append(f"In the same way the certificate shows that {phrase(listed, '.')}")
    return paragraphs
