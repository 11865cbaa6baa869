"""Why a point, a curve or a density shows how far the objective gets."""

from ...kernel import Json, Verdict, data
from ...problem.polynomial import Polynomial
from ..display.curves import curve_coordinates, parameter
from ..display.latex import box_sides
from ..display.outline import box_steps
from .steps import Narrator
from .typesetting import PageNotation, display, phrase

MEASURES = {
    "lebesgue": "the uniform probability measure",
    "chebyshev": r"the product of the Chebyshev measures $d@u / (\pi \sqrt{1 - @u^2})$",
}


def argument(verdict: Verdict, narrator: Narrator) -> list[str]:
    witness, notation = verdict.certificate["proof"]["witness"], narrator.notation
    quantity, relation, value = _reach(verdict, notation)
    if witness["kind"] == "point":
        return [_point(verdict, witness, notation, quantity, relation, value)]
    if witness["kind"] == "curve":
        return [_curve(verdict, witness, notation, quantity, value)]
    paragraphs = _box(verdict, witness, narrator)
    weights = "".join(f"{notation.gap}(1 - {notation.symbol(name)}^2)" for name in witness["weighted"])
    density = rf"@h = \bigl({notation.polynomial(data.polynomial(witness['root']))}\bigr)^2 {weights}"
    integrand = quantity if quantity == "@f" else f"({quantity})"
    mean = rf"\int {integrand} \, @h \Big/ \int @h {relation} {value}"
    text = (
        "Shift and scale each variable so that $@B$ becomes $[-1, 1]^{@n}$, and integrate against "
        f"{MEASURES[witness['measure']]}. The density {phrase(density)} is nonnegative there and has a "
        f"positive integral. Exact integration, term by term, gives {display(mean, '.')} This is a mean of "
        f"${quantity}$ over $@B$, so ${quantity} {relation} {value}$ at some point of $@B$."
    )
    return [*paragraphs, text]


def _box(verdict: Verdict, witness: Json, narrator: Narrator) -> list[str]:
    notation, constraints = narrator.notation, verdict.problem.constraints
    text = f"Let $@B$ be the box {phrase(notation.listed(box_sides(witness['box'], notation)), '.')}"
    if not constraints:
        return [text]
    if all(constraint.polynomial.degree <= 1 for constraint in constraints):
        return [f"{text} It lies in $@S$, since the constraints are linear and hold at its corners."]
    steps = narrator.tell(box_steps(verdict), "$@B$", 2 * len(witness["box"]))
    return [f"{text} It lies in $@S$, as we check constraint by constraint.", *steps]


def _reach(verdict: Verdict, notation: PageNotation) -> tuple[str, str, str]:
    """What the witness shows, in terms of the user's f and g rather than the kernel's target."""
    problem, reach = verdict.problem, verdict.reach
    assert reach is not None
    above = verdict.certificate["proof"].get("side") == "above"
    upward = above or problem.sense == "maximize" or "<" in problem.relation
    quantity = "@f - @g" if problem.right.degree else "@f"
    if reach.value is None:
        return quantity, "", r"+\infty" if upward else r"-\infty"
    value = (-reach.value if upward else reach.value) + (
        0 if problem.right.degree else problem.right.constant
    )
    return quantity, r"\ge" if upward else r"\le", notation.bound(value, "down" if upward else "up")


def _assignments(images: dict[str, Polynomial], notation: PageNotation) -> str:
    return notation.listed([f"{notation.symbol(x)} = {notation.polynomial(p)}" for x, p in images.items()])


def _quotient(above: Polynomial, below: Polynomial, notation: PageNotation) -> str:
    """With a slash, since a line cannot break inside a built-up fraction."""
    top, bottom = notation.polynomial(above), notation.polynomial(below)
    if below == 1:
        return top
    top = top if len(above) == 1 else f"({top})"
    return f"{top}/{bottom}" if list(below.terms.values()) == [1] else f"{top}/{notation.gap}({bottom})"


def _point(
    verdict: Verdict, witness: Json, notation: PageNotation, quantity: str, relation: str, value: str
) -> str:
    images, system = data.polynomial_map(witness["coordinates"]), data.polynomial_map(witness["system"])
    if not images:
        return f"There are no variables, and ${quantity} {relation} {value}$."
    point = _assignments(images, notation)
    feasible = "every constraint holds and " * bool(verdict.problem.constraints)
    result = f"{feasible}${quantity} {relation} {value}$"
    if not system and not any(image.degree for image in images.values()):
        return f"At the point {phrase(point)} exact evaluation shows that {result}."
    text = f"Consider the points {phrase(point, ',')} with each parameter on the right in $[-1, 1]$. "
    if system:
        names = notation.listed([notation.symbol(name) for name in system], ", ")
        equations = notation.listed([f"{notation.polynomial(equation)} = 0" for equation in system.values()])
        text += (
            f"Write $@F = 0$ for the system {display(equations)} in the parameters $@u = ({names})$. In "
            "each component of $@u - @F$ the absolute values of the coefficients add up to at most $1$. So "
            "this map sends the cube of parameters into itself, and by Brouwer's theorem it has a fixed "
            "point, where $@F = 0$. Take that point, and subtract from each polynomial the multiples of "
            "$@F$ that the certificate gives, if any. "
        )
    return (
        f"{text}On the cube a polynomial differs from its constant term by at most the sum of the absolute "
        f"values of its other coefficients. This estimate shows that {result}."
    )


def _curve(verdict: Verdict, witness: Json, notation: PageNotation, quantity: str, value: str) -> str:
    t, paths = notation.symbol(parameter(witness)), curve_coordinates(witness).items()
    curve = notation.listed([f"{notation.symbol(x)} = {_quotient(*path, notation)}" for x, path in paths])
    feasible = f"the curve lies in $@S$ for all large ${t}$, and that " * bool(verdict.problem.constraints)
    assert verdict.reach is not None
    exact = verdict.reach.value is None or notation.fits(verdict.reach.value)
    return (
        f"Along the curve {display(curve)} every polynomial is a rational function of the parameter ${t}$. "
        rf"The leading terms show that {feasible}${quantity}$ tends to {'about ' * (not exact)}${value}$ "
        rf"as ${t} \to +\infty$."
    )
