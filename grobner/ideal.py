"""Ideals of polynomials over the rationals."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import get_args

from flint import fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from .buchberger import Buchberger
from .budget import Budget
from .derivation import Derivation
from .division import NormalForms, divide
from .elimination import eliminated, lex_generators, saturated
from .fglm import change_order
from .macaulay import least_cofactors
from .monomials import Exponents, codimension, staircase, staircase_size
from .orders import Order, OrderName


class Ideal:
    """The ideal of some generators. Its reduced Gröbner basis is computed at once.

    Every polynomial that goes in or comes out is in the generators' ring, whatever the `order`.
    `deadline` is a value of `time.monotonic`. `budget` caps the work of the constructor and, afresh, of each
    later call; a million units take about a second. Past either limit, `TooCostly` is raised.
    To cap several computations together, pass them one `Budget` object.
    """

    def __init__(
        self,
        generators: Sequence[fmpq_mpoly],
        *,
        order: OrderName | None = None,
        deadline: float | None = None,
        budget: int | Budget | None = None,
    ) -> None:
        self.generators = tuple(generators)
        if not self.generators:
            raise ValueError("an ideal needs a generator to name its ring; the zero polynomial will do")
        if not isinstance(self.generators[0], fmpq_mpoly):
            raise ValueError(f"{self.generators[0]!r} is not an fmpq_mpoly")
        self.ring: fmpq_mpoly_ctx = self.generators[0].context()
        self.order: OrderName = order or self.ring.ordering().value
        if self.order not in get_args(OrderName):
            raise ValueError(f"unknown order {order!r}; choose from {', '.join(get_args(OrderName))}")
        if isinstance(budget, Budget) and deadline is not None:
            raise ValueError("a Budget carries its own deadline; do not give another")
        self._deadline, self._budget = deadline, budget
        self._order = Order(self.ring, self.order)
        self._check(*self.generators)
        allowance = self._allowance()
        allowance.spend(60 + sum([25 + len(g) * (6 + self.ring.nvars()) for g in self.generators]))
        # Lex bases are far cheaper by way of degrevlex, which also gives the better cofactors.
        self._graded = (
            Ideal(self.generators, order="degrevlex", budget=allowance) if self.order == "lex" else self
        )
        start = self._graded._lex_basis(allowance) if self.order == "lex" else self.generators
        basis = Buchberger(self._order, allowance).reduced_basis(list(map(self._order.rational, start)))
        self.basis: tuple[fmpq_mpoly, ...] = tuple(map(self._order.restore, basis))
        """The reduced Gröbner basis: monic, by rising leading monomial."""
        self.leading_monomials: tuple[Exponents, ...] = tuple(map(self._order.lead, basis))
        self._normal_forms = NormalForms(self.basis, self._order)
        self._derivation: Derivation | None = None

    @cached_property
    def dimension(self) -> int:
        """The dimension of the set of complex zeros; -1 if there are none."""
        if not all(map(any, self.leading_monomials)):
            return -1
        return self.ring.nvars() - codimension(self.leading_monomials, self._allowance())

    @cached_property
    def zero_count(self) -> int | None:
        """The number of complex zeros, with multiplicity; None if there are infinitely many."""
        return None if self.dimension > 0 else staircase_size(self.leading_monomials, self._allowance())

    def normal_form(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """The one combination of standard monomials that equals `polynomial` modulo the ideal."""
        self._check(polynomial)
        return self._normal_forms.of(polynomial, self._allowance())

    def reduce(self, polynomial: fmpq_mpoly) -> tuple[fmpq_mpoly, list[fmpq_mpoly]]:
        """The normal form r and cofactors q with polynomial = r + sum(q[i] * generators[i])."""
        self._check(polynomial)
        allowance = self._allowance()
        remainder = self._normal_forms.of(polynomial, allowance)
        return remainder, self._graded._cofactors(polynomial - remainder, allowance)

    def standard_monomials(self, max_degree: int | None = None) -> list[Exponents]:
        """The exponents of the monomials that no leading monomial divides, in rising order."""
        return self._standard_monomials(max_degree, self._allowance())

    def multiplication_matrix(self, polynomial: fmpq_mpoly) -> fmpq_mat:
        """Column j is the normal form of `polynomial` times the j-th standard monomial.

        The eigenvalues are the values of `polynomial` at the zeros of the ideal, which must be finitely many.
        """
        self._check(polynomial)
        return self._multiplication_matrix(polynomial, self._allowance())

    def eliminate(self, names: Iterable[str]) -> Ideal:
        """The ideal generated by the members that are free of the named variables."""
        dropped, allowance = sorted(set(map(self._index, names))), self._allowance()
        if self.dimension == 0:
            kept = [i for i in range(self.ring.nvars()) if i not in dropped]
            return self._related(self._graded._relations(kept, self._order, allowance), allowance)
        return self._related(eliminated(self._graded.basis, self.ring, dropped, allowance), allowance)

    def saturate(self, polynomial: fmpq_mpoly) -> Ideal:
        """The ideal of all that some power of `polynomial` multiplies into this one."""
        self._check(polynomial)
        allowance = self._allowance()
        return self._related(saturated(self._graded.basis, polynomial, allowance), allowance)

    def __contains__(self, polynomial: fmpq_mpoly) -> bool:
        return not self.normal_form(polynomial)

    def __repr__(self) -> str:
        return f"Ideal({list(self.generators)}, order={self.order!r})"

    def _cofactors(self, member: fmpq_mpoly, budget: Budget) -> list[fmpq_mpoly]:
        member, *generators = map(self._order.rational, (member, *self.generators))
        rest, found = divide(member, {i: g for i, g in enumerate(generators) if g}, budget)
        if rest and not (found := least_cofactors(member, generators, self._order, budget) or {}):
            if self._derivation is None:
                self._derivation = Derivation(generators, self.leading_monomials, self._order, budget)
            found = self._derivation.cofactors(member, budget)
        return [
            self._order.restore(found[i]) if i in found else self.ring.constant(0)
            for i in range(len(generators))
        ]

    def _standard_monomials(self, max_degree: int | None, budget: Budget) -> list[Exponents]:
        if max_degree is None and self.dimension > 0:
            raise ValueError(
                f"the ideal has dimension {self.dimension}, so infinitely many standard monomials"
            )
        return sorted(
            staircase(self.leading_monomials, self.ring.nvars(), max_degree, budget), key=self._order.key
        )

    def _multiplication_matrix(self, polynomial: fmpq_mpoly, budget: Budget) -> fmpq_mat:
        budget.spend((self.zero_count or 0) ** 2 // 4)
        position = {m: i for i, m in enumerate(self._standard_monomials(None, budget))}
        matrix = fmpq_mat(len(position), len(position))
        reduced = self._normal_forms.of(polynomial, budget)
        for monomial, column in position.items():
            for m, c in self._normal_forms.of(reduced * self.ring.term(1, monomial), budget).terms():
                matrix[position[m], column] = c
        return matrix

    def _relations(self, variables: Iterable[int], order: Order, budget: Budget) -> list[fmpq_mpoly]:
        matrices = {i: self._multiplication_matrix(self.ring.gen(i), budget) for i in variables}
        return change_order(matrices, self.zero_count or 0, order, budget)

    def _lex_basis(self, budget: Budget) -> Sequence[fmpq_mpoly]:
        lex = Order(self.ring, "lex")
        if self.leading_monomials == tuple(lex.lead(lex.rational(g)) for g in self.basis):
            return self.basis
        if self.dimension == 0:
            return self._relations(range(self.ring.nvars()), lex, budget)
        return lex_generators(self.basis, self.ring, budget)

    def _related(self, generators: Sequence[fmpq_mpoly], allowance: Budget) -> Ideal:
        """Another ideal, computed on what is left of this call's allowance, then under the same limits."""
        ideal = Ideal(generators or [self.ring.constant(0)], order=self.order, budget=allowance)
        ideal._deadline, ideal._budget = self._deadline, self._budget
        return ideal

    def _allowance(self) -> Budget:
        return self._budget if isinstance(self._budget, Budget) else Budget(self._budget, self._deadline)

    def _check(self, *polynomials: fmpq_mpoly) -> None:
        for polynomial in polynomials:
            if not isinstance(polynomial, fmpq_mpoly) or polynomial.context() is not self.ring:
                raise ValueError(f"{polynomial} is not an fmpq_mpoly in the ideal's ring, {self.ring}")

    def _index(self, name: str) -> int:
        if name not in self.ring.names():
            raise ValueError(f"{name!r} is not among the ring's variables, {', '.join(self.ring.names())}")
        return self.ring.names().index(name)
