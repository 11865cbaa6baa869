"""From Kleene's logic to Coq's, where every operation is total: each relation is guarded by its domain.

Where a formula must be true, a relation becomes `domain /\\ relation`. Where it must not be false, it becomes
`domain -> relation`. A negation, or the left side of an implication, exchanges the two.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence

from ....problem.expression import RELATIONS, Node, postorder
from ..refusals import OutOfReach
from ..syntax import Script, listed
from .written import MAX_TERM_LENGTH, Speller

FALSE = Node("or")
_SYMBOLS = {"and": " /\\ ", "or": " \\/ ", "implies": " -> "}
_CONSTRUCTORS = {"and": "And", "or": "Or", "implies": "Imp"}


def conjuncts(formula: Node) -> list[Node]:
    if formula.operator != "and":
        return [formula]
    return [part for operand in formula.operands for part in conjuncts(operand)]


class Guards:
    def __init__(self, domains: Mapping[Node, Sequence[Node]], omitted: Collection[Node] = ()) -> None:
        self._domains = domains
        self._omitted = set(omitted)

    def of(self, terms: Iterable[Node]) -> list[Node]:
        found = [guard for node in postorder(terms) for guard in self._domains.get(node, ())]
        return [guard for guard in dict.fromkeys(found) if guard not in self._omitted]

    def guarded(self, formula: Node, is_true: bool) -> Node:
        """It says that the formula is true; or, without `is_true`, that it is not false."""
        if formula.operator in RELATIONS:
            guards = self.of(formula.operands)
            if is_true:
                return Node("and", *guards, formula) if guards else formula
            return implication(guards, formula)
        is_turned = formula.operator in ("not", "implies")
        parts = [self.guarded(p, is_true != (is_turned and not k)) for k, p in enumerate(formula.operands)]
        return Node(formula.operator, *parts)

    def premises(self, constraints: Iterable[Node], terms: Iterable[Node] = ()) -> list[Node]:
        """The constraints are true and the terms are defined. Later formulas omit the guards among these."""
        found: list[Node] = []
        for constraint in conjuncts(Node("and", *constraints)):
            found += (new := conjuncts(self.guarded(constraint, True)))
            self._omitted.update(new)
        found += (new := self.of(terms))
        self._omitted.update(new)
        return list(dict.fromkeys(found))


def implication(premises: Sequence[Node], conclusion: Node) -> Node:
    for premise in reversed(premises):
        conclusion = Node("implies", premise, conclusion)
    return conclusion


def _relation(formula: Node, speller: Speller) -> str:
    return f" {formula.operator.replace('!=', '<>')} ".join(map(speller.term, formula.operands))


def _operand(formula: Node, speller: Speller) -> str:
    text = proposition(formula, speller)
    return f"({text})" if formula.operator in _SYMBOLS and formula.operands else text


def proposition(formula: Node, speller: Speller) -> str:
    operator, operands = formula.operator, formula.operands
    if operator in RELATIONS:
        return _relation(formula, speller)
    if operator == "not":
        return f"~ ({proposition(operands[0], speller)})"
    if not operands:
        return str(operator == "and")
    spell = proposition if operator == operands[-1].operator else _operand
    text = _SYMBOLS[operator].join(
        [*(_operand(p, speller) for p in operands[:-1]), spell(operands[-1], speller)]
    )
    if len(text) > MAX_TERM_LENGTH:
        raise OutOfReach(f"written out, a formula has more than {MAX_TERM_LENGTH:,} characters")
    return text


def lines(operator: str, formulas: Sequence[Node], speller: Speller) -> Script:
    """One operand on each line."""
    *first, last = [_operand(formula, speller) for formula in formulas]
    if formulas[-1].operator in _SYMBOLS and (operator == "implies" or not first):
        last = proposition(formulas[-1], speller)
    return [*(text + _SYMBOLS[operator].rstrip() for text in first), last]


def chained(operator: str, texts: Sequence[str]) -> str:
    """The library's formula for the operands with this connective between them."""
    if not texts:
        return "Top" if operator == "and" else "Bottom"
    if len(texts) == 1:
        return texts[0]
    return f"(chain {_CONSTRUCTORS[operator]} {listed(texts[:-1])} {texts[-1]})"


def reflected(formula: Node, speller: Speller) -> str:
    """The library's formula that means `proposition`."""
    if formula.operator in RELATIONS:
        text = _relation(formula, speller)
        return f"({text})" if formula.operator == "!=" else f"(Fact ({text}))"
    texts = [reflected(operand, speller) for operand in formula.operands]
    return f"(Not {texts[0]})" if formula.operator == "not" else chained(formula.operator, texts)
