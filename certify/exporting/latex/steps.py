"""A proof tree as numbered steps, each with its claim and its argument."""

from collections import Counter
from collections.abc import Sequence

from flint import fmpq

from ...kernel import data
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint, Problem
from ..display.latex import added, positive_first
from ..display.outline import Step, walk
from . import identities
from .typesetting import PageNotation, counted, phrase

MOST_STEPS = 25

# For each rule: its name in a summary, and its argument for a goal p. |X| is the Euclidean norm.
_RULES = {
    "absurd": ("Empty set", "The hypotheses contradict each other, so there is no point to consider."),
    "split": (
        "Case distinction",
        r"Every point has $@q > 0$ or $-@q \ge 0$, and the two cases are treated in turn.",
    ),
    "lemmas": (
        "Lemmas",
        "Some consequences of the hypotheses are proved first, a strict inequality by refuting its negation "
        "and an equation as two inequalities. They exclude no point, and so may join the hypotheses.",
    ),
    "substitute": (
        "Change of variables",
        "The substitution has a polynomial right inverse, so it reaches every point. "
        "Hence it is enough to prove the claim after substituting in it and in the hypotheses.",
    ),
    "eliminate": (
        "Elimination",
        "An equation among the hypotheses is solved for a variable that occurs in it only linearly, with a "
        "constant coefficient. Putting the solution for that variable changes no value where the equation "
        "holds.",
    ),
    "ball": (
        "Enclosing ball",
        r"Let $@X$ be the variables of certain hypotheses $@g_i \ge 0$. First, at each point with $|@X| = "
        "1$ the leading form of some $@g_i$ is below $-@e$. The absolute values of the other coefficients "
        r"of each $@g_i$ add up to at most $@r @e$, and $@r \ge 1$. So in that direction $@g_i < 0$ once "
        r"$|@X| > @r$, and $|@X|^2 \le @r^2$ may join the hypotheses.",
    ),
    "tangency": (
        "Tangency variety",
        "Suppose that $@p < 0$ at some point. On the sphere about the origin through that point, $@p$ has "
        r"a negative minimum, at which $\nabla @p$ is parallel to the position vector. So it is enough to "
        r"treat the points with $@p \le @M$ where these two vectors are parallel.",
    ),
    "gradient": (
        "Critical points",
        r"If $@p$ is negative somewhere and attains its infimum, it does so at a point with $\nabla @p = "
        r"0$ and $@p \le @M$. So it is enough to treat such points.",
    ),
    "tentacle": (
        "Gradient tentacle",
        "Let $@X$ be the variables of $@p$. If $@p$ is negative somewhere and bounded below, then for "
        r"small $0 < @d \le 1$ the function $@p + \frac{@d}{2} \log(1 + |@X|^2)$ has a negative minimum. "
        r"There $@p < 0$ and $\nabla @p = -@d @X / (1 + |@X|^2)$. So it is enough to treat the points with "
        r"$@p \le @M$ and $|@X|^2 |\nabla @p|^2 \le 1$.",
    ),
    "polar": (
        "Polar variety",
        r"The polar variety of $@p$ for the linear form $\ell$ is the set where $\nabla @p$ is parallel to "
        r"$\nabla \ell$. If $@p$ has the same infimum there as on the whole space, it is enough to treat its "
        r"points with $@p \le @M$.",
    ),
}
_EVIDENCE = {
    "gradient": r"the set $@p \le @M$ is bounded, so that $@p$ attains its infimum if that is negative",
    "tentacle": "$@p$ is bounded below",
    "polar": (
        r"the leading form of $@p$ is positive on the unit vectors with $\ell = 0$. So $@p$ has a minimum "
        r"on each hyperplane where $\ell$ is constant, that minimum lies on the polar variety, and the "
        "infima agree"
    ),
}


class Narrator:
    """Numbers the steps of all the trees in one proof."""

    def __init__(self, problem: Problem, notation: PageNotation) -> None:
        self.problem, self.notation = problem, notation
        self.numbers: dict[Step, int] = {}
        self._constants: dict[fmpq, str] = {}

    def tell(self, roots: Sequence[Step], domain: str, defining: int) -> list[str]:
        """Paragraphs that prove the roots' goals on `domain`, the set of the first `defining` hypotheses."""
        known = len(self._constants)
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
            return _summary(steps)
        if len(steps) == 1 and steps[0].hypotheses == self.problem.constraints:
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
            argument = self._identity(step) if step.rule == "identity" else self._argument(step)
            paragraphs.append(rf"\emph{{Step {self.numbers[step]}.}} {self._claim(step, where)} {argument}")
        return paragraphs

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

    def _with(self, hypotheses: Sequence[Constraint]) -> str:
        informative = [self.notation.constraint(h) for h in hypotheses if h.polynomial or h.relation == ">"]
        return f" with {phrase(self.notation.listed(informative), '.')}" if informative else "."

    def _where(self, step: Step, parent: Step) -> str:
        inherited = len(parent.hypotheses)
        if inherited and step.hypotheses[:inherited] == parent.hypotheses:
            return f"of the set in Step~{self.numbers[parent]}" + self._with(step.hypotheses[inherited:])
        return "of the whole space" + self._with(step.hypotheses)

    def _claim(self, step: Step, where: str) -> str:
        if step.goal == -1:
            return f"We show that there is no point {where}"
        return rf"We show that ${self._goal(step.goal)} \ge 0$ at every point {where}"

    def _identity(self, step: Step) -> str:
        goal = self._goal(step.goal)
        text = identities.written_out(step, goal, self.notation) or (
            f"For $@p = {goal}$ the certificate gives an identity {identities.described([step])}"
        )
        return text + " This is absurd, so there is no such point." * (step.goal == -1)

    def _argument(self, step: Step) -> str:
        numbers = [self.numbers[child] for child in step.children]
        sentences = [self._setting(step), _RULES[step.rule][1]]
        if step.is_conditional:
            sentences.append(r"That condition on $@p$ is \emph{assumed}, not proved.")
        elif step.rule in _EVIDENCE:
            sentences.append(f"By Step~{numbers.pop(0)}, {_EVIDENCE[step.rule]}.")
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
        if step.rule == "substitute" and given["forward"]:
            images = data.polynomial_map(given["forward"]).items()
            arrows = [rf"{notation.symbol(x)} \mapsto {notation.polynomial(image)}" for x, image in images]
            return f"Substitute {phrase(notation.listed(arrows), '.')}"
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


def _summary(steps: Sequence[Step]) -> list[str]:
    counts = Counter(step.rule for step in steps)
    paragraphs = [
        f"The certificate does this by a tree of {counted(len(steps), 'step')}. Each shows that a "
        "polynomial $@p$ is nonnegative under some hypotheses; for $@p = -1$ this means that they cannot "
        "all hold. The steps are of the following kinds."
    ]
    for rule, (name, argument) in _RULES.items():
        if counts[rule]:
            text = rf"\emph{{{name}}} ({counted(counts[rule], 'step')}). {argument}"
            if rule in _EVIDENCE:
                text += f" Unless the theorem assumes it, another step shows that {_EVIDENCE[rule]}."
            paragraphs.append(text + r" Here $@M \ge 0$ is a constant." * ("@M" in text))
    leaves = [step for step in steps if step.rule == "identity"]
    shape = identities.described(leaves).replace("It has", "Together they have")
    return [
        *paragraphs,
        rf"\emph{{Identity}} ({counted(len(leaves), 'step')}). Each leaf is an identity {shape}",
    ]
