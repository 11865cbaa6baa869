"""Constructs that a supported Python gets wrong."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
POSSESSIVE_GROUP = re.compile(r"\)(?:[*+?]|\{+[0-9,]*\}+)\+")


def test_no_regular_expression_has_a_possessive_group():
    """With them, Python 3.11.2 read `2*x*y ^2` as 2 x^2 y^2. Atomic groups do the same job correctly."""
    sources = sorted((ROOT / "certify").rglob("*.py"))
    assert POSSESSIVE_GROUP.search("(?:ab)*+") and sources
    assert [path.name for path in sources if POSSESSIVE_GROUP.search(path.read_text())] == []
