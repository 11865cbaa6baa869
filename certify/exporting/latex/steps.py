"""A proof tree as numbered steps, each with its claim and its argument."""

from collections import Counter
from collections.abc import Sequence

from flint import fmpq

from ...kernel import Json, data, integers
from ...problem.hypotheses import Constraint, Hypothesis
from ...problem.polynomial import Polynomial
from ...problem.problem import Problem
from ..display.notation import added, positive_first
from ..display.outline import Step, walk
from . import functions, identities, trees
from .envelopes import Envelopes
from .rules import EVIDENCE, RULES
from .typesetting import PageNotation, counted, phrase

MOST_STEPS = 80


class Narrator:
    """Numbers the steps of all the trees in one proof."""

    problem: Problem

    def __init__(self, notation: PageNotation) -> None:
        self.notation, self.envelopes = notation, Envelopes(notation)
        self._first_uses: dict[str, int] = {}
        self.numbers: dict[Step, int] = {}
        self._constants: dict[fmpq, str] = {}

    def tell(self, problem: Problem, roots: Sequence[Step], domain: str, defining: int) -> list[str]:
        """Paragraphs that prove the roots' goals on `domain`, the set of the first `defining` hypotheses."""
        self.problem, known = problem, len(self._constants)
        first, *rest = self._paragraphs(roots, domain, defining)
        definitions = [
            f"Let ${name}$ be the certificate's rational number with "
            f"{phrase(self.notation.pinned(name, value), '.')} "
            for value, name in list(self._constants.items())[known:]
        ]
        return ["".join([*definitions, first]), *rest]

    def _constant(self, value: fmpq, sign: int) -> str:
        """The term `value`. If it is long, a letter stands for `sign * value`, and `tell` defines it."""
        if self.notation.fits(value):
            return self.notation.number(value)
        name = f"@K_{{{len(self._constants)}}}" if self._constants else "@K"
        return "-" * (sign < 0) + self._constants.setdefault(sign * value, name)

    def _paragraphs(self, roots: Sequence[Step], domain: str, defining: int) -> list[str]:
        steps = list(walk(roots))
        if len(steps) > MOST_STEPS:
            return _summary(steps, self.envelopes)
        if len(steps) == 1 and steps[0].rule == "identity" and steps[0].hypotheses == self.problem.hypotheses:
            return [self._identity(steps[0])]
        for step in steps:
            self.numbers[step] = len(self.numbers) + 1
        parents = {child: step for step in steps for child in step.children}
        paragraphs = []
        for step in steps:
            if step in parents:
                where = self._where(step, parents[step])
            else:
                where = f"of {domain}" + self._with(step.hypotheses[defining:])
            claim = self._claim(step, where, step in parents and _is_strict_lemma(step, parents[step]))
            argument = self._identity(step) if step.rule == "identity" else self._argument(step)
            argument = self._without_repeats(argument, self.numbers[step])
            paragraphs.append(rf"\emph{{Step {self.numbers[step]}.}} {claim} {argument}")
            paragraphs += trees.paragraphs(step, self.notation, self.envelopes) if step.rule == "tree" else []
        return paragraphs

    def _without_repeats(self, text: str, number: int) -> str:
        for name, argument in (*identities.ARGUMENTS, *RULES.values()):
            if argument in text and (first := self._first_uses.setdefault(argument, number)) != number:
                text = text.replace(argument, f"{name}, as in Step~{first}.")
        return text

    def _goal(self, goal: Polynomial) -> str:
        """The polynomial, by way of the objective f if it is that up to sign and a constant."""
        objective, notation = self.problem.objective, self.notation
        if self.problem.sense == "prove" and self.problem.right.degree:
            objective = objective - self.problem.right
            positive, negative = "@f - @g", "@g - @f"
        else:
            positive, negative = "@f", "-@f"
        for name, rest, sign in ((positive, goal - objective, -1), (negative, goal + objective, 1)):
            if objective.degree and not rest.degree:
                return added(positive_first([name, self._constant(rest.constant, sign)] if rest else [name]))
        return notation.polynomial(goal)

    def _with(self, hypotheses: Sequence[Hypothesis]) -> str:
        empty = Constraint(Polynomial()), Constraint(Polynomial(), "=")
        informative = [self.notation.constraint(h) for h in hypotheses if h not in empty]
        return f" with {phrase(self.notation.listed(informative), '.')}" if informative else "."

    def _where(self, step: Step, parent: Step) -> str:
        inherited = len(parent.hypotheses)
        if parent.rule == "lemmas":
            earlier = len(step.hypotheses) > inherited + _is_strict_lemma(step, parent)
            return f"of the set in Step~{self.numbers[parent]}{', using the lemmas so far' * earlier}."
        if inherited and step.hypotheses[:inherited] == parent.hypotheses:
            return f"of the set in Step~{self.numbers[parent]}" + self._with(step.hypotheses[inherited:])
        return "of the whole space" + self._with(step.hypotheses)

    def _claim(self, step: Step, where: str, is_strict_lemma: bool) -> str:
        if is_strict_lemma:
            q = self._goal(-step.polynomial(-1))
            return rf"We show that ${q} > 0$ at every point {where} Consider a point where it is $\le 0$."
        if step.goal == -1:
            return f"We show that there is no point {where}"
        return rf"We show that ${self._goal(step.goal)} \ge 0$ at every point {where}"

    def _identity(self, step: Step) -> str:
        goal = self._goal(step.goal)
        if step in self.numbers and not step.goal.degree and step.goal.constant >= 0:
            return "This is a number."
        named = "this polynomial $@p$" if step in self.numbers and step.goal.degree else f"$@p = {goal}$"
        if step in self.numbers and (text := identities.by_addition(step, self.notation)):
            return text
        text = identities.written_out(step, goal, self.notation) or (
            f"For {named} the certificate gives an identity {identities.described([step])}"
        )
        return text + " This is absurd, so there is no such point." * (step.goal == -1)

    def _argument(self, step: Step) -> str:
        if step.rule == "envelope":
            return functions.envelope(step, self.notation, self.envelopes)
        if step.rule == "law":
            return functions.law(step, self.notation)
        numbers = [self.numbers[child] for child in step.children]
        sentences = [self._setting(step), RULES[step.rule][1]]
        if step.is_conditional:
            sentences.append(r"That condition on $@p$ is \emph{assumed}, not proved.")
        elif step.rule in EVIDENCE:
            sentences.append(f"By Step~{numbers.pop(0)}, {EVIDENCE[step.rule]}.")
        if step.rule == "bisection":
            sentences.append(functions.bisection(step, self.notation))
        if not numbers:
            return " ".join(sentences).strip()
        if step.rule == "lemmas" and len(numbers) > 1:
            return " ".join([*sentences, f"After them, Step~{numbers[-1]} does the rest."]).strip()
        *first, last = map(str, numbers)
        others = f"Steps~{', '.join(first)} and~{last} do" if first else f"Step~{last} does"
        return " ".join([*sentences, f"{others} the rest."]).strip()

    def _setting(self, step: Step) -> str:
        """The values that the rule's letters have in this step."""
        notation, given = self.notation, step.data

        def number(key: str) -> str:
            return notation.number(data.number(given[key]))

        if step.rule == "split":
            return f"Let $@q = {notation.polynomial(data.polynomial(given['polynomial']))}$."
        if step.rule == "integer":
            return f"Let $@q = {notation.polynomial(integers.whole(given['terms'], step.hypotheses))}$."
        if step.rule == "cases":
            return f"We have {phrase(notation.constraint(step.hypotheses[given['hypothesis']]), '.')}"
        if step.rule == "define":
            return f"Let {phrase(_defined(step, given['definition'], notation), '.')}"
        if step.rule in ("tree", "bisection"):
            return f"Let $@p = {self._goal(step.goal)}$."
        if step.rule == "symmetry":
            maps = notation.listed([f"({_arrows(images, notation, ', ')})" for images in given["maps"]])
            score = notation.polynomial(data.polynomial(given["score"]))
            letters = f"Let $@p = {self._goal(step.goal)}$ and $@s = {score}$"
            return f"{letters}, and consider the maps {phrase(maps, '.')}" if maps else f"{letters}."
        if step.rule == "substitute" and given["forward"]:
            return f"Substitute {phrase(_arrows(given['forward'], notation), '.')}"
        if step.rule == "eliminate" and given["pairs"]:
            names = [notation.symbol(name) for _, name in given["pairs"]]
            return f"We eliminate ${notation.listed(names, ', ')}$."
        if step.rule == "ball":
            return f"Let $@e = {number('epsilon')}$ and $@r = {number('radius')}$."
        if "level" in given:
            normal = (
                "normal" in given and rf", $\ell = {notation.polynomial(data.polynomial(given['normal']))}$"
            )
            return f"Let $@p = {self._goal(step.goal)}${normal or ''} and $@M = {number('level')}$."
        return ""


