"""The parts of a problem's text: declarations, keyword, objective or claim, and each constraint."""

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import pairwise

from ..problem.problem import Sense
from .phrases import check_wording, refuse_quantifier, take_quantifier, take_subscript
from .tokens import BRACKETS, CLOSING, RELATIONS, STARTS_OPERAND, Token

Statement = list[Token]

_SENSES: dict[str, Sense] = {
    **dict.fromkeys(["minimize", "minimise", "min", "minimum"], "minimize"),
    **dict.fromkeys(["maximize", "maximise", "max", "maximum"], "maximize"),
    **dict.fromkeys(["prove", "show"], "prove"),
}
_DECLARING = frozenset(["variables", "variable", "vars", "var"])
_SUBJECT_TO = frozenset(["st", "subject_to", "subjectto", "where", "given", "for", "if", "constraints"])
_CONNECTIVES = frozenset(["and", "in"])
_INFIX = frozenset(["*", "/", "^", "in", "and", "or", "implies", "union", *RELATIONS])
_AWAITS_MORE = _INFIX | {"+", "-", "not"}
_DISCRETE = ("integer", "binary")
_RELATES = RELATIONS | {"in", *_DISCRETE}
_NUMBER_SETS = {
    **dict.fromkeys(["R", "RR"], ("reals", None)),
    **dict.fromkeys(["Z", "ZZ"], ("numbers", (True, ""))),
    **dict.fromkeys(["N", "NN"], ("numbers", (True, ">="))),
}


@dataclass
class Outline:
    sense: Sense | None = None
    head: Statement = field(default_factory=list)
    constraints: list[Statement] = field(default_factory=list)


def take_declarations(tokens: list[Token]) -> tuple[list[str] | None, list[Token]]:
    """The names on `variables` lines, if there are any, and the other tokens."""
    declared: list[str] = []
    rest: list[Token] = []
    done = 0
    for index in [i for i, t in enumerate(tokens) if t.kind == "word" and t.value.lower() in _DECLARING]:
        if index < done or (index and tokens[index - 1].kind not in "\n;"):
            continue
        end = index + 1
        while end < len(tokens) and (
            tokens[end].kind in ("word", "name", ",", ":")
            or (tokens[end].kind == "\n" and tokens[end - 1].kind in ",:")
        ):
            end += 1
        names = [token.value for token in tokens[index + 1 : end] if token.kind in ("word", "name")]
        if names and end < len(tokens) and tokens[end].kind not in "\n;":
            raise tokens[end].error("a 'variables' line lists names only, and ends with the line or a ';'")
        if names:
            declared += names
            rest += tokens[done:index]
            done = end
    return declared or None, rest + tokens[done:]


def take_lets(
    tokens: list[Token], names: Collection[str], has_head: bool
) -> tuple[list[Statement], list[Token]]:
    """Each `name = expression` of the `let` lines, and the other tokens."""
    starts = [i for i, t in enumerate(tokens) if t.kind == "word" and t.value.lower() == "let"]
    if not starts:
        return [], tokens
    words = {*names, *(token.value for token in tokens if token.kind == "word")}
    may_be_factor = "let" in names or words >= set("let")
    lets: list[Statement] = []
    rest: list[Token] = []
    done, is_at_top = 0, has_head
    for start in starts:
        if start < done or (start and tokens[start - 1].kind not in ("\n", ";", "subject")):
            continue
        is_at_top = is_at_top and all(token.kind in "\n;" for token in tokens[done:start])
        kinds = [token.kind for token in tokens[start + 1 : start + 3]]
        if kinds[:1] not in (["word"], ["name"], ["pi"], ["function"]) or (may_be_factor and not is_at_top):
            continue
        rest += tokens[done:start]
        done = _end_of_let(tokens, start)
        lets += _definitions(tokens[start:done])
    return lets, rest + tokens[done:]


def _end_of_let(tokens: list[Token], start: int) -> int:
    depth, last, last_break = 0, tokens[start].kind, 0
    for index in range(start, len(tokens)):
        kind = tokens[index].kind
        depth += (kind in BRACKETS) - (kind in CLOSING)
        if last_break and kind in RELATIONS:
            return last_break  # The line that began with a sign was no part of it.
        if kind == ";" and depth <= 0:
            return index
        if kind != "\n":
            last = kind
        elif depth <= 0 and last not in _AWAITS_MORE and last != ",":
            if index + 1 == len(tokens) or tokens[index + 1].kind not in ("+", "-", "*", "/", "^"):
                return index
            last_break = index
        if kind == "," and depth <= 0:
            last_break = 0
    return len(tokens)


