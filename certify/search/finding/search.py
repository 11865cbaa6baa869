"""The plan of `find`. It runs in a worker, and yields the kernel's verdicts as they improve."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from flint import fmpq

from ...kernel import CertificateError
from ...kernel.programs import ProgramVerdict, check_program
from ...problem.polynomial import Polynomial
from ...problem.problem import Problem
from ...problem.program import Matrix, Program
from ...rationals import exact, shortest_decimal, to_float
from ...solvers.costs import available_memory
from ..findings import FloatPoint, GiveUp
from ..report import Step as Report
from ..squares.relaxation.formulation import ExactSolution
from ..squares.rounding.feasibility import NoSolution
from ..squares.rounding.optimum import Unbounded, best_solution
from ..squares.rounding.precision import Effort
from ..strategy.settings import Settings
from . import certificates
from .certificates import Solution, Stages
from .claims import proved, with_strict_proofs
from .joint import Joint
from .optima import Enclosure, simple_values
from .pieces import Plan, Step, cases_of
from .sampled import by_samples, needs_samples
from .semidefinite import Semidefinite, is_semidefinite
from .simple import feasible, simpler
from .weights import MOST_UNKNOWNS, Weights

_LADDER = (
    Step(0),
    Step(1),
    Step(0, products=True),
    Step(1, products=True),
    Step(0, rescaled=False),
    Step(1, denominator=True),
    Step(1, denominator=True, products=True),
    Step(2),
    Step(3),
)
_UNPLANNED_COST = 30.0  # without a time limit, no step but the first may be estimated to take longer
_CHEAP_STEP = 0.1  # estimated seconds
_IDLE_STEPS = (
    2  # dearer ones in a row that do not improve a solution, after which higher degrees are not tried
)
_POINT_SECONDS = 15.0  # for the linear programs after one step, whose last rounds gain little
_SHOWN_BITS = 40  # a longer bound is rounded outward

Found = Iterator[Solution | Stages | ProgramVerdict]


def _recession(program: Program) -> Program:
    """Its solutions are the directions that keep every requirement and improve the objective."""
    zeros = dict.fromkeys(program.unknowns, Polynomial())

    def linear(polynomial: Polynomial) -> Polynomial:
        return polynomial - polynomial.substitute(zeros)

    requirements = [
        replace(r, entries={at: form for at, p in r.entries.items() if (form := linear(p))})
        if isinstance(r, Matrix)
        else replace(
            r, objective=linear(r.target), right=Polynomial(), relation="=" if r.relation == "=" else ">="
        )
        for r in program.requirements
    ]
    return Program(program.unknowns, (*requirements, Problem("prove", -1 - linear(program.target))))


def _with_room(program: Program) -> Program:
    """The program of the greatest margin, up to 1, by which all its inequalities can hold."""
    name = max(program.unknowns, key=len) + "_margin"
    margin = Polynomial.variable(name)

    def tightened(r: Problem | Matrix) -> Problem | Matrix:
        if isinstance(r, Matrix):
            diagonal = {(i, i): r.entries[i, i] - margin for i in range(r.order) if (i, i) in r.entries}
            return replace(r, entries={**r.entries, **diagonal})
        return r if r.relation == "=" else Problem("prove", r.target - margin)

    requirements = (*map(tightened, program.requirements), Problem("prove", 1 - margin))
    return Program((*program.unknowns, name), requirements, "maximize", margin)


class Search:
    def __init__(self, program: Program, settings: Settings) -> None:
        self.program, self.settings, self.known = program, settings, Enclosure(settings.tolerance)
        self.solved: ProgramVerdict | None = None
        self.is_final = False
        self._touching: Mapping[int, Sequence[FloatPoint]] = {}

    @property
    def is_settled(self) -> bool:
        return self.is_final or self.known.is_narrow

    def _effort(self, cost: float) -> Effort:
        left = self.settings.clock.left
        return Effort(self.settings.solver, min(3 + 3 * cost, left / 4), min(5 + 3 * cost, left / 3))

    def _checked(self, found: Solution | Stages | ProgramVerdict) -> ProgramVerdict | None:
        """None if it is no better than what is known."""
        known, program = self.known, self.program
        if isinstance(found, Solution):
            value = program.target.evaluate(found.values)
            if known.ceiling is not None and value > known.ceiling:
                return None
            self.solved = verdict = check_program(certificates.solved(program, found))
            known.ceiling, self.is_final = value, not program.sense
            return verdict
        if isinstance(found, Stages) and (floor := found.floor) is not None:
            if not program.sense:
                return None
            if floor.height_bits() > _SHOWN_BITS and floor != known.ceiling:
                floor = shortest_decimal(floor - known.allowed(floor) / 100, floor)
            if known.floor is not None and floor <= known.floor:
                return None
            verdict = check_program(certificates.bounded(program, replace(found, floor=floor)))
            known.floor = floor
            return verdict
        verdict = check_program(certificates.bounded(program, found)) if isinstance(found, Stages) else found
        self.is_final = True
        return verdict

    def _attempt(
        self, label: str, run: Callable[[], Iterable[Solution | Stages | ProgramVerdict]]
    ) -> Iterator[object]:
        start, outcome = time.monotonic(), "nothing new"
        try:
            for found in run():
                if verdict := self._checked(found):
                    outcome = verdict.conclusion()[:200]
                    yield verdict
                if self.is_final or (isinstance(found, Stages) and self.known.is_narrow):
                    break
        except GiveUp as reason:
            outcome = str(reason) if outcome == "nothing new" else outcome
        except CertificateError as error:
            outcome = f"the kernel refused a certificate: {error}"
        yield Report(label, outcome, time.monotonic() - start)

    def _simplest(self, joint: Joint, found: ExactSolution) -> Iterator[Solution]:
        for rounded, values in simpler(joint, found):
            if solution := with_strict_proofs(self.program, joint.solution(rounded, values), self.settings):
                yield solution
                return

    def _by_squares(self, plans: list[Plan]) -> Found:
        joint = Joint(self.program, plans)
        if joint.relaxation.unreachable() is not None:
            raise NoSolution
        effort = self._effort(joint.relaxation.shape.seconds() if joint.relaxation.grams else 0)
        if self.program.target.degree and joint.relaxation.grams:
            # Without an optimum there may still be a solution.
            with suppress(Unbounded):
                yield from self._optimized(joint, effort)
        if self.solved is None:
            yield from self._simplest(joint, feasible(joint.relaxation, effort))

    def _optimized(self, joint: Joint, effort: Effort) -> Found:
        aim, tried = self.known.aim(joint.target, joint.target_unit, share=50), set[fmpq]()
        for optimum in best_solution(joint.optimizing(), aim, effort):
            self._touching = joint.touching_points(optimum.moments) or self._touching
            if optimum.exact:
                solution = joint.solution(optimum.exact, joint.values(optimum.exact))
                yield from filter(None, [with_strict_proofs(self.program, solution, self.settings)])
            for value in {*simple_values(joint.target(exact(optimum.estimate)))} - tried:
                tried.add(value)
                with suppress(GiveUp):
                    yield from self._simplest(joint, feasible(joint.reaching(value), effort))
                if self.known.ceiling == value:
                    return

    @cached_property
    def _weights(self) -> Weights:
        if len(self.program.unknowns) > MOST_UNKNOWNS:
            raise GiveUp(f"there are more than {MOST_UNKNOWNS} unknowns")
        return Weights(self.program)

    def _by_points(self) -> Found:
        seconds = min(_POINT_SECONDS, self.settings.clock.left / 4)
        if (ceiling := self.known.ceiling) is None and self._has_one_unknown:
            found = self._weights.infeasibility(seconds / 4)
            return iter([found]) if found else self._weights.floors({}, lambda _: False, seconds)
        if ceiling is None:
            return filter(None, [self._weights.infeasibility(seconds)])
        assert self.solved and self.solved.values
        self._weights.make_room(self.solved.values)
        least = to_float(ceiling - self.known.allowed(ceiling) * 9 / 10)
        return self._weights.floors(self._touching, lambda value: value >= least, seconds)

    @property
    def _has_one_unknown(self) -> bool:
        return len(self.program.unknowns) == 1 and self.program.target.degree == 1

    def _by_claims(self) -> Found:
        """A best constant: the bound tells the value, and the requirements become claims for `prove`."""
        floor, target, (name,) = self.known.floor, self.program.target, self.program.unknowns
        assert floor is not None
        gap = self.known.allowed(floor)
        near = [value for value in simple_values(floor) if value >= floor]
        for value in [*near, shortest_decimal(floor + gap / 2, floor + gap)]:
            values = {name: (value - target.constant) / target.coefficient(((name, 1),))}
            if solution := proved(self.program, values, self.settings):
                yield solution
                return

    def _by_direction(self) -> Found:
        assert self.solved
        inner = Search(_recession(self.program), self.settings)
        for direction in inner.any_solution():
            solution = self.solved.certificate["proof"]["solution"]
            yield check_program(certificates.unbounded(self.program, solution, direction))

    def any_solution(self) -> Iterator[Solution]:
        """At most one, unchecked, by the cheapest means."""
        if is_semidefinite(self.program):
            roomy = Semidefinite(_with_room(self.program))
            for found in roomy.both_ends(Enclosure(fmpq(1, 1000)), self._effort(0)):
                if isinstance(found, Solution):
                    values = {name: found.values[name] for name in self.program.unknowns}
                    if solution := Semidefinite(self.program).proved(values):
                        yield solution
                        return
                break
        for _, plans in self._steps(_LADDER[:2], is_first_free=False):
            with suppress(GiveUp):
                joint = Joint(self.program, plans)
                yield from self._simplest(joint, feasible(joint.relaxation, self._effort(0)))
                return

    def _steps(self, ladder: Sequence[Step], is_first_free: bool = True) -> Iterator[tuple[Step, list[Plan]]]:
        """Those that differ from all earlier ones, and that fit in the time and the memory."""
        cases, seen = list(cases_of(self.program)), list[object]()
        for step in ladder:
            plans = [Plan(case, step) for case in cases]
            key = [
                (
                    p.level.degree,
                    min(p.level.depth, len(p.layout.inequalities)),
                    p.denominator,
                    p.frame,
                    p.level.sparsity,
                )
                for p in plans
            ]
            shapes = [plan.shape() for plan in plans]
            most = self.settings.clock.left * 2 if self.settings.limited else _UNPLANNED_COST
            is_affordable = sum([shape.seconds() for shape in shapes]) < most or (is_first_free and not seen)
            if key not in seen and is_affordable and sum([s.memory() for s in shapes]) < available_memory():
                seen.append(key)
                yield step, plans

    def _with_variables(self) -> Iterator[object]:
        idle, order, known = 0, self.settings.order, self.known
        for turn, (step, plans) in enumerate(self._steps(_LADDER if order is None else [Step(order=order)])):
            before, had_solution = known.ceiling, self.solved is not None
            yield from self._attempt(f"sos ({step})", lambda: self._by_squares(plans))  # noqa: B023
            if not turn and not self.is_settled and needs_samples(self.program):
                yield from self._attempt("sampled points", lambda: by_samples(self.program, self.settings))
            is_better = known.ceiling is not None and (
                before is None or before - known.ceiling > known.allowed(before)
            )
            if not self.is_settled and (is_better or not turn):
                yield from self._attempt("weighted points", self._by_points)
            if not (turn or self.is_settled) and self._has_one_unknown and known.floor is not None:
                yield from self._attempt("the bound as a claim", self._by_claims)
            if not self.is_settled and self.solved and not had_solution and known.floor is None:
                yield from self._attempt("a direction", self._by_direction)
            is_dear = sum([plan.shape().seconds() for plan in plans]) > _CHEAP_STEP
            idle = 0 if is_better or not self.solved else idle + is_dear
            if self.is_settled or idle >= _IDLE_STEPS:
                return

    def _without_variables(self) -> Iterator[object]:
        conic, known = Semidefinite(self.program), self.known
        shape = conic.relaxation.shape
        if shape.memory() > available_memory():
            raise GiveUp(shape.refusal())
        effort, is_small = self._effort(shape.seconds()), shape.unknowns < 200
        has_optimum = bool(self.program.target.degree and conic.relaxation.grams)

        def by_squares() -> Found:
            for _, plans in self._steps(_LADDER[:1], is_first_free=False):
                yield from self._by_squares(plans)

        if has_optimum:
            yield from self._attempt("interior point", lambda: conic.both_ends(known, effort))
        elif not conic.relaxation.grams:
            yield from self._attempt("linear equations", conic.equations_alone)
        if (
            is_small
            and not self.is_final
            and (not known.is_narrow or any(True for _ in simple_values(known.ceiling or fmpq(0))))
        ):
            yield from self._attempt("values on a face", by_squares)
        if not self.solved:
            yield from self._attempt("values with a margin", self.any_solution)
        if not self.solved:
            yield from self._attempt("dual matrices", lambda: [conic.infeasibility(effort)])
        if self.solved and not self.is_final and known.floor is None and not self.program.target.degree:
            yield from self._attempt("a constant", lambda: [Stages([[]], self.program.target.constant)])
        if has_optimum and not self.is_settled:
            yield from self._attempt("dual matrices on a face", lambda: conic.floors(known, effort))
        if self.solved and not self.is_final and known.floor is None:
            yield from self._attempt("a direction", self._by_direction)
        if has_optimum and not self.is_settled:
            seconds = self.settings.clock.left if self.settings.limited else _UNPLANNED_COST
            yield from self._attempt("high precision", lambda: conic.precisely(known, seconds))
        if has_optimum and not is_small and not self.is_settled:
            yield from self._attempt("values on a face", by_squares)
        if has_optimum and is_small and not self.is_final and known.floor != known.ceiling:
            yield from self._attempt("the exact optimum", lambda: conic.exact_floors(known, effort))

    def run(self) -> Iterator[object]:
        return self._without_variables() if is_semidefinite(self.program) else self._with_variables()


def search(program: Program, settings: Settings) -> Iterator[object]:
    return Search(program, settings).run()
