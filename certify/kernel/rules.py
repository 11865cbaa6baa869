"""The rules by family. Each family is one file, so that a referee reads only what a certificate uses."""

from collections.abc import Collection

from . import bisection, envelopes, integers, logic, steps, trees
from .goal import Rule

FAMILIES: dict[str, Collection[str]] = {
    "steps": steps.RULES,
    "logic": logic.RULES,
    "integers": integers.RULES,
    "trees": trees.RULES,
    "envelopes": envelopes.RULES,
    "bisection": bisection.RULES,
    "lift": ["statement"],
    "witnesses": ["point", "curve", "density", "extended witness"],
    "boxes": ["box"],
}
"""For each file, the rules and the kinds of witness that it checks."""

RULES: dict[str, Rule] = {**steps.RULES, **logic.RULES, **integers.RULES, **trees.RULES}
RULES |= {**envelopes.RULES, **bisection.RULES}
VERSION_1 = frozenset([*steps.RULES, "point", "curve", "density"])
