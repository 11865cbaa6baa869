"""Estimates of a solve's seconds and bytes, from sizes alone. Light, so that planning can use it."""

import os
import sys
from dataclasses import dataclass
from functools import cache

_ITERATIONS = 20  # of a typical solve
_FLOPS = 4e10  # of one core, in matrix products
_SCIPY_IMPORT = 0.2  # seconds, which outweigh a small solve
BYTES_PER_UNKNOWN = 1500  # its exact data and Python objects dwarf the float itself
_SPARSE_ROWS = 500  # with fewer, a dense factorization is quick anyway
_core_limit: int | None = None


@dataclass(frozen=True)
class Shape:
    rows: int
    blocks: tuple[tuple[int, int, int], ...]
    """For each kind of block: how many there are, their order, and the rows that each touches."""

    @property
    def unknowns(self) -> int:
        return sum(count * order * (order + 1) // 2 for count, order, _ in self.blocks)

    @property
    def _schur_entries(self) -> int:
        return sum(count * touched**2 for count, _, touched in self.blocks)

    @property
    def is_sparse(self) -> bool:
        return self.rows > _SPARSE_ROWS and 8 * self._schur_entries < self.rows**2

    def _per_iteration(self) -> float:
        kinds = len({order for _, order, _ in self.blocks})
        return 5e-4 * kinds + sum(count * (3e-6 * order + 2e-9 * order**3) for count, order, _ in self.blocks)

    def orthogonal_seconds(self) -> float:
        congruences = self.rows * sum(
            count * (order**3 * 4 + 400 * order**2) for count, order, _ in self.blocks
        )
        flops = 4 * self.rows**2 * (self.unknowns + self.rows) + congruences
        return _ITERATIONS * (flops / _FLOPS + self._per_iteration())

    def schur_seconds(self) -> float:
        forming = sum(
            count * touched * (1e-9 * order**2 + 3e-9 * touched) for count, order, touched in self.blocks
        )
        forming += 3e-4 * sum(count for count, order, _ in self.blocks if order > 9)
        if self.is_sparse:
            factoring = sum(
                count * touched**2 * (5e-8 + 3e-10 * touched) for count, _, touched in self.blocks
            )
        else:
            # The factorization skips what lies outside the cliques' band.
            flops = min(self.rows**3, 3 * sum(count * touched**3 for count, _, touched in self.blocks)) / 3
            factoring = flops / _FLOPS / min(2, machine_cores()) + 2e-9 * self.rows**2
        return _SCIPY_IMPORT + _ITERATIONS * (forming + factoring + 2 * self._per_iteration() + 2e-3)

    def clarabel_seconds(self) -> float:
        """Clarabel factors a dense matrix of order N(N + 1)/2 for each block, but has no Python overhead."""
        sizes = ((count, order * (order + 1) // 2 + touched) for count, order, touched in self.blocks)
        return _SCIPY_IMPORT + _ITERATIONS * sum(
            count * size**2 * (2e-8 + 1e-10 * size) for count, size in sizes
        )

    def high_precision_seconds(self, digits: float) -> float:
        entries = self.rows * sum(count * order**2 for count, order, _ in self.blocks)
        return digits / 7 * (self.orthogonal_seconds() / 2 + entries * (6e-6 + 2e-8 * self.rows))

    @property
    def _is_astronomical(self) -> bool:
        """Past what floats should be asked to estimate."""
        return self.rows > 10**15 or self.unknowns > 10**30

    def seconds(self) -> float:
        """With building the program and rounding its solution."""
        if self._is_astronomical:
            return 1e40
        exact = sum(
            count * (4e-4 + 4e-6 * order**2 + 3e-6 * touched) for count, order, touched in self.blocks
        )
        return exact + min(self.orthogonal_seconds(), self.schur_seconds())

    def memory(self) -> int:
        matrix = 100 * self._schur_entries if self.is_sparse else 9 * self.rows**2
        return matrix + BYTES_PER_UNKNOWN * self.unknowns

    def refusal(self) -> str:
        if self._is_astronomical:
            return f"the relaxation is far too large: it has about 2^{self.rows.bit_length()} equations"
        largest = max(order for _, order, _ in self.blocks)
        return (
            f"{self.rows:,} equations and a Gram matrix of order {largest:,} need about "
            f"{self.memory() / 1e9:,.1f} GB, and {available_memory() / 1e9:,.1f} GB are available"
        )


@cache
def available_memory() -> int:
    """Bytes that a solve may take: most of the least of the machine's, the container's and the process's."""
    limits = [2**33]
    if hasattr(os, "sysconf"):
        import resource

        limits = [
            os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"),
            resource.getrlimit(resource.RLIMIT_AS)[0],
        ]
    for path in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        try:
            with open(path) as file:
                limits.append(int(file.read()))
        except (OSError, ValueError):
            continue
    return min(limit for limit in limits if limit > 0) * 3 // 5


def used_memory() -> int:
    """The most bytes that this process has held. Zero where the system does not say."""
    if sys.platform == "win32":
        return 0
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def limit_cores(count: int | None) -> None:
    global _core_limit
    _core_limit = count or _core_limit


def machine_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def cores() -> int:
    return _core_limit or machine_cores()
