"""A verdict in words. Trusted, since this text is what a reader takes to be proved."""

from .claims import Verdict


def _between(quantity: str, claim: dict[str, str | None]) -> str:
    lower, upper = claim["lower"], claim["upper"]
    if lower == upper:
        return f"{quantity} = {lower}"
    if lower and upper:
        return f"{lower} <= {quantity} <= {upper}"
    return f"{quantity} >= {lower}" if lower else f"{quantity} <= {upper}"


def conclusion(verdict: Verdict, rounded: dict[str, str] | None = None) -> str:
    """What holds of the verdict's problem, if its assumptions do. `rounded` may respell its bounds."""
    problem, claim = verdict.problem, verdict.certificate["claim"] | (rounded or {})
    minimize = problem.sense == "minimize"
    if verdict.kind == "bounds":
        attained = verdict.reach is not None and verdict.reach.attained and verdict.floor == verdict.ceiling
        names = ("minimum", "maximum") if attained else ("infimum", "supremum")
        return _between(names[not minimize], claim)
    if verdict.kind == "relaxation":
        caps = ", ".join(map(str, claim["degrees"]))
        text = _between("value", claim) + f" for the sum-of-squares relaxation with multiplier degrees {caps}"
        whole = not problem.constraints and claim["degrees"][0] >= problem.objective.degree
        if minimize and whole and verdict.ceiling is not None and verdict.ceiling < 0:
            text += "; so the objective is not a sum of squares"
        return text
    if verdict.kind == "density_hierarchy":
        box = ", ".join(f"{low} <= {name} <= {high}" for name, (low, high) in claim["box"].items())
        hierarchy = f"the {claim['measure'].title()} density hierarchy at degree {claim['degree']}"
        return f"{_between('value', claim)} for {hierarchy} on the box {box}"
    statement = problem.statement
    point = "point" if problem.integers else "real point"
    point += " that satisfies the constraints" * bool(
        statement.constraints if statement else problem.hypotheses
    )
    empty = f"no {'point' if problem.integers else 'real point'} satisfies the constraints"
    if statement and problem.domain:
        empty += f" and makes the {'claim' if problem.sense == 'prove' else 'objective'} defined"
    is_absurd = (
        not (problem.is_denial or problem.domain or problem.target.degree) and problem.target.constant < 0
    )
    if (
        problem.sense == "prove"
        and is_absurd
        and (statement.constraints if statement else problem.hypotheses)
    ):
        # A claim such as 0 >= 1 asks only whether the constraints have a solution.
        if verdict.kind == "fails":
            return f"satisfiable: there is a {point}"
        return f"unsatisfiable: {empty}"
    return {
        "unbounded": f"the objective is unbounded {'below' if minimize else 'above'} on the feasible set",
        "infeasible": empty + ", so the claim holds vacuously" * (problem.sense == "prove"),
        "holds": f"the claim holds at every {point}" + ", wherever it is defined" * bool(verdict.domain),
        "fails": f"the claim is false at some {point}",
    }[verdict.kind]
