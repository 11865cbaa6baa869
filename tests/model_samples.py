"""One small file in each format, with most of what the format can say. Tests and fuzzers vary them."""

LP = r"""\ a comment
Maximize
 gain: 3 x(1) - y + 0.1 + [ 2 x(1) ^2 - 4 x(1) * y ] / 2
Subject To
 first: x(1) + 2 y
   - n >= -1.5e1
 -1 <= x(1) - y <= 2
 round: [ y^2 + n * n ] =< 9
Bounds
 -inf <= x(1) <= 4
 y free
 n <= 1e30
Generals
 n
End
"""

MPS = """* a comment
NAME          SAMPLE
OBJSENSE
    MAX
ROWS
 N  gain
 G  first
 E  second
 L  round
COLUMNS
    x(1)      gain      3              first     1
    x(1)      second    1
    y         gain      -1             first     2
    y         second    -1
    M1        'MARKER'                 'INTORG'
    n         first     -1
    M2        'MARKER'                 'INTEND'
RHS
    rhs       gain      -0.1           first     -1.5D1
    rhs       second    2              round     9
RANGES
    rng       second    -3
BOUNDS
 MI bnd       x(1)
 UP bnd       x(1)      4
 FR bnd       y
 PL bnd       n
QUADOBJ
    x(1)      x(1)      2
    x(1)      y         -2
QCMATRIX      round
    y         y         1
    n         n         1
ENDATA
"""

QUADRATIC = (
    "maximize 3*x_1 - y + 0.1 + x_1^2 - 2*x_1*y s.t. x_1 + 2*y - n >= -15; -1 <= x_1 - y <= 2; "
    "y^2 + n^2 <= 9; x_1 <= 4; n in N"
)
"""What both of them say."""

NL = """g3 1 1 0 # problem sample
 2 1 1 1 0
 1 1
 0 0
 1 1 1
 0 0 0 1
 0 1 0 0 0
 2 1
 0 0
 1 0 0 0 0
S0 1 priority
1 5
V2 1 0
0 2
o44
v0
C0
o1
v2
n0.5
O0 1
o3
n1
v2
x1
0 1
r
0 -1 1
b
2 -3
3
k1
1
J0 2
0 0
1 3
G0 1
0 0
"""

SMTLIB = """; a comment (
(set-info :source |two
lines|)
(set-logic QF_NRA)
(declare-fun x () Real)
(declare-const |y 1| Real)
(declare-const p Bool)
(define-fun square ((x Real)) Real (* x x))
(assert (let ((x (+ x 1)) (z x)) (! (< (square x) z (/ 1 3.0)) :named first)))
(assert (=> p (distinct (ite p x 2) (/ x |y 1|))))
(check-sat)
(get-model)
(exit)
"""

SAMPLES = {".lp": LP, ".mps": MPS, ".nl": NL, ".smt2": SMTLIB}
