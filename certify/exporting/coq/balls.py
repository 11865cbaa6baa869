"""The rule `ball`, spelt out in simpler steps.

At a point x outside the ball of radius r, some w in [0, 1] puts u = w x / r on the unit sphere. Each
constraint g(x) >= 0 then gives (leading form of g)(u) + epsilon >= 0, which the evidence rules out.

Two rules exist in Coq only: `root` brings in a variable by the intermediate value theorem, and `instance`
uses a result with its own hypotheses at another point.
"""

from collections.abc import Mapping, Sequence

from flint import fmpq

from ...kernel import Json, data
from ...kernel.goal import FALSE, Goal
from ...kernel.identity import hypothesis
from ...problem.polynomial import Polynomial, monomial_degree
from ...problem.problem import Constraint, variables_of
from ...search.proofs import steps
from ...search.proofs.steps import Lemma
from .boxes import nonnegative_on_box, side
from .syntax import fresh


def spelt_out(step: Json, goal: Goal) -> Json:
    count, radius = len(goal.hypotheses), data.number(step["radius"])
    chosen = [hypothesis(goal.hypotheses, i, ">=", ">") for i in step["hypotheses"]]
    names = variables_of(chosen)
    norm = Polynomial.squared_norm(names)
    name = fresh("w", variables_of([goal.polynomial, *(p for h in goal.hypotheses for p in h.polynomials())]))
    w = (1 + Polynomial.variable(name)) / 2
    outside, box, equation, w_sign = range(count, count + 4)

    def by_box(polynomial: Polynomial) -> list[Json]:
        return [steps.identity(nonnegative_on_box(polynomial, {name: box}))]

    on_sphere = [steps.identity(cofactors={equation: Polynomial.of(sign / radius**2)}) for sign in (1, -1)]
    scaled = [
        [
            steps.identity(
                [steps.squares([(radius**-g.degree, w ** (g.degree // 2))], [i] + [w_sign] * (g.degree % 2))]
            )
        ]
        for i, g in zip(step["hypotheses"], chosen, strict=True)
    ]
    needs, proof = _no_direction(step, chosen, name)
    images = {x: w * Polynomial.variable(x) / radius for x in names} | {name: w}
    contradiction = _instance(images, needs, proof, [on_sphere, by_box(1 - w * w), *scaled])
    beyond = {
        "rule": "root",
        "name": name,
        "equation": w * w * norm - radius**2,
        "ends": [steps.identity([steps.multiple(radius**2)]), _hypothesis(outside)],
        "proof": steps.lemmas([Lemma(Constraint(w), by_box(w))], contradiction),
    }
    inside = steps.split(norm - radius**2, steps.absurd(beyond), _hypothesis(outside))
    return steps.lemmas([Lemma(Constraint(radius**2 - norm), [inside])], step["proof"])


def _no_direction(step: Json, chosen: Sequence[Polynomial], w: str) -> tuple[list[Constraint], Json]:
    """Hypotheses on u and w, with u under the names of x, and the proof that they cannot all hold."""
    names, epsilon = variables_of(chosen), data.number(step["epsilon"])
    shrink = Polynomial.variable(w) / data.number(step["radius"])
    sphere = Constraint(Polynomial.squared_norm(names) - 1, "=")
    forms = [
        Polynomial.sum(Polynomial.term(m, c) * shrink ** (g.degree - monomial_degree(m)) for m, c in g)
        for g in chosen
    ]
    needs = [sphere, side(w), *map(Constraint, forms)]
    sides = {w: 1} | {x: i for i, x in enumerate(names, len(needs))}

    def others(x: str) -> Json:
        return steps.squares((fmpq(1), Polynomial.variable(y)) for y in names if y != x)

    in_box = [Lemma(side(x), [steps.identity([others(x)], {0: FALSE})]) for x in names]
    directions = [Constraint(g.leading_form() + epsilon) for g in chosen]
    proofs = [[steps.identity(cofactors={0: Polynomial.of(sign)}) for sign in (1, -1)]]
    for i, (direction, form) in enumerate(zip(directions, forms, strict=True), 2):
        rest = nonnegative_on_box(direction.polynomial - form, sides)
        proofs.append([steps.identity([steps.multiple(1, [i]), *rest])])
    return needs, steps.lemmas(in_box, _instance({}, [sphere, *directions], step["evidence"], proofs))


def _instance(images: Mapping[str, Polynomial], needs: Sequence[Constraint], proof: Json, met: Json) -> Json:
    """`proof` shows that `needs` cannot hold; `met` establishes each of them at the point `images`."""
    return {"rule": "instance", "images": images, "needs": tuple(needs), "proof": proof, "met": met}


def _hypothesis(index: int) -> Json:
    return steps.identity([steps.multiple(1, [index])])
