"""The certificates in `golden/`, which every release must verify, and seeded changes to them."""

import copy
import json
import re
from fractions import Fraction
from pathlib import Path

FOLDER = Path(__file__).parent / "golden"
NAMES = sorted(path.stem for path in FOLDER.glob("*.json"))


def golden(name):
    return json.loads((FOLDER / f"{name}.json").read_text())


def places(data):
    """Every (container, key) in the data."""
    if isinstance(data, dict | list):
        for key in list(data) if isinstance(data, dict) else range(len(data)):
            yield data, key
            yield from places(data[key])


def _is_number(value):
    return isinstance(value, str) and re.fullmatch(r"-?\d+(/\d+)?", value)


def _is_power(value):
    return isinstance(value, str) and re.fullmatch(r"[xyzt]([*^].*)?", value)


def _other_exponent(monomial, random):
    factors = monomial.split("*")
    index = random.randrange(len(factors))
    name, _, exponent = factors[index].partition("^")
    factors[index] = f"{name}^{max(1, int(exponent or 1) + random.choice([-1, 1, 2]))}"
    return "*".join(factors)


def with_changed_value(certificate, random):
    """A copy with one number, sign, index or exponent changed."""
    changed = copy.deepcopy(certificate)
    spots = [
        (holder, key)
        for part in ("problem", "claim", "proof")
        for holder, key in places(changed[part])
        if _is_number(holder[key]) or _is_power(holder[key]) or type(holder[key]) is int
    ]
    holder, key = random.choice(spots)
    value = holder[key]
    if type(value) is int:
        holder[key] += random.choice([-1, 1])
    elif _is_power(value):
        holder[key] = _other_exponent(value, random)
    elif _is_power(key) and random.random() < 0.3:
        holder[_other_exponent(key, random)] = holder.pop(key)
    else:
        old, tiny = Fraction(value), Fraction(1, 10**30)
        holder[key] = str(
            random.choice([-old, 2 * old, old / 2, 0, old + 1, old - 1, old + tiny, old - tiny])
        )
    return changed


_ODD_VALUES = [None, True, 0, -1, 1.0, 10**30, [], {}, [[]], {"1": "1"}, "", "x", "t", "0", "-0", "01", "1/0"]
_ODD_VALUES += [
    "1\n",
    "١",
    "1.5",
    "x*x",
    "x^0",
    ">",
    ">=",
    "=",
    "<",
    "above",
    "maximize",
    "lebesgue",
    "gradient",
]


def with_changed_structure(certificate, random):
    """A copy with one part dropped, repeated, renamed, or replaced by another part or an odd value."""
    changed = copy.deepcopy(certificate)
    spots = list(places(changed))
    (holder, key), (other, other_key) = random.choice(spots), random.choice(spots)
    action = random.choice(["drop", "repeat", "rename", "borrow", "odd"])
    if action == "drop":
        del holder[key]
    elif action == "borrow":
        holder[key] = copy.deepcopy(other[other_key])
    elif action == "odd":
        holder[key] = copy.deepcopy(random.choice(_ODD_VALUES))
    elif isinstance(holder, list):
        holder.insert(0, copy.deepcopy(holder[key]) if action == "repeat" else holder.pop(key))
    else:
        new_key = random.choice([value for value in _ODD_VALUES if isinstance(value, str)])
        holder[new_key] = copy.deepcopy(holder[key]) if action == "repeat" else holder.pop(key)
    return changed
