"""The cheapest compliant sizes of a tree, exactly.

A mixed-integer program picks one size per run. Losses are linear in those picks; the elevation term and the
velocity, which are not, enter at their most favourable, so no compliant design is excluded. Each answer is then
checked with the real formulas, and one that fails is cut off.
"""

import math
import time
from collections.abc import Callable

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_matrix

from pipeline.model.units import ATMOSPHERE_MBAR
from pipeline.sizing.hydraulics import solve
from pipeline.sizing.problem import SLACK, Duty, Picks, Problem, velocity_m_s

Cost = Callable[[int, int], float]
"""Of a run at a pick; infinite where that size cannot be bought."""


class _Program:
    def __init__(self) -> None:
        self.costs: list[float] = []
        self.bounds: list[tuple[float, float]] = []
        self.whole: list[bool] = []
        self.entries: list[tuple[int, int, float]] = []
        self.limits: list[tuple[float, float]] = []

    def variable(self, cost: float, low: float, high: float, whole: bool) -> int:
        self.costs.append(cost)
        self.bounds.append((low, high))
        self.whole.append(whole)
        return len(self.costs) - 1

    def require(self, terms: list[tuple[int, float]], low: float, high: float) -> None:
        self.entries += [(len(self.limits), column, value) for column, value in terms]
        self.limits.append((low, high))

    def solve(self, seconds: float) -> tuple[list[float] | None, float]:
        """The best values found, and a cost that no solution is under."""
        rows, columns, values = zip(*self.entries, strict=True)
        matrix = coo_matrix((values, (rows, columns)), shape=(len(self.limits), len(self.costs))).tocsr()
        outcome = milp(
            np.array(self.costs), integrality=np.array(self.whole), bounds=Bounds(*np.array(self.bounds).T),
            constraints=LinearConstraint(matrix, *np.array(self.limits).T),
            options={"time_limit": seconds, "mip_rel_gap": 0.0},
        )  # fmt: skip
        bound = math.inf if outcome.status == 2 else outcome.get("mip_dual_bound")
        return (None if outcome.x is None else outcome.x.tolist()), 0.0 if bound is None else float(bound)


def _ranges(problem: Problem, duty: Duty) -> tuple[list[float], list[float]]:
    """The highest and the lowest pressure that each node can have in a compliant design."""
    layout = problem.layout
    high = [duty.limits.pressure_mbar] * len(layout.nodes)
    low = [duty.floors.get(node, 0.0) for node in range(len(layout.nodes))]
    for run in range(len(layout.runs)):
        high[layout.ends[run]] = high[layout.starts[run]] + problem.lift_mbar(duty, run)
    for run in reversed(range(len(problem.rises_m))):
        start = layout.starts[run]
        low[start] = max(low[start], low[layout.ends[run]] - problem.lift_mbar(duty, run))
    return high, low


def _admissible(problem: Problem, run: int, cost: Cost, ranges: list[tuple[list[float], list[float]]]) -> list[int]:
    choice, start, end = problem.choices[run], problem.layout.starts[run], problem.layout.ends[run]
    if choice.fixed is not None:
        return [choice.fixed]
    picks = [pick for pick in range(len(choice.sizes)) if math.isfinite(cost(run, pick))]
    for duty, (high, low) in zip(problem.duties, ranges, strict=True):
        law, flow, limit = duty.limits.law, duty.flows_m3h[run], duty.limits.velocity_m_s or math.inf
        picks = [
            pick
            for pick in picks
            if law.outlet_mbar(high[start], problem.drop(duty, run, pick, flow), problem.lift_mbar(duty, run))
            >= low[end] - SLACK
            and velocity_m_s(flow, choice.sizes[pick].inner_mm, high[start], high[end], duty.limits) <= limit + SLACK
        ]
    return picks


def _add_losses(
    program: _Program, problem: Problem, duty: Duty, columns: list[dict[int, int]], high: list[float], low: list[float]
) -> None:
    """One variable per node: the potential lost up to it, in units of the zone's budget."""
    layout, law = problem.layout, duty.limits.law
    top = law.potential(duty.limits.pressure_mbar)
    budget = top - law.potential(duty.by_code_mbar)
    lost = [
        program.variable(
            0, 0 if node in duty.sources else -math.inf, (top - law.potential(floor)) / budget + 1e-9, False
        )
        for node, floor in enumerate(low)
    ]
    for run, options in enumerate(columns):
        start, end = layout.starts[run], layout.ends[run]
        gain = lift = problem.lift_mbar(duty, run)
        if law.quadratic:
            gain = (2 * ((high if lift > 0 else low)[end] + ATMOSPHERE_MBAR) - lift) * lift
        drops = [
            (column, -problem.drop(duty, run, pick, duty.flows_m3h[run]) / budget) for pick, column in options.items()
        ]
        program.require([(lost[end], 1.0), (lost[start], -1.0), *drops], -gain / budget, math.inf)


def _build(problem: Problem, cost: Cost) -> tuple[_Program, list[dict[int, int]]]:
    layout, program = problem.layout, _Program()
    ranges = [_ranges(problem, duty) for duty in problem.duties]
    columns = [
        {pick: program.variable(cost(run, pick), 0, 1, True) for pick in _admissible(problem, run, cost, ranges)}
        for run in range(len(layout.runs))
    ]
    for run, options in enumerate(columns):
        program.require([(column, 1.0) for column in options.values()], 1, 1)
        feeder = layout.feeding.get(layout.starts[run])
        if feeder is None or problem.choices[feeder].fixed is not None and problem.choices[run].fixed is not None:
            continue
        alike = problem.size(run, 0).material == problem.size(feeder, 0).material
        terms = [
            (column, sign * (problem.size(of, pick).dn if alike else problem.size(of, pick).steel_dn))
            for of, sign in ((feeder, 1.0), (run, -1.0))
            for pick, column in columns[of].items()
        ]
        program.require(terms, 0, math.inf)
    for duty, (high, low) in zip(problem.duties, ranges, strict=True):
        _add_losses(program, problem, duty, columns, high, low)
    return program, columns


def _failing_nodes(problem: Problem, picks: Picks) -> set[int]:
    nodes = set()
    for duty in problem.duties:
        solution = solve(problem, duty, picks)
        nodes.update(problem.too_low(duty, solution))
        nodes.update(problem.layout.ends[run] for run in problem.too_fast(duty, solution, picks))
    return nodes


def lightest(problem: Problem, compliant: Picks, cost: Cost, seconds: float) -> tuple[Picks, float, float]:
    """The best sizes found in the time, their cost, and a cost that no design is under. `compliant` is the fallback."""
    deadline = time.monotonic() + seconds
    program, columns = _build(problem, cost)
    fallback = sum(cost(run, pick) for run, pick in enumerate(compliant))
    bound = sum(min((program.costs[column] for column in options.values()), default=math.inf) for options in columns)
    while math.isfinite(bound) and (left := deadline - time.monotonic()) > 0:
        values, proven = program.solve(left)
        bound = max(bound, proven)
        if values is None:
            break
        picks = [max(options, key=lambda pick: values[options[pick]]) for options in columns]
        failing = _failing_nodes(problem, picks)
        if not failing:
            total = sum(cost(run, pick) for run, pick in enumerate(picks))
            if total <= fallback:
                return picks, total, min(bound, total)
            break
        for node in failing:  # some run on the way to it has to be larger
            path = problem.layout.path_to(node)
            program.require(
                [(c, 1.0) for run in path for pick, c in columns[run].items() if pick > picks[run]], 1, math.inf
            )
    return compliant, fallback, min(bound, fallback)
