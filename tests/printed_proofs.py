"""Read the identities of a text proof back, and expand them with SymPy alone."""

import re
from itertools import permutations

import sympy

_DISPLAYED = re.compile(r" {4,}(.+) = (.+) >=? 0\.")
_RELATION = re.compile(" [<>]?=? ")


def _reader(variables):
    symbols = [sympy.Symbol(name) for name in variables]

    def over(orders):
        return lambda term: sum(term.xreplace(dict(zip(symbols, order, strict=True))) for order in orders())

    scope = dict(zip(variables, symbols, strict=True)) | {
        "abs": sympy.Abs,
        "max": sympy.Max,
        "min": sympy.Min,
    }
    scope["sum_cyc"] = over(lambda: [symbols[k:] + symbols[:k] for k in range(len(symbols))])
    scope["sum_sym"] = over(lambda: permutations(symbols))
    return scope, lambda text: sympy.parse_expr(text.replace("^", "**"), dict(scope))


def residues(text, variables):
    """For each printed identity, what is left of the difference of its sides. It should be 0."""
    (scope, read), (theorem, proof) = _reader(variables), text.split("\nProof.\n")
    head = re.search(r"^ +(?:prove|minimize|maximize) (.*)", theorem, re.MULTILINE)[1]
    equations, found = [], []
    for line in proof.splitlines():
        if named := re.fullmatch(r"Let (\w+) be the (left|right|objective).*", line):
            sides = [*map(read, _RELATION.split(head.replace(" - ", "-").replace(" + ", "+")))]
            scope[named[1]] = (sides[0] - sum(sides[1:])) * (-1 if named[2] == "right" else 1)
        elif named := re.fullmatch(r" *Let (\w+ = .*?)\.(?: We show.*)?", line):
            for name, value in (part.split(" = ") for part in re.split(r", (?=\w+ = )", named[1])):
                scope[name] = read(value)
        elif modulo := re.fullmatch(r" *Modulo (.*),", line):
            equations = [
                sympy.Add(read(a), -read(b)) for a, b in (e.split(" = ") for e in modulo[1].split(", "))
            ]
        elif identity := _DISPLAYED.fullmatch(line):
            rest = sympy.expand(sympy.numer(sympy.together(read(identity[1]) - read(identity[2]))))
            if equations and rest != 0:
                gens = sympy.parallel_poly_from_expr([rest, *equations])[1].gens
                rest = sympy.groebner(equations, *gens, domain="QQ").reduce(rest)[1]
            found.append(rest)
            equations = []
    return found