def _definitions(line: list[Token]) -> list[Statement]:
    definitions: list[Statement] = [[]]
    depth = 0
    for token in _trimmed(line[1:]):
        depth += (token.kind in BRACKETS) - (token.kind in CLOSING)
        if token.kind == "," and not depth:
            definitions.append([])
        elif token.kind != "\n":
            definitions[-1].append(token)
    for definition in definitions:
        if [token.kind for token in definition[:2]] not in (["word", "="], ["name", "="]):
            raise (definition or line)[0].error(
                "'let' takes a new name without arguments, as in 'let f = x^2'"
            )
    return definitions


def outline_problem(tokens: list[Token], names: Collection[str]) -> Outline:
    """`names` are known to be variables, and so are not keywords."""
    tokens = _trimmed(tokens)
    outline, domain, leading = Outline(), list[Token](), list[Token]()
    while tokens and tokens[0].kind in _DISCRETE:
        end = next(
            (i for i, t in enumerate(tokens) if t.kind in "\n;" and tokens[i - 1].kind != ","), len(tokens)
        )
        leading, tokens = leading + tokens[: end + 1], _trimmed(tokens[end:])
    _check_leading_extreme(tokens)
    # The three standard keywords open a problem even if they are also names.
    if tokens and (sense := _sense(tokens[0], set(names) - set(_SENSES.values()))):
        keyword, outline.sense = tokens[0], sense
        has_that = len(tokens) > 1 and tokens[1].keyword(names) == "that"
        domain, tokens = take_subscript(tokens[1 + has_that :])
        tokens = _trimmed(tokens)
        if not tokens or tokens[0].kind == "subject":
            raise keyword.error(f"nothing follows {keyword.quoted}")
    elif tokens and tokens[0].kind == "subject":
        raise tokens[0].error("the constraints must come after 'minimize', 'maximize' or 'prove'")
    split = _start_of_constraints(tokens, names)
    if outline.sense in (None, "prove") and (quantified := take_quantifier(tokens, split, names)):
        tokens, domain = _trimmed(quantified[0]), domain + quantified[1]
        split = _start_of_constraints(tokens, names)
    refuse_quantifier(tokens[:split])
    check_wording(tokens[:split], names)
    for line in _lines(_with_claim_connectives(_trimmed(tokens[:split]), names)):
        if outline.head:
            _check_continues_head(outline, line, tokens[0], names)
        outline.head += line
    outline.constraints = [
        s for part in (leading, domain, tokens[split + 1 :]) for s in outline_constraints(part, names)
    ]
    return outline


def outline_constraints(tokens: list[Token], names: Collection[str]) -> list[Statement]:
    refuse_quantifier(tokens)
    check_wording(tokens, names)
    marked: list[Token] = []
    for token in _trimmed(tokens):
        if token.kind == "word":
            if (keyword := token.keyword(names)) in _CONNECTIVES:
                token = token.recast(keyword)
            elif token.value in _NUMBER_SETS and marked and marked[-1].kind == "in":
                token = token.recast(*_NUMBER_SETS[token.value])
        marked.append(token.recast(";") if token.kind == "subject" else token)
    statements: list[Statement] = []
    complete = False
    for line in _lines(marked):
        if _sense(line[0], names):
            raise line[0].error("a problem has only one 'minimize', 'maximize' or 'prove'")
        related = _relations(line) > 0
        follows = bool(statements) and statements[-1][-1].kind not in ",;" and line[0].kind in "+-"
        is_listing = (
            bool(statements) and statements[-1][0].kind in _DISCRETE and statements[-1][-1].kind == ","
        )
        if (is_listing and not related) or (
            follows and (not complete or _continues_constraint(statements[-1], line, related))
        ):
            statements[-1] += line
            complete |= related
        else:
            statements.append(line)
            complete = related
    return statements


