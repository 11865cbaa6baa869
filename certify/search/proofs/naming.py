"""Names of hypotheses become the kernel's indices, here and nowhere else. What is never cited is left out."""

import itertools
from collections.abc import Callable, Mapping, Sequence

from ...kernel import Json
from .steps import Name

_NEW_SCOPE = ("tangency", "gradient", "tentacle", "polar")
"""These drop all hypotheses, so their proofs are indexed already, as all `evidence` is."""


def _cited(step: Json, index: Callable[[Name], int]) -> Json:
    """The step's own citations, each passed through `index`."""

    def cite(holder: Json, *keys: str) -> Json:
        return holder | {key: [*map(index, holder[key])] for key in keys if key in holder}

    def terms(holder: Json) -> Json:
        return holder | {"terms": [cite(term, "factors", "nonnegative") for term in holder["terms"]]}

    if step["rule"] == "identity":
        below = step["denominator"]
        below = below and terms(below) | {"anchor": below["anchor"] and cite(below["anchor"], "factors")}
        return terms(step) | {
            "denominator": below,
            "cofactors": [[index(h), q] for h, q in step["cofactors"]],
        }
    if step["rule"] == "eliminate":
        return step | {"pairs": [[index(h), x] for h, x in step["pairs"]]}
    if step["rule"] == "integer":
        return step | {"terms": [[c, [*map(index, factors)]] for c, factors in step["terms"]]}
    if step["rule"] == "define" and isinstance((entry := step["definition"])["argument"], Name):
        return step | {"definition": entry | {"argument": index(entry["argument"])}}
    if "hypothesis" in step:
        step = step | {"hypothesis": index(step["hypothesis"])}
    return cite(step, "hypotheses")


def _with_subproofs(step: Json, change: Callable[[Json, Sequence[Name]], Json]) -> Json:
    """Each proof inside the step is changed, given the names of the hypotheses that it gains."""

    def changed(proof: Json, position: int) -> Json:
        count = step["counts"][position] if "counts" in step else 1
        return change(proof, range(step["name"], step["name"] + count) if "name" in step else ())

    inner = {key: changed(step[key], 0) for key in ("proof", "positive", "nonpositive") if key in step}
    if "proofs" in step:
        inner["proofs"] = [changed(proof, position) for position, proof in enumerate(step["proofs"])]
    return step | inner


def _trimmed(step: Json) -> tuple[Json, set[Name]]:
    """The step without the lemmas that nothing cites, and the names that it takes from outside."""
    used: set[Name] = set()
    if step["rule"] == "lemmas":
        (proof, used), kept = _trimmed(step["proof"]), []
        for lemma in reversed(step["lemmas"]):
            if lemma["name"] in used:
                proofs, needs = zip(*map(_trimmed, lemma["proofs"]), strict=True)
                kept.append(lemma | {"proofs": list(proofs)})
                used.update(*needs)
                used.discard(lemma["name"])
        later, proof = (proof["lemmas"], proof["proof"]) if proof["rule"] == "lemmas" else ([], proof)
        return step | {"lemmas": kept[::-1] + later, "proof": proof} if kept or later else proof, used

    def trim(proof: Json, gained: Sequence[Name]) -> Json:
        proof, cited = _trimmed(proof)
        used.update(cited.difference(gained))
        return proof

    if step["rule"] == "define":
        (proof, used), facts = _trimmed(step["proof"]), range(step["name"], step["name"] + step["counts"][0])
        if used.isdisjoint(facts):
            return proof, used
        step, used = step | {"proof": proof}, used.difference(facts)
    elif step["rule"] not in _NEW_SCOPE:
        step = _with_subproofs(step, trim)
    _cited(step, lambda name: used.add(name) or name)  # type: ignore[func-returns-value]
    return step, used


class _Scope:
    def __init__(self, count: int) -> None:
        self._count, self._indices = count, {name: name for name in range(count)}

    def _within(self, proof: Json, gained: Sequence[Name]) -> Json:
        hidden = {name: self._indices[name] for name in gained if name in self._indices}
        self._indices.update(zip(gained, itertools.count(self._count), strict=False))
        self._count += len(gained)
        proof = self.indexed(proof)
        self._count -= len(gained)
        for name in gained:
            del self._indices[name]
        self._indices |= hidden
        return proof

    def _lemmas(self, step: Json) -> Json:
        count, outer, lemmas = self._count, dict(self._indices), []
        for lemma in step["lemmas"]:
            negation = [lemma["name"]] * (lemma["fact"]["relation"] == ">")
            proofs = [self._within(proof, negation) for proof in lemma["proofs"]]
            lemmas.append({"fact": lemma["fact"], "proofs": proofs})
            self._indices[lemma["name"]], self._count = self._count, self._count + 1
        proof = self.indexed(step["proof"])
        self._count, self._indices = count, outer
        return step | {"lemmas": lemmas, "proof": proof}

    def indexed(self, step: Json) -> Json:
        if step["rule"] == "lemmas":
            return self._lemmas(step)
        if step["rule"] in _NEW_SCOPE:
            return step
        step = _with_subproofs(_cited(step, self._indices.__getitem__), self._within)
        return {key: value for key, value in step.items() if key not in ("name", "counts")}


def indexed(step: Json, count: int) -> Json:
    """The step as the kernel reads it, under `count` hypotheses that are named by their indices."""
    return _Scope(count).indexed(_trimmed(step)[0])


def trimmed(step: Json) -> tuple[Json, set[Name]]:
    """The step without what is never cited, and the names that it takes from outside."""
    return _trimmed(step)


def renamed(step: Json, names: Mapping[Name, Name], unused: Name) -> Json:
    """For another scope. `names` are those that it takes from outside; its own move past `unused`."""

    def moved(name: Name) -> Name:
        return names.get(name, name + unused)

    def within(holder: Json) -> Json:
        return holder | ({"name": moved(holder["name"])} if "name" in holder else {})

    def changed(step: Json, _: object = None) -> Json:
        if step["rule"] in _NEW_SCOPE:
            return step
        if step["rule"] == "lemmas":
            listed = [
                within(lemma) | {"proofs": [*map(changed, lemma["proofs"])]} for lemma in step["lemmas"]
            ]
            return step | {"lemmas": listed, "proof": changed(step["proof"])}
        return within(_with_subproofs(_cited(step, moved), changed))

    return changed(step)