def _is_strict_lemma(step: Step, parent: Step) -> bool:
    """Then its last hypothesis is the lemma's negation."""
    if parent.rule != "lemmas":
        return False
    relations = [lemma["fact"]["relation"] for lemma in parent.data["lemmas"] for _ in lemma["proofs"]]
    return [*relations, ""][parent.children.index(step)] == ">"


def _arrows(images: Json, notation: PageNotation, separator: str = r",\quad ") -> str:
    pairs = data.polynomial_map(images).items()
    return notation.listed(
        [rf"{notation.symbol(x)} \mapsto {notation.polynomial(p)}" for x, p in pairs], separator
    )


def _defined(step: Step, definition: Json, notation: PageNotation) -> str:
    given = definition["argument"]
    argument = step.polynomial(given) if isinstance(given, int) else data.polynomial(given)
    exponent = fmpq(1, definition["index"]) if "index" in definition else None
    value = notation.applied(definition["function"], [argument], exponent)
    return f"{notation.symbol(definition['variable'])} = {value}"


def _particulars(rule: str, steps: list[Step], envelopes: Envelopes) -> str:
    if rule == "tree":
        return f" {trees.described(steps, envelopes)}"
    if rule == "bisection":
        return f" In all there are {functions.bisection_size(steps)}"
    if rule == "law":
        return f" These are used: {'; '.join(dict.fromkeys(map(functions.law_name, steps)))}."
    if rule == "envelope":
        for step in steps:
            functions.envelope_lemma(step, envelopes)
    return ""


def _summary(steps: Sequence[Step], envelopes: Envelopes) -> list[str]:
    counts = Counter(step.rule for step in steps)
    paragraphs = [
        f"The certificate does this by a tree of {counted(len(steps), 'step')}. Each shows that a "
        "polynomial $@p$ is nonnegative under some hypotheses; for $@p = -1$ this means that they cannot "
        "all hold. The steps are of the following kinds."
    ]
    for rule, (name, argument) in RULES.items():
        if counts[rule]:
            text = rf"\emph{{{name}}} ({counted(counts[rule], 'step')}). {argument}"
            if rule in EVIDENCE:
                text += f" Unless the theorem assumes it, another step shows that {EVIDENCE[rule]}."
            text += _particulars(rule, [step for step in steps if step.rule == rule], envelopes)
            paragraphs.append(text + r" Here $@M \ge 0$ is a constant." * ("@M" in text))
    leaves = [step for step in steps if step.rule == "identity"]
    if not leaves:
        return paragraphs
    shape = identities.described(leaves).replace("It has", "Together they have")
    return [
        *paragraphs,
        rf"\emph{{Identity}} ({counted(len(leaves), 'step')}). Each is an identity {shape}",
    ]
