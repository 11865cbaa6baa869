"""Structure that splits one large Gram matrix into small ones."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

from ....problem.polynomial import Monomial, Polynomial, monomial_degree, monomial_product

_WIDE = 8  # variables in a joined clique, which must stay cheap


def chordal_cliques(neighbours: list[set[int]]) -> list[list[int]]:
    """The maximal cliques of a chordal extension, by minimum-degree elimination. Consumes its argument."""
    queue = [(len(around), node) for node, around in enumerate(neighbours)]
    heapq.heapify(queue)
    done: set[int] = set()
    cliques: list[set[int]] = []
    containing: dict[int, list[set[int]]] = defaultdict(list)
    while queue:
        degree, node = heapq.heappop(queue)
        if node in done or degree != len(neighbours[node]):
            continue
        done.add(node)
        clique = neighbours[node] | {node}
        if not any(clique <= earlier for earlier in containing[node]):
            cliques.append(clique)
            for member in clique:
                containing[member].append(clique)
        if len(clique) + len(done) > len(neighbours):
            break
        for other in neighbours[node]:
            neighbours[other] |= clique
            neighbours[other] -= {node, other}
            heapq.heappush(queue, (len(neighbours[other]), other))
    return [sorted(clique) for clique in cliques]


def variable_cliques(
    variables: Sequence[str], goal: Polynomial, constraints: Iterable[Polynomial]
) -> list[tuple[str, ...]]:
    """Correlative sparsity: each term of the goal, and each constraint, lies within one clique."""
    position = {name: i for i, name in enumerate(variables)}
    together = {frozenset(position[name] for name, _ in monomial) for monomial in goal.terms}
    together |= {frozenset(position[name] for name in g.variables) for g in constraints}
    neighbours: list[set[int]] = [set() for _ in variables]
    for group in together:
        for node in group:
            neighbours[node] |= group - {node}
    return [tuple(variables[i] for i in clique) for clique in chordal_cliques(neighbours)] or [()]


def widened(cliques: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Each small clique joined to the later one that it overlaps most, which is its parent in the tree."""
    later: dict[str, list[int]] = defaultdict(list)
    joined = []
    for position, clique in reversed(list(enumerate(cliques))):
        overlaps = Counter(other for name in clique for other in later[name][-_WIDE:])
        parent = cliques[max(overlaps, key=lambda other: (overlaps[other], -other))] if overlaps else ()
        union = tuple(dict.fromkeys(clique + parent))
        joined.append(union if len(union) <= _WIDE else clique)
        for name in clique:
            later[name].append(position)
    kept: dict[str, list[set[str]]] = defaultdict(list)
    maximal = []
    for clique in sorted(joined, key=len, reverse=True):
        if not clique or not any(other.issuperset(clique) for other in kept[clique[0]]):
            maximal.append(clique)
            for name in clique:
                kept[name].append(set(clique))
    order = {clique: position for position, clique in enumerate(reversed(joined))}
    return sorted(maximal, key=order.__getitem__)


def term_cliques(
    basis: list[Monomial], multiplier: Polynomial, support: Collection[Monomial]
) -> list[list[Monomial]]:
    """Term sparsity: two monomials share a block if their product is a square or can reach the support."""
    neighbours: list[set[int]] = [set() for _ in basis]
    # The quadratic part stays dense: it costs little, and is what locates the minimiser.
    linear = {i for i, monomial in enumerate(basis) if monomial_degree(monomial) <= 1}
    for i, left in enumerate(basis):
        neighbours[i] |= linear - {i} if i in linear else set()
        for j in range(i):
            product = monomial_product(left, basis[j])
            images = (monomial_product(product, m) for m in multiplier.terms)
            if any(image in support or not any(e % 2 for _, e in image) for image in images):
                neighbours[i].add(j)
                neighbours[j].add(i)
    return [[basis[i] for i in clique] for clique in chordal_cliques(neighbours)]


class SignSymmetry:
    """Sign changes of variables that fix all the data. Averaging over them loses no certificate."""

    def __init__(self, polynomials: Iterable[Polynomial]) -> None:
        self._span: dict[str, frozenset[str]] = {}
        for monomial in sorted({m for polynomial in polynomials for m in polynomial.terms}, key=len):
            if rest := self.character(monomial):
                self._span[max(rest)] = rest

    def character(self, monomial: Monomial) -> frozenset[str]:
        """Equal for two monomials exactly when every symmetry gives them the same sign."""
        odd = frozenset(name for name, exponent in monomial if exponent % 2)
        while pivots := [name for name in odd if name in self._span]:
            odd ^= self._span[max(pivots)]
        return odd

    def split(self, basis: list[Monomial]) -> list[list[Monomial]]:
        classes = defaultdict(list)
        for monomial in basis:
            classes[self.character(monomial)].append(monomial)
        return list(classes.values())
