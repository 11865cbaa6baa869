"""The dual of the geometric program, which has one unknown for each variable, by Newton's method.

Minimise sum f_i y_i - sum t_a, with t_a = |f_a| y^(a/d), over a product of simplices. At the optimum
(f_i + multiplier) y_i = m_i, where m_i = sum t_a a_i / d. Solving that for y with m held fixed is a descent
step, and Newton's method finds its fixed point. All is in logarithms, since y = x^d spans any range.
"""

from dataclasses import dataclass

import numpy as np

from .program import Program, Solution
from .sketch import log_sums

_ITERATIONS = 120  # far more than convergence takes
_DENSE_VARIABLES = 150  # with more, GMRES beats a dense solve
# A logarithmic barrier of this relative weight keeps y positive where all terms have degree d.
_LOG_BARRIER = np.log(1e-16)
_CONVERGED = 1e-8  # the residual, in logarithms, below which rounding is worth trying


@dataclass(frozen=True)
class _State:
    log_y: np.ndarray
    log_terms: np.ndarray
    log_flows: np.ndarray
    """The summands of the m_i."""
    log_demand: np.ndarray
    log_extra: np.ndarray
    log_price: np.ndarray
    """Of f_i + multiplier."""

    @property
    def successor(self) -> np.ndarray:
        return self.log_demand - self.log_price

    @property
    def residual(self) -> float:
        return float(abs(self.successor - self.log_y).max())


class _Dual:
    def __init__(self, program: Program, margin: float) -> None:
        self.program, self.margin = program, margin
        self.log_barrier = _LOG_BARRIER + min(0.0, program.log_size.max())
        self.log_power = np.log(program.power)
        self.bounded = np.arange(program.blocks + 1) < program.blocks

    def per_block(self, logs: np.ndarray) -> np.ndarray:
        return log_sums(self.program.block, logs, len(self.bounded))

    def at(self, log_y: np.ndarray) -> _State:
        p = self.program
        log_y = log_y - (np.maximum(self.per_block(log_y), 0) * self.bounded)[p.block]
        log_terms = p.log_size + p.mean(log_y) + self.margin * (p.spare == 0)
        flows = log_terms[p.row] + self.log_power
        demand = np.logaddexp(log_sums(p.column, flows, len(log_y)), self.log_barrier)
        return _State(log_y, log_terms, flows, demand, *self.prices(demand))

    def prices(self, demand: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The least multipliers with sum m_i / (f_i + multiplier) <= 1, by Newton's method from below."""
        p = self.program
        extra = np.full(len(self.bounded), -np.inf)
        alone = demand + np.log(-np.expm1(np.minimum(p.log_diagonal - demand, 0)))
        np.maximum.at(extra, p.block, alone)
        extra[-1] = -np.inf
        for _ in range(_ITERATIONS):
            price = np.logaddexp(p.log_diagonal, extra[p.block])
            total = self.per_block(demand - price)
            over = self.bounded & (total > 1e-15 * (1 + abs(demand).max()))
            if not over.any():
                break
            step = total + np.log(np.expm1(total)) - self.per_block(demand - 2 * price)
            extra[over] = np.logaddexp(extra, step)[over]
        return extra, price

    def direction(self, state: _State) -> np.ndarray:
        p, n = self.program, len(state.log_y)
        # How a change in m_i moves its block's multiplier, and how that moves y_i.
        active = np.isfinite(state.log_extra)[p.block]
        y = np.exp(np.minimum(state.successor, 0)) * active
        response = np.exp(-state.log_price - self.per_block(state.successor - state.log_price)[p.block])
        response = np.where(active, response, 0)
        shares = np.exp(state.log_flows - state.log_demand[p.column])
        residual, diagonal = state.successor - state.log_y, 1 + 1e-13
        if n <= _DENSE_VARIABLES:
            powers, weights = np.zeros((2, len(p.terms), n))
            powers[p.row, p.column], weights[p.row, p.column] = p.power, shares
            slope = weights.T @ powers
            slope -= (np.outer(response, y) * (p.block[:, None] == p.block)) @ slope
            return np.linalg.solve(diagonal * np.eye(n) - slope, residual)
        from scipy.sparse.linalg import LinearOperator, gmres

        def jacobian(change: np.ndarray) -> np.ndarray:
            moved = np.bincount(p.column, shares * p.mean(change)[p.row], n)
            return diagonal * change - moved + response * np.bincount(p.block, y * moved)[p.block]

        return gmres(
            LinearOperator((n, n), jacobian, dtype=float), residual, rtol=1e-6, restart=60, maxiter=3
        )[0]

    def no_worse(self, new: _State, old: _State) -> bool:
        costs = [self.program.log_diagonal + state.log_y for state in (new, old)]
        top = max(self.log_barrier, *(logs.max() for logs in [*costs, new.log_terms, old.log_terms]))
        spent, gained = (
            [np.exp(logs - top).sum() for logs in pair] for pair in (costs, [new.log_terms, old.log_terms])
        )
        barrier = np.exp(self.log_barrier - top) * (new.log_y - old.log_y).sum()
        noise = 1e-14 * (1 + abs(top)) * (spent[1] + gained[1])
        return bool(spent[0] - spent[1] - gained[0] + gained[1] - barrier <= noise)

    def improved(self, state: _State) -> _State:
        descent = state.successor - state.log_y
        correction = self.direction(state) - descent
        correction *= min(1, (30 + abs(state.log_y).max()) / abs(correction).max())
        for _ in range(12):
            trial = self.at(state.log_y + descent + correction)
            if self.no_worse(trial, state):
                return trial
            trial = self.at(trial.successor)
            if self.no_worse(trial, state):
                return trial
            correction /= 3
        return self.at(state.successor)


def solve_dual(program: Program, margin: float = 0) -> tuple[Solution, bool]:
    """The last iterate, and whether it converged. Terms of degree d count (1 + margin) times."""
    with np.errstate(all="ignore"):
        dual = _Dual(program, margin)
        state = dual.at(np.zeros(len(program.names)))
        for _ in range(_ITERATIONS):
            if program.heaviest_excess(state.log_y, margin - 1e-12) is not None:
                break
            size = abs(state.log_y).max()
            if not state.residual > 4e-15 * (10 + size + abs(state.log_demand).max()) or size > 1e6:
                break
            state = dual.improved(state)
    log_z = state.log_flows - state.log_y[program.column]
    return Solution(state.log_y, log_z, state.log_extra), state.residual < _CONVERGED
