"""Names of hypotheses become the kernel's indices, here and nowhere else. Unused lemmas are left out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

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
    return cite(step, "hypotheses")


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
    for key in ("proof", "positive", "nonpositive") if step["rule"] not in _NEW_SCOPE else ():
        if key in step:
            proof, cited = _trimmed(step[key])
            step = step | {key: proof}
            used |= cited - {step.get("name")}
    _cited(step, lambda name: used.add(name) or name)  # type: ignore[func-returns-value]
    return step, used


class _Scope:
    def __init__(self, count: int) -> None:
        self._count, self._indices = count, {name: name for name in range(count)}

    @contextmanager
    def _with(self, name: Name) -> Iterator[None]:
        hidden, self._indices[name] = self._indices.get(name), self._count
        self._count += 1
        yield
        self._count -= 1
        del self._indices[name]
        self._indices |= {} if hidden is None else {name: hidden}

    def _lemmas(self, step: Json) -> Json:
        count, outer, lemmas = self._count, dict(self._indices), []
        for lemma in step["lemmas"]:
            if lemma["fact"]["relation"] == ">":
                with self._with(lemma["name"]):
                    proofs = [*map(self.indexed, lemma["proofs"])]
            else:
                proofs = [*map(self.indexed, lemma["proofs"])]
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
        step = dict(_cited(step, self._indices.__getitem__))
        name = step.pop("name", None)
        for key in step.keys() & {"proof", "positive", "nonpositive"}:
            if name is None:
                step[key] = self.indexed(step[key])
                continue
            with self._with(name):
                step[key] = self.indexed(step[key])
        return step


def indexed(step: Json, count: int) -> Json:
    """The step as the kernel reads it, under `count` hypotheses that are named by their indices."""
    return _Scope(count).indexed(_trimmed(step)[0])
