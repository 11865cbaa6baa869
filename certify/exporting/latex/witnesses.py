"""Why a point, a curve, a box or a density shows how far the objective gets."""

from dataclasses import replace
from itertools import pairwise

from ...kernel import Json, Verdict, data
from ...kernel.witnesses import chosen
from ...problem.hypotheses import Constraint
from ...problem.polynomial import Polynomial
from ..display.curves import curve_coordinates, parameter
from ..display.folded.points import sides
from ..display.latex import box_sides
from ..display.outline import box_steps
from .statements import set_name
from .steps import Narrator
from .typesetting import PageNotation, display, phrase

MEASURES = {
    "lebesgue": "the uniform probability measure",
    "chebyshev": r"the product of the Chebyshev measures $d@u / (\pi \sqrt{1 - @u^2})$",
}
_KRAWCZYK = (
    "Write them as $@F = 0$, let $@J$ enclose the Jacobian on the box, and let $@C$ be nearly its inverse. "
    "With the box's centre $@c$ and radii $@r$, interval arithmetic gives $|@C @F(@c)| + |@I - @C @J| @r < "
    "@r$. So $@u - @C @F(@u)$ maps the box into itself, $@C$ is regular, and by Brouwer's theorem the "
    "equations have a solution in the box (Krawczyk's test)."
)


def argument(verdict: Verdict, narrator: Narrator) -> list[str]:
    *first, last = _argument(verdict, narrator)
    return [*first, f"{last} There {values}." if (values := sides(verdict)) else last]


def _argument(verdict: Verdict, narrator: Narrator) -> list[str]:
    witness, notation = verdict.certificate["proof"]["witness"], narrator.notation
    quantity, relation, value = _reach(verdict, notation)
    if witness["kind"] == "point":
        return [_point(verdict, witness, notation, quantity, relation, value)]
    if witness["kind"] == "box":
        return [_enclosed(verdict, witness, notation, quantity, relation, value)]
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
    steps = narrator.tell(verdict.problem, box_steps(verdict), "$@B$", 2 * len(witness["box"]))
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
    if not images and not verdict.problem.is_denial:
        return f"There are no variables, and ${quantity} {relation} {value}$."
    point = _assignments(images, notation)
    feasible = "every constraint holds and " * bool(verdict.problem.hypotheses)
    result = f"{feasible}${quantity} {relation} {value}$"
    if verdict.problem.statement:
        inside = f"the point lies in {set_name(verdict.problem)}"
        result = inside + f" and ${quantity} {relation} {value}$" * (not verdict.problem.is_denial)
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


def _enclosed(
    verdict: Verdict, witness: Json, notation: PageNotation, quantity: str, relation: str, value: str
) -> str:
    """A solution of equations, known by a box around it. With scales it moves along a path."""
    problem, images = verdict.problem, data.polynomial_map(witness["coordinates"])
    moved = {x: image for x, image in images.items() if image != Polynomial.variable(x)}
    sentences = [_scales(witness["scales"], notation)]
    sentences.append(f"Put {phrase(_assignments(moved, notation), '.')}" * bool(moved))
    if witness["unknowns"]:
        hypotheses = chosen(witness.get("cases", []), problem.hypotheses)
        equations = [
            Constraint(data.polynomial(entry), "=") if isinstance(entry, dict) else hypotheses[entry]
            for entry in witness["system"]
        ]
        texts = [
            notation.constraint(replace(h, relation="=") if isinstance(h, Constraint) else h)
            for h in equations
        ]
        ranges = [_side(name, side, notation) for name, side in witness["unknowns"].items()]
        sentences.append(
            f"Consider the equations {display(notation.listed(texts))} on the certificate's box, which lies "
            f"within {display(notation.listed(ranges), '.')} {_KRAWCZYK}"
        )
    inside = f"lies in {set_name(problem)}"
    if witness["scales"]:
        limit = f"tends to ${value}$" if not relation else f"is ${relation} {value}$ in the limit"
        result = f"the path ends up in {set_name(problem)}" + f", and that ${quantity}$ {limit}" * (
            not problem.is_denial
        )
    else:
        result = f"this point {inside}" + f", and that ${quantity} {relation} {value}$" * (
            not problem.is_denial
        )
    reduced = ", after subtracting the certificate's multiples of the equations," * bool(witness["cofactors"])
    return " ".join([*filter(None, sentences), f"Interval arithmetic{reduced} shows that {result}."])


def _side(name: str, side: Json, notation: PageNotation) -> str:
    centre, radius = map(data.number, side)
    low, high = notation.rounded(centre - radius, "down"), notation.rounded(centre + radius, "up")
    return rf"{low} \le {notation.symbol(name)} \le {high}"


def _scales(pairs: Json, notation: PageNotation) -> str:
    if not pairs:
        return ""
    large, small = ([notation.symbol(pair[k]) for pair in pairs] for k in (0, 1))
    definitions = [rf"{faster} = \exp({slower})" for slower, faster in pairwise(large)]
    definitions += [f"{inverse} = 1/{scale}" for scale, inverse in zip(large, small, strict=True)]
    return (
        rf"Let ${large[0]} \to +\infty$, with {phrase(notation.listed(definitions), '.')} Each polynomial is "
        rf"read "
        "by its leading coefficient as these grow, and an equation for exp or log after taking logarithms. "
        "The tests below are strict, so what passes in the limit passes from some point on."
    )


def _curve(verdict: Verdict, witness: Json, notation: PageNotation, quantity: str, value: str) -> str:
    t, paths = notation.symbol(parameter(witness)), curve_coordinates(witness).items()
    curve = notation.listed([f"{notation.symbol(x)} = {_quotient(*path, notation)}" for x, path in paths])
    large = "large integers" if verdict.problem.integers else "large"
    inside = f"the curve lies in {set_name(verdict.problem)} for all {large} ${t}$"
    feasible = f"{inside}, and that " * bool(verdict.problem.hypotheses)
    assert verdict.reach is not None
    exact = verdict.reach.value is None or notation.fits(verdict.reach.value)
    limit = rf"${quantity}$ tends to {'about ' * (not exact)}${value}$ as ${t} \to +\infty$"
    return (
        f"Along the curve {display(curve)} every polynomial is a rational function of the parameter ${t}$. "
        f"The leading terms show that {inside if verdict.problem.is_denial else feasible + limit}."
    )