def _check_leading_extreme(tokens: list[Token]) -> None:
    if tokens and tokens[0].kind == "function" and tokens[0].value in ("min", "max"):
        depth = 0
        for token, after in pairwise(tokens[1:]):
            depth += (token.kind in BRACKETS) - (token.kind in CLOSING)
            if depth:
                continue
            if after.kind in STARTS_OPERAND or (
                after.kind == "word" and after.keyword(()) not in _SUBJECT_TO
            ):
                raise tokens[0].error(
                    "this may be a function or a keyword; begin with 'minimize' or 'maximize'"
                )
            return


def _with_claim_connectives(head: list[Token], names: Collection[str]) -> list[Token]:
    """In an objective or a single relation, `and` and `in` can only be variables."""
    places = [
        i for i, token in enumerate(head) if token.kind == "word" and token.keyword(names) in _CONNECTIVES
    ]
    marked = list(head)
    last_comma = max([i for i, token in enumerate(head) if token.kind == ","], default=0) if places else 0
    for index in places:
        if head[index].keyword(names) == "in" and index < last_comma and head[index + 1].kind in BRACKETS:
            marked[index] = head[index].recast("in")
    if places and _relations(marked) > 1:
        for index in places:
            marked[index] = head[index].recast(head[index].keyword(names))
    return marked


def _sense(token: Token, names: Collection[str]) -> Sense | None:
    return _SENSES.get(token.keyword(names))


def _trimmed(tokens: list[Token]) -> list[Token]:
    first, last = 0, len(tokens)
    while first < last and tokens[first].kind in "\n;:":
        first += 1
    while first < last and tokens[last - 1].kind in "\n;,":
        last -= 1
    return tokens[first:last]


def _start_of_constraints(tokens: list[Token], names: Collection[str]) -> int:
    has_s_or_t = (
        "s" in names or "t" in names or any(t.value in ("s", "t") for t in tokens if t.kind == "word")
    )
    for index, token in enumerate(tokens):
        if token.kind == "subject":
            return index
        if token.kind in _DISCRETE and index and tokens[index - 1].kind in "\n;,":
            return index - 1
        if token.kind == "word" and index and (keyword := token.keyword(names)) in _SUBJECT_TO:
            previous = tokens[index - 1].kind
            may_be_product = keyword == "st" and has_s_or_t and previous not in "\n,;"
            if previous not in _AWAITS_MORE and previous not in BRACKETS and not may_be_product:
                return index
    return len(tokens)


def _lines(tokens: list[Token]) -> list[Statement]:
    """Lines, joined where an open bracket or an operator leaves no doubt that they belong together."""
    lines: list[Statement] = []
    depth, broken = 0, True
    for token in tokens:
        kind = token.kind
        if kind == "\n":
            broken = broken or (depth <= 0 and lines[-1][-1].kind not in _AWAITS_MORE)
            continue
        if broken and not (lines and kind in _INFIX):
            lines.append([])
        broken = False
        depth += (kind in BRACKETS) - (kind in CLOSING)
        lines[-1].append(token)
    return lines


def _relations(statement: Statement) -> int:
    return sum([token.kind in _RELATES for token in statement])


def _check_continues_head(outline: Outline, line: Statement, first: Token, names: Collection[str]) -> None:
    if _sense(line[0], names):
        if outline.sense:
            raise line[0].error("a problem has only one 'minimize', 'maximize' or 'prove'")
        raise first.error(
            f"this comes before {line[0].quoted}; if it is a title or a comment, begin it with #"
        )
    if _relations(line) and (outline.sense in ("minimize", "maximize") or _relations(outline.head)):
        raise line[0].error("'subject to' is missing before the constraints")
    if line[0].kind not in "+-":
        raise line[0].error("this line neither continues the last with an operator nor follows 'subject to'")


def _continues_constraint(previous: Statement, line: Statement, related: bool) -> bool:
    """Whether a line that begins with a sign belongs to the complete constraint above it."""
    sign, source = line[0], line[0].source
    column = sign.start - source.line_start(sign.start)
    before = source.text[source.line_start(previous[0].start) : previous[0].start]
    if not related:
        if sign.kind == "+" or column > len(before) - len(before.lstrip()):
            return True
    elif sign.kind == "-" and (column <= len(before) or _relations(previous) > 1):
        return False
    raise sign.error(
        "this line may continue the last constraint or begin a new one; "
        "move its sign to the end of the last line, or end that line with ';'"
    )
