"""The steps about exp, log, sin, cos, atan and powers, in words."""

from flint import fmpq

from ...kernel import data
from ...kernel.envelopes import LAWS, instance
from ...problem.hypotheses import Applied
from ..display.outline import Step
from .envelopes import Envelopes
from .typesetting import PageNotation, counted, phrase

_LAWS = {
    "congruence": "equal arguments have equal values",
    "monotone": "the function is monotone",
    "monotone back": "the function is strictly monotone",
    "parity": "sine and arctangent are odd, and cosine is even",
    "exp of sum": r"$\exp(@a + @b) = \exp(@a) \exp(@b)$",
    "log of product": r"$\log(@a @b) = \log @a + \log @b$ for $@a, @b > 0$",
    "exp of log": r"$\exp(\log @a) = @a$",
    "log of exp": r"$\log(\exp @a) = @a$",
    "power": r"$@a^{@r} = \exp(@r \log @a)$",
    "circle": r"$\sin^2 @a + \cos^2 @a = 1$",
    "wave of sum": "sine and cosine have their addition formulas",
    "quarter turns": r"$\pi/2 = 2 \arctan 1$, $\sin(@a + \pi/2) = \cos @a$ and $\cos(@a + \pi/2) = -\sin @a$",
    "tan of atan": r"$\arctan @a$ is an angle with positive cosine and tangent $@a$",
    "atan range": r"$|\arctan @a| \le \pi/2 = 2 \arctan 1$",
    "atan of inverse": r"$\arctan @a + \arctan(1/@a) = 2 \arctan 1$ for $@a > 0$",
    "atan of sum": r"$\arctan @a + \arctan @b = \arctan((@a + @b)/(1 - @a @b))$ for $@a @b < 1$",
}


def envelope_lemma(step: Step, envelopes: Envelopes) -> str:
    given, applied = step.data, step.hypotheses[step.data["hypothesis"]]
    assert isinstance(applied, Applied)
    a = applied.argument
    low = high = None if a.degree else str(a.constant)
    for bound in map(step.polynomial, given["hypotheses"]):
        if (a - bound).degree:
            high = str((a + bound).constant)
        else:
            low = str((a - bound).constant)
    return envelopes.cite(applied, given["side"], low, high, given["centre"], given["terms"])


def envelope(step: Step, notation: PageNotation, envelopes: Envelopes) -> str:
    used = [
        notation.constraint(step.hypotheses[i]) for i in (step.data["hypothesis"], *step.data["hypotheses"])
    ]
    return f"This is {envelope_lemma(step, envelopes)}, since {phrase(notation.listed(used), '.')}"


def law_name(step: Step) -> str:
    return _LAWS[step.data["law"]]


def law(step: Step, notation: PageNotation) -> str:
    name, used = step.data["law"], [step.hypotheses[index] for index in step.data["hypotheses"]]
    applied = [h for h in used[: len(LAWS[name])] if isinstance(h, Applied)]
    _, conclusions = instance(
        name, applied, data.number(step.data["turns"]) if "turns" in step.data else fmpq(0)
    )
    given, shown = (notation.listed([*map(notation.constraint, part)]) for part in (used, conclusions))
    return f"We have {phrase(given, '.')} As {law_name(step)}, this gives {phrase(shown, '.')}"


def bisection(step: Step, notation: PageNotation) -> str:
    given = step.data
    ends = [step.hypotheses[given["hypotheses"][place]] for _, *places in given["box"] for place in places]
    box = f"the box where {phrase(notation.listed([*map(notation.constraint, ends)]))}" if ends else "a point"
    return f"Here {box} is cut into {bisection_size([step])}"


def bisection_size(steps: list[Step]) -> str:
    leaves = sum(isinstance(node, dict) for step in steps for node in step.data["nodes"])
    return (
        f"{counted(leaves, 'part')}, with models of degree at most "
        f"{max(step.data['order'] for step in steps)}. "
        r"They are in the bundle's \texttt{certificate.json}, and its program \texttt{check.py} checks each."
    )
