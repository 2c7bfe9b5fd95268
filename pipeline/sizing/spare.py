"""How much more gas each outlet could draw, the others unchanged, before a limit of its zone is reached."""

import math
from dataclasses import replace

import numpy as np

from pipeline.sizing.hydraulics import complies
from pipeline.sizing.problem import Duty, Picks, Problem, Solution, velocity_m_s

_ADDED_M3H = np.geomspace(1e-4, 1e7, 221)
_LOG_STEP = math.log(_ADDED_M3H[1] / _ADDED_M3H[0])
_MESH_BUDGET = 3000
"""Outlets times runs: in a larger mesh only the outlets with the least margin are tried."""


def _in_tree(problem: Problem, duty: Duty, solution: Solution, picks: Picks) -> dict[int, float]:
    """For a ladder of added flows, each node carries the worst use of a margin on its way from the source."""
    layout, law, pressures = problem.layout, duty.limits.law, solution.pressures_mbar
    slack = [law.potential(p) - law.potential(duty.floors.get(node, 0.0)) for node, p in enumerate(pressures)]
    for start, end in zip(reversed(layout.starts), reversed(layout.ends), strict=True):
        slack[start] = min(slack[start], slack[end])
    flows = np.array(solution.flows_m3h)[:, None]
    added = (flows + _ADDED_M3H) ** law.flow_exponent - flows**law.flow_exponent
    added *= np.array([problem.resistance(duty, run, pick) for run, pick in enumerate(picks)])[:, None]
    use, room = np.empty_like(added), dict.fromkeys(layout.sources, math.inf)
    for run, (start, end) in enumerate(zip(layout.starts, layout.ends, strict=True)):
        feeder = layout.feeding.get(start)
        if feeder is not None:
            added[run] += added[feeder]
        use[run] = added[run] / max(slack[end], 1e-30)
        if feeder is not None:
            np.maximum(use[run], use[feeder], out=use[run])
        floor = min(duty.limits.min_mbar, duty.limits.regulator_min_mbar)
        per_m3h = velocity_m_s(1.0, problem.size(run, picks[run]).inner_mm, floor, floor, duty.limits)
        room[end] = min(room[start], (duty.limits.velocity_m_s or math.inf) / per_m3h - solution.flows_m3h[run])
    spare = {}
    fitting = (use <= 1).sum(axis=1).tolist()
    for node in (node for node in duty.floors if node in layout.feeding):
        run = layout.feeding[node]
        last = min(fitting[run], len(_ADDED_M3H) - 1) - 1
        between = math.log(use[run, last]) / math.log(use[run, last] / use[run, last + 1]) if last >= 0 else 0.0
        spare[node] = (
            max(0.0, min(room[node], float(_ADDED_M3H[last]) * math.exp(between * _LOG_STEP))) if last >= 0 else 0.0
        )
    return spare


def _in_mesh(problem: Problem, duty: Duty, solution: Solution, picks: Picks) -> dict[int, float]:
    def fits(node: int, added_m3h: float) -> bool:
        draws = list(duty.draws_m3h)
        draws[node] += added_m3h
        return complies(problem, replace(duty, draws_m3h=draws), picks)

    tightest = sorted(
        set(duty.floors) - set(duty.sources), key=lambda node: solution.pressures_mbar[node] - duty.floors[node]
    )
    spare = {}
    for node in tightest[: max(1, _MESH_BUDGET // len(picks))]:
        low, high = sum(duty.draws_m3h) * 1e-5, sum(duty.draws_m3h) * 1e3
        for _ in range(14):
            middle = math.sqrt(low * high)
            low, high = (middle, high) if fits(node, middle) else (low, middle)
        spare[node] = low if fits(node, low) else 0.0
    return spare


def spare_m3h(problem: Problem, duty: Duty, solution: Solution, picks: Picks) -> dict[int, float]:
    """By node. The added load is taken in full, without simultaneity."""
    return (_in_mesh if problem.layout.meshed else _in_tree)(problem, duty, solution, picks)
