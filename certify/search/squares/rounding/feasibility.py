"""An exact solution of a relaxation that may have no interior: solve, find the face, restrict, repeat."""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
from flint import fmpq

from ....solvers import high_precision
from ....solvers.centring import centring_program, exact_centring_program
from ....solvers.choice import solve
from ....solvers.program import Iterate, Solution, Status
from ...findings import GiveUp
from ..relaxation.formulation import ExactSolution
from ..relaxation.relaxation import Relaxation
from .faces import limit_face
from .precision import HIGH_PRECISION, OWN_SOLVERS, Effort, solvers_for
from .rationalization import rationalize

_DIGITS = 40  # in high precision: enough to recognise a face
_ACCURACY = {"orthogonal": 3e-12, "schur": 3e-9}  # about where each solver stalls
_MAX_ROUNDS = 16  # of facial reduction; each is a solve
_GAP_RATIO = 500  # iterates this far apart tell shrinking pivots from steady ones
_FACE_ERROR = 1e-5  # a rougher iterate shows no face
_ROOM = 10  # the margin must exceed the residual by this factor to survive projection


class NoSolution(GiveUp):
    """The relaxation has no solution, as far as numbers can tell."""

    def __init__(self) -> None:
        super().__init__("there is no certificate of this shape")


def _is_interior(now: Iterate) -> bool:
    return now.gap < -now.objective and now.primal_error < -1e-5 * now.objective


def _is_hopeless(now: Iterate) -> bool:
    return now.dual_objective > 1e3 * now.dual_error + 1e-9 and now.gap < max(now.dual_objective, 1e-7)


def _centre(relaxation: Relaxation, solver: str) -> Solution:
    def decided(now: Iterate) -> bool:
        return _is_interior(now) or _is_hopeless(now)

    if solver == HIGH_PRECISION:
        return high_precision.solve(
            exact_centring_program(relaxation.exact_program()), 10.0**-_DIGITS, decided
        )
    program, accuracy = centring_program(relaxation.program(maximize_last=False)), _ACCURACY.get(solver, 0)
    return solve(
        program, solver, lambda now: decided(now) or now.error < accuracy, centre=lambda now: not decided(now)
    )


def _rounded(relaxation: Relaxation, last: Iterate) -> ExactSolution | None:
    margin = last.free[-1]
    matrices = [x + np.eye(len(x), dtype=int).astype(x.dtype) * margin for x in last.matrices]
    scale = matrices.pop()[0, 0] if relaxation.rhs else 1
    known = float(margin / scale) if last.free.dtype == object else None
    return rationalize(relaxation, [x / scale for x in matrices], last.free[:-1] / scale, margin=known)


def _smaller_face(relaxation: Relaxation, path: list[Iterate]) -> Relaxation | None:
    """The relaxation on the face that the path tends to. Fully recognised faces are taken first."""
    last = path[-1]
    earlier = next((it for it in reversed(path) if it.gap > _GAP_RATIO * last.gap), None)
    if earlier is None or last.error > _FACE_ERROR:
        return None
    pairs = zip(last.matrices, earlier.matrices, strict=True)
    faces = [limit_face(now, then, last.gap, last.gap / earlier.gap) for now, then in pairs]
    if relaxation.rhs and faces.pop():
        # The right side's own multiplier vanishes. If only slowly, more digits may yet show it positive.
        if float(last.matrices[-1][0, 0]) < 1e4 * last.gap:
            raise NoSolution
        return None
    sure = any(face and face.whole for face in faces)
    if not any(faces):
        return None
    grams = [
        gram.restricted(face.span) if face and (face.whole or not sure) else gram
        for gram, face in zip(relaxation.grams, faces, strict=True)
    ]
    return relaxation.with_grams(grams)


def _descent(relaxation: Relaxation, solver: str) -> Iterator[tuple[Relaxation, Iterate]]:
    """Ever smaller faces, each with its most interior solution. Only the first face can refute."""
    face: Relaxation | None = relaxation
    for _ in range(_MAX_ROUNDS):
        if face is None or face.unreachable() is not None or not (face.grams or face.rhs):
            return
        try:
            solution = _centre(face, solver)
            if solution.status is Status.INFEASIBLE or (solution.path and _is_hopeless(solution.path[-1])):
                raise NoSolution
            if not solution.path:
                return
            yield face, solution.path[-1]
            face = _smaller_face(face, solution.path) if solver in OWN_SOLVERS else None
        except NoSolution:
            if face is relaxation:
                raise
            return


def _descend(relaxation: Relaxation, solver: str) -> ExactSolution | None:
    """None if this solver's precision does not settle the matter."""
    for face, last in _descent(relaxation, solver):
        if -last.objective > _ROOM * last.primal_error and (exact := _rounded(face, last)):
            return exact
    return None


def interior_face(relaxation: Relaxation, solver: str) -> Relaxation | None:
    """A proper face on which the relaxation has interior solutions, if it has none as it is."""
    face = next((face for face, last in _descent(relaxation, solver) if _is_interior(last)), None)
    return None if face is relaxation else face


def solution_with_room(relaxation: Relaxation) -> ExactSolution:
    """One solve, and no search for a face."""
    for face, last in islice(_descent(relaxation, next(solvers_for(relaxation, Effort(), _DIGITS))), 1):
        if exact := _rounded(face, last):
            return exact
    raise GiveUp("no certificate has room to spare")


def exact_solution(
    relaxation: Relaxation, effort: Effort, refine: Callable[[Relaxation], Relaxation | None] = lambda _: None
) -> ExactSolution:
    """`refine` may restrict the relaxation by dearer means, if the first solver fails."""
    if not (relaxation.grams or relaxation.rhs):
        # As when the equations contradict each other, so that everything is zero modulo them.
        return ExactSolution(relaxation, [], [fmpq(0)] * len(relaxation.free))
    refined: list[Relaxation | None] = []
    for solver in solvers_for(relaxation, effort, _DIGITS):
        if solution := _descend(relaxation, solver):
            return solution
        if not refined and solver in OWN_SOLVERS:
            refined.append(smaller := refine(relaxation))
            if smaller is not None and smaller.unreachable() is None:
                try:
                    return exact_solution(smaller, effort)
                except GiveUp:
                    continue
    raise GiveUp("the solutions lie on the boundary of the cone, and no rational face was found")
