import re

import pytest

import certify
from certify.problem.errors import InputError
from certify.reading.formats.gams import parse_gams
from certify.reading.text import parse_problem

MODEL = """$title A small model
* a comment; with a semicolon
$ontext
Variables nothing;
$offtext
Variables x "the first", y, b
          cost  to be made small
          unused;
Positive Variable Y; Binary Variable b;
Equations goal, disc;
goal.. 2*COST =E= sqr(x) - power(y, 3)
       + b*x**2;
disc.. x*x + y*y =l= 1.5e1;
x.lo = -1/2; x.up = +inf; x.l = 3; unused.fx = 1;
Model m / all /;
m.limrow = 0; option nlp = conopt;
$if not set NLP $set NLP NLP
Solve m using %NLP% minimizing cost;
x.lo = 7; display x.l;
"""
GOAL = "(x^2 - y^3 + b*x^2)/2"
DISC, BOUNDS = "x^2 + y^2 <= 15", "x >= -1/2; y >= 0; b^2 = b"
MIXED, RELAXED = "x >= -1/2; y >= 0; binary b", "x >= -1/2; y >= 0; 0 <= b <= 1"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", "", f"min {GOAL} s.t. {DISC}; {BOUNDS}"),
        ("using %NLP% minimizing cost", "maximizing cost using nlp", f"max {GOAL} s.t. {DISC}; {BOUNDS}"),
        ("/ all /", "/ goal /", f"min {GOAL} s.t. {BOUNDS}"),
        ("=l=", "=n=", f"min {GOAL} s.t. {BOUNDS}"),
        ("x.l = 3", "cost.lo = 3", f"min {GOAL} s.t. {DISC}; {BOUNDS}; {GOAL} >= 3"),
        ("x.l = 3", "x.fx = 3; y.lo = -INF", f"min {GOAL} s.t. {DISC}; x = 3; b^2 = b"),
        ("=E=", "=G=", f"min cost s.t. 2*cost >= 2*{GOAL}; {DISC}; {BOUNDS}"),
        ("Binary", "Integer", f"min {GOAL} s.t. {DISC}; x >= -1/2; y >= 0; b in N"),
        ("Positive", "Semicont", f"min {GOAL} s.t. {DISC}; x >= -1/2; y >= 0; y = 0 or y >= 1; binary b"),
        ("x*x", "x**0.5/log10(y)", f"min {GOAL} s.t. x^0.5/(log(y)/log(10)) + y^2 <= 15; {MIXED}"),
        ("sqr(x)", "min(x, pi)", f"min (min(x, pi) - y^3 + b*x^2)/2 s.t. {DISC}; {MIXED}"),
        ("sqr(x)", "exp(cost)", f"min cost s.t. 2*cost = exp(cost) - y^3 + b*x^2; {DISC}; {MIXED}"),
        (
            "Model",
            "$if set a $goto b\n$label b\n$set NLP RMINLP\nModel",
            f"min {GOAL} s.t. {DISC}; {RELAXED}",
        ),
        ("2*COST", "2*cost*x", f"min cost s.t. 2*cost*x = 2*{GOAL}; {DISC}; {BOUNDS}"),
    ],
)
def test_model(old, new, expected):
    assert parse_gams(MODEL.replace(old, new)).same_as(parse_problem(expected))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("sqr(x)", "erf(x)", "line 11, column 19: the function erf"),
        ("x**2", "x/0", "division by zero"),
        ("x**2", "power(x, 0.5)", "whole number"),
        ("Model", "$set a b\n$if set a $goto c\nModel", "directive is not supported"),
        ("x*x", "x*z", "'z' is not a declared variable"),
        ("x*x", "2 x", "operator or ';' is missing"),
        ("Binary", "SOS1", "'SOS1' is not supported"),
        ("Equations goal", "Set i /1*3/; Equations goal", "'Set' is not supported"),
        ("$title", "$include", "directive is not supported"),
        ("x.l = 3;", "x.l = 3", "';' is missing"),
        ("conopt;", "conopt\nx.up = 1;", "';' is missing"),
        ("Variable Y;", "Variable Y x;", "put a comma"),
        ("x.lo = -1/2", "x.lo = y", "must be a number"),
        ("goal, disc", "goal, disc, more", "never defined"),
        ("Solve", "* Solve", "no 'Solve"),
        ("display x.l", "solve m using nlp maximizing cost", "second 'Solve'"),
    ],
)
def test_refusal(old, new, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        parse_gams(MODEL.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("", "", "undefined for x < 0"),
        ("x**2", "(y - 1)**2", "undefined for x < 0"),
        ("x**2", "(y + 1)**2", ""),
        ("x**2", "power(x, 2)", ""),
        ("-1/2", "0", ""),
        ("Binary", "Integer", "assume 100"),
    ],
)
def test_a_difference_from_gams_is_noted(old, new, note, caplog):
    parse_gams(MODEL.replace(old, new))
    assert note in caplog.text if note else not caplog.text


BINARY = """Variables z; Binary Variable b; Equations e; e.. z =E= sqr(b - 0.5);
Model m / all /;
{}
Solve m using {} minimizing z;"""


@pytest.mark.parametrize(
    ("line", "kind", "minimum"),
    [
        ("", "MINLP", "1/4"),
        ("b.prior = 3; option optcr = 0; m.limrow = 0;", "MINLP", "1/4"),
        ("", "RMINLP", "0"),
        ("", "rmiqcp", "0"),
        ("b.prior = inf;", "MINLP", "0"),
        ("b.lo = 0.75;", "RMINLP", "1/16"),
        ("$if not set MINLP $set MINLP RMINLP", "%MINLP%", "0"),
    ],
)
def test_relaxed_binaries_are_continuous(line, kind, minimum):
    assert certify.bound(BINARY.format(line, kind)).to_json()["lower"] == minimum


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        ("option clear = b;", "MINLP"),
        ("m.cutoff = 0;", "MINLP"),
        ("b.stage = 2;", "MINLP"),
        ("b.prior = 2*inf;", "MINLP"),
        ("", "EMP"),
        ("", "%MINLP%"),
        ("", "MINLP scenario d"),
    ],
)
def test_what_may_change_the_model_is_refused(line, kind):
    with pytest.raises(InputError, match=r"line [34]"):
        parse_gams(BINARY.format(line, kind))
