"""A simplicial cone, in the coordinates that make it the nonnegative orthant."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce

from flint import fmpq, fmpq_mat, fmpq_mpoly

from ...kernel import Json
from ...problem.polynomial import Monomial, Polynomial
from ...problem.problem import Constraint
from ..model import Model
from ..proofs import steps
from ..proofs.steps import Name
from ..reduce.claims import ONE, Product, from_identity, monomial_squares
from .coefficients import Binomial, Exponents, Terms
from .frames import Vector, Wall


@dataclass(frozen=True)
class Cell:
    model: Model
    """The claim on the whole cone, for its variables and its other hypotheses."""
    walls: tuple[Wall, ...]
    """One for each coordinate, which is that hypothesis's value."""
    goal: fmpq_mpoly
    unused: Name
    depth: int = 0

    @staticmethod
    def of(model: Model, walls: tuple[Wall, ...], unused: Name) -> "Cell":
        cell = Cell(model, walls, model.objective.to_flint(model.variables), unused)
        return replace(
            cell, goal=cell.goal.compose(*(x.to_flint(model.variables) for x in cell.forward.values()))
        )

    @cached_property
    def rays(self) -> list[list[fmpq]]:
        return fmpq_mat([list(wall.normal) for wall in self.walls]).inv().transpose().tolist()

    @cached_property
    def terms(self) -> Terms:
        return {tuple(map(int, e)): c for e, c in zip(self.goal.monoms(), self.goal.coeffs(), strict=True)}

    def form(self, normal: Vector | list[fmpq]) -> Polynomial:
        return Polynomial({((x, 1),): c for x, c in zip(self.model.variables, normal, strict=True)})

    @property
    def forward(self) -> dict[str, Polynomial]:
        """The coordinates keep the names of the variables."""
        return {x: self.form([ray[k] for ray in self.rays]) for k, x in enumerate(self.model.variables)}

    def along_rays(self, wall: Wall) -> list[fmpq]:
        return [sum((a * b for a, b in zip(wall.normal, ray, strict=True)), fmpq(0)) for ray in self.rays]

    def mediant(self, i: int, j: int) -> fmpq:
        """The k for which y_i = k * y_j passes through the sum of the two primitive integer rays."""
        return reduce(fmpq.gcd, self.rays[j]) / reduce(fmpq.gcd, self.rays[i])

    def halves(self, i: int, j: int, ratio: fmpq) -> tuple["Cell", "Cell"]:
        """Where y_i - ratio * y_j is positive, and where it is not."""
        y = self.goal.context().gens()
        cut = tuple(a - ratio * b for a, b in zip(self.walls[i].normal, self.walls[j].normal, strict=True))

        def half(k: int, wall: Wall, image: fmpq_mpoly) -> Cell:
            goal = self.goal.compose(*y[:k], image, *y[k + 1 :])
            return Cell(
                self.model,
                (*self.walls[:k], wall, *self.walls[k + 1 :]),
                goal,
                self.unused + 1,
                self.depth + 1,
            )

        return (
            half(i, Wall(self.unused, cut, True), y[i] + ratio * y[j]),
            half(j, Wall(self.unused, tuple(-c for c in cut), False), (y[j] + y[i]) / ratio),
        )

    def in_coordinates(self, proof: Json) -> Json:
        inverse = {
            x: self.form(wall.normal) for x, wall in zip(self.model.variables, self.walls, strict=True)
        }
        is_plain = all(image == Polynomial.variable(x) for x, image in inverse.items())
        return proof if is_plain else steps.substitute(self.forward, inverse, proof)

    def as_model(self) -> Model:
        """In the cell's coordinates, with the hypotheses of the cone that are not evident there."""
        names, forward = self.model.variables, self.forward
        moved = {name: h.substitute(forward) for name, h in self.model.hypotheses.items()}
        needed = {
            name: h for name, h in moved.items() if h.relation == "=" or any(c < 0 for _, c in h.polynomial)
        }
        for x, wall in zip(names, self.walls, strict=True):
            needed[wall.name] = Constraint(Polynomial.variable(x), ">" if wall.is_strict else ">=")
        objective = Polynomial.from_flint(self.goal, names)
        return replace(self.model, objective=objective, hypotheses=needed, unused=self.unused, points=())

    def leaf(self, binomials: list[Binomial], rest: Terms, lead: Exponents | None) -> Json:
        """For a strict claim, `lead` is a term of `rest` in coordinates that are all positive."""
        names = self.model.variables

        def monomial(exponents: Exponents | list[int]) -> Monomial:
            return tuple(sorted([(x, e) for x, e in zip(names, exponents, strict=True) if e]))

        parts = [(c, monomial(e), ONE) for e, c in rest.items() if e != lead]
        for weight, a, b, ratio in binomials:
            common = [*map(min, a, b)]
            first, second = (
                monomial([(e - c) // 2 for e, c in zip(end, common, strict=True)]) for end in (a, b)
            )
            parts.append((weight, monomial(common), Polynomial({first: fmpq(1), second: -ratio})))
        terms = monomial_squares(
            parts, {x: (w.name, fmpq(1)) for x, w in zip(names, self.walls, strict=True)}
        )
        if lead is None:
            return self.in_coordinates(steps.identity(terms))
        factors = [wall.name for wall, e in zip(self.walls, lead, strict=True) for _ in range(e)]
        return self.in_coordinates(from_identity(self.model.denial, Product(factors, rest[lead]), terms))
