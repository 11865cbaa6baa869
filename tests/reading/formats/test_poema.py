import re

import pytest

from certify.problem.errors import InputError
from certify.reading.formats.poema import parse_poema
from certify.reading.text import parse_problem

PROBLEM = """{"type": ["polynomial"], "variables": ["x[1]", "y"], "nvar": 2,
"objective": {"set": "sup", "polynomial": {"coeftype": "Float64",
  "terms": [[0.10000000000000000001, [2, 0]], [-3, [1, 2], [2, 2]], [1e2]]}},
"constraints": [{"set": "<=0", "polynomial": {"terms": [[1, [1], [1]]]}},
  {"set": [-1, 2.5], "polynomial": {"terms": [[1, [0, 1]]]}}]}"""


def test_every_form_of_term_and_set():
    expected = "max 0.10000000000000000001*x_1^2 - 3*y^3 + 100 s.t. x_1 <= 0; -1 <= y <= 5/2"
    assert parse_poema(PROBLEM) == parse_problem(expected)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('["polynomial"]', '"moment"', 'type "polynomial"'),
        ('"nvar": 2', '"nvar": 3', '"nvar"'),
        ('"nvar": 2', '"nvar": 2, "nvar": 2', "same key twice"),
        ('"nvar": 2', '"vartypes": ["Int", "Int"]', "only real variables"),
        ('"nvar": 2', '"nvar" 2', "line 1, column 61: not valid JSON"),
        ('"nvar": 2', '"nvar": ' + "[" * 100_000, "nested too deeply"),
        ('"constraints"', '"constraint"', 'no "constraints"'),
        ('"y"', '"x_1"', "would both be 'x_1'"),
        ('"Float64"', "7", "modular"),
        ("[2, 2]", "[0, 1]", "objective: term 2: variable indices run from 1 to 2"),
        ("[2, 0]", "[2]", "one exponent for each variable"),
        ("[2, 0]", "[-2, 0]", "not a polynomial"),
        ("[2, 0]", "[99999999999, 0]", "the limit is"),
        ("1e2", "NaN", "all of them numbers"),
        ('"<=0"', '"<=1"', 'constraint 1: "set"'),
    ],
    ids=lambda value: value[:20],
)
def test_refusal(old, new, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        parse_poema(PROBLEM.replace(old, new))


def test_a_certificate_is_sent_to_verify():
    with pytest.raises(InputError, match="certify verify"):
        parse_poema('{"format": "certify-certificate", "version": 1}')
