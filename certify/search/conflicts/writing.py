"""A refutation as a proof. Where all leaves are sums of products, it is one flat tree."""

from collections.abc import Mapping

from ...kernel import Json
from ...problem.polynomial import monomial_text
from ..findings import GiveUp
from ..proofs import steps
from ..proofs.naming import renamed
from ..proofs.steps import Lemma, Name
from .refutations import Atom, Atoms, Fork, Leaf, Outside, Refutation, Squeeze

_MOST_STEPS = 300_000
"""The kernel has no lemmas for disjunctions, so a conflict is written out each time that it is used."""


class Writer:
    def __init__(self, atoms: Atoms) -> None:
        self._atoms, self._steps = atoms, 0
        self._flat: dict[Refutation, bool] = {}

    def _is_flat(self, root: Refutation) -> bool:
        waiting = [root]
        while waiting:
            node = waiting[-1]
            parts = node.parts if isinstance(node, Fork) else ()
            if unknown := [part for part in parts if part not in self._flat]:
                waiting += unknown
            else:
                self._flat[waiting.pop()] = isinstance(node, Leaf | Fork) and all(map(self._flat.get, parts))
        return self._flat[root]

    def _count(self) -> None:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise GiveUp("the cases are refuted, but the proof is too long to write")

    def _tree(self, root: Refutation, names: Mapping[Atom, Name]) -> Json:
        given, listed = sorted(root.needs), list[Json]()
        # After the hypotheses comes the goal's negation.
        waiting = [(root, {atom: index for index, atom in enumerate(given)}, len(given) + 1)]
        while waiting:
            node, indices, count = waiting.pop()
            self._count()
            if isinstance(node, Leaf):
                entries = [
                    [str(weight), *[indices[a] for a in atoms], *[monomial_text(m)] * bool(m)]
                    for weight, atoms, m in node.terms
                ]
                listed.append(["leaf", entries])
                continue
            assert isinstance(node, Fork)
            if node.either is None:
                listed.append(["split", steps.encode(self._atoms[node.cases[1][0]].polynomial)])
            else:
                listed.append(["cases", indices[node.either]])
            for case, part in reversed([*zip(node.cases, node.parts, strict=True)]):
                gained = {atom: index for index, atom in enumerate(case, count)}
                known = {atom: gained[atom] if atom in gained else indices[atom] for atom in part.needs}
                waiting.append((part, known, count + len(case)))
        return {"rule": "tree", "hypotheses": [names[atom] for atom in given], "names": [], "steps": listed}

    def proof(self, node: Refutation, names: Mapping[Atom, Name], unused: Name) -> Json:
        """Of -1 >= 0, where the atoms that it needs have these names."""
        self._count()
        if self._is_flat(node):
            return self._tree(node, names)
        if isinstance(node, Outside):
            return renamed(node.proof, {atom: names[atom] for atom in node.needs}, unused)
        if isinstance(node, Squeeze):
            proofs = [steps.identity([steps.multiple(1, [names[side]])]) for side in node.sides]
            rest = self.proof(node.rest, {**names, node.equation: unused}, unused + 1)
            return steps.lemmas([Lemma(self._atoms[node.equation], proofs, unused)], rest)
        assert isinstance(node, Fork)
        proofs = [
            self.proof(
                part, {**names, **{atom: k for k, atom in enumerate(case, unused)}}, unused + len(case)
            )
            for case, part in zip(node.cases, node.parts, strict=True)
        ]
        if node.either is None:
            return steps.split(self._atoms[node.cases[0][0]].polynomial, proofs[0], proofs[1], unused)
        return steps.cases(names[node.either], proofs, unused, [*map(len, node.cases)])
