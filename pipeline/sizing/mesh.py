"""Flows and pressures of a meshed network: Newton's method on both, one sparse symmetric solve a step (Todini)."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solveh_banded
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from pipeline.model.sizing import FlowLaw
from pipeline.model.units import ATMOSPHERE_MBAR

Floats = NDArray[np.float64]
Indexes = NDArray[np.int64]
_MAX_STEPS = 100
_TOLERANCE = 1e-10
"""Of the flow law on the worst run, against the largest fall in the network."""
_BANDED_WORK = 3e8


class NotConverged(ArithmeticError):
    def __init__(self, run: int) -> None:
        super().__init__(run)
        self.run = run


def _laplacian_solver(starts: Indexes, ends: Indexes, free: NDArray[np.bool_]) -> Callable[[Floats, Floats], Floats]:
    """For conductances by run and a right-hand side by node, the potentials that are zero at the sources."""
    count, unknown = int(free.sum()), np.flatnonzero(free)
    inner = np.flatnonzero(free[starts] & free[ends] & (starts != ends))
    number = np.cumsum(free) - 1
    a, b = number[starts[inner]], number[ends[inner]]
    pattern = csr_matrix((np.ones(2 * len(a)), (np.r_[a, b], np.r_[b, a])), shape=(count, count))
    order = reverse_cuthill_mckee(pattern, symmetric_mode=True) if count else unknown
    rank = np.argsort(order)
    low, high, unknown = np.minimum(rank[a], rank[b]), np.maximum(rank[a], rank[b]), unknown[order]
    width = int((high - low).max(initial=0)) + 1

    def solve(conductances: Floats, right: Floats) -> Floats:
        result = np.zeros(len(free))
        diagonal = (np.bincount(starts, conductances, len(free)) + np.bincount(ends, conductances, len(free)))[unknown]
        if count > 2 and count * width**2 < _BANDED_WORK:
            band = np.bincount(low * width + high - low, -conductances[inner], count * width).astype(float)
            band[::width] = diagonal
            result[unknown] = solveh_banded(
                band.reshape(count, width).T, right[unknown], overwrite_ab=True, lower=True, check_finite=False
            )
        elif count:
            own, values = np.arange(count), np.r_[diagonal, -conductances[inner], -conductances[inner]]
            matrix = csr_matrix((values, (np.r_[own, low, high], np.r_[own, high, low]))).tocsc()
            factors = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
            result[unknown] = factors.solve(right[unknown])
        return result

    return solve


def _pressures(law: FlowLaw, potentials: Floats) -> Floats:
    return np.sqrt(np.maximum(potentials, 0.0)) - ATMOSPHERE_MBAR if law.quadratic else potentials


def solve_mesh(
    law: FlowLaw, starts: Indexes, ends: Indexes, resistances: Floats, lift: Floats, draws_m3h: Floats,
    sources_mbar: Mapping[int, float],
) -> tuple[Floats, Floats]:  # fmt: skip
    """Flows by run, positive from start to end, and gauge pressures by node.

    `lift` is what each run gains from start to end apart from friction, in mbar.
    A pressure at or under zero means that the network cannot pass the flow: the caller must refuse it.
    """
    nodes, n = len(draws_m3h), law.flow_exponent
    free = np.ones(nodes, dtype=bool)
    free[list(sources_mbar)] = False
    base = law.potential(max(sources_mbar.values()))
    potentials = np.zeros(nodes)  # above `base`, which keeps the digits of small losses
    potentials[~free] = [law.potential(sources_mbar[node]) - base for node in sorted(sources_mbar)]
    solve = _laplacian_solver(starts, ends, free)
    total = max(float(draws_m3h.sum()), 1e-6)
    flows = np.zeros(len(starts))
    residuals = flows
    # The first step is linear, with conductances that share a flow between parallel pipes as the law does.
    slopes = resistances ** (1 / n) * float(np.median(resistances)) ** (1 - 1 / n) * total ** (n - 1)
    for step in range(_MAX_STEPS):
        gains = lift
        if law.quadratic and lift.any():  # the elevation term acts at the downstream end
            absolute = _pressures(law, potentials + base) + ATMOSPHERE_MBAR
            gains = np.where(flows >= 0, (2 * absolute[ends] - lift) * lift, (2 * absolute[starts] + lift) * lift)
        grip = resistances * np.abs(flows) ** (n - 1)
        residuals = potentials[starts] - potentials[ends] + gains - grip * flows
        if step:
            scale = max(float(np.abs(potentials).max()), 1e-9 * base)
            if step > 1 and np.abs(residuals).max() <= _TOLERANCE * scale:
                return flows, _pressures(law, potentials + base)
            # A pipe without flow has no slope. It gets that of the flow whose loss is too small to matter.
            slopes = n * np.maximum(grip, resistances ** (1 / n) * (0.1 * _TOLERANCE * scale) ** (1 - 1 / n))
        trial = flows + residuals / slopes
        surplus = np.bincount(ends, trial, nodes) - np.bincount(starts, trial, nodes) - draws_m3h
        try:
            change = solve(1 / slopes, surplus)
        except (np.linalg.LinAlgError, RuntimeError):
            break
        flows = trial + (change[starts] - change[ends]) / slopes
        potentials = potentials + change
    raise NotConverged(int(np.abs(residuals).argmax()))
