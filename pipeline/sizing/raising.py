"""Raises sizes until every limit is met, each time where a kilogram of pipe buys the most pressure."""

import heapq

from pipeline.sizing.hydraulics import feeders, solve
from pipeline.sizing.problem import SLACK, Duty, Picks, Problem, Solution

_MAX_ROUNDS = 400


def never_grow(problem: Problem, picks: Picks, ceilings: Picks) -> None:
    """In a tree, no run is left smaller than a run that it feeds, as far as its ceiling allows."""
    layout = problem.layout
    for run in reversed(range(len(picks))) if not layout.meshed else ():
        feeder = layout.feeding.get(layout.starts[run])
        if feeder is not None:
            size = problem.size(run, picks[run])
            while picks[feeder] < ceilings[feeder]:
                own = problem.size(feeder, picks[feeder])
                if own.dn >= size.dn if own.material == size.material else own.steel_dn >= size.steel_dn:
                    break
                picks[feeder] += 1


def _buy(
    problem: Problem,
    duty: Duty,
    solution: Solution,
    shares: dict[int, float],
    deficit: float,
    picks: Picks,
    ceilings: Picks,
) -> bool:
    """Raise runs until `deficit` of the potential is won. A run's gain counts by its share of the gas."""

    def offer(run: int) -> list[tuple[float, float, int]]:
        pick, flow = picks[run], solution.flows_m3h[run]
        if pick >= ceilings[run] or not flow:
            return []
        gain = shares[run] * (problem.drop(duty, run, pick, flow) - problem.drop(duty, run, pick + 1, flow))
        return [(-gain / max(problem.mass_kg(run, pick + 1) - problem.mass_kg(run, pick), 1e-9), gain, run)]

    offers = [found for run in shares for found in offer(run)]
    heapq.heapify(offers)
    raised = False
    while offers and deficit > 0:
        _, gain, run = heapq.heappop(offers)
        picks[run], deficit, raised = picks[run] + 1, deficit - gain, True
        for found in offer(run):
            heapq.heappush(offers, found)
    return raised


def _deficit(duty: Duty, node: int, pressure_mbar: float) -> float:
    law = duty.limits.law
    return law.potential(duty.floors.get(node, 2 * SLACK)) - law.potential(pressure_mbar)


def _lift_tree(problem: Problem, duty: Duty, solution: Solution, low: list[int], picks: Picks, ceilings: Picks) -> bool:
    layout, law, raised = problem.layout, duty.limits.law, False
    for node in low[:50]:
        path, pressure = layout.path_to(node), duty.limits.pressure_mbar
        for run in path:  # what was bought for another node may have helped this one
            pressure = law.outlet_mbar(
                pressure, problem.drop(duty, run, picks[run], duty.flows_m3h[run]), problem.lift_mbar(duty, run)
            )
        raised |= _buy(
            problem, duty, solution, dict.fromkeys(path, 1.0), _deficit(duty, node, pressure), picks, ceilings
        )
    return raised


def _lift_mesh(problem: Problem, duty: Duty, solution: Solution, low: list[int], picks: Picks, ceilings: Picks) -> bool:
    bringing, pressures = feeders(problem, solution), solution.pressures_mbar
    through, shares, waiting = {low[0]: 1.0}, dict[int, float](), [(pressures[low[0]], low[0])]
    while waiting:  # trace the gas of the worst node back to the sources
        _, node = heapq.heappop(waiting)
        total = sum(abs(solution.flows_m3h[run]) for run, _ in bringing.get(node, ()))
        for run, upstream in bringing.get(node, ()) if total else ():
            shares[run] = through[node] * abs(solution.flows_m3h[run]) / total
            if upstream not in through:
                heapq.heappush(waiting, (pressures[upstream], upstream))
            through[upstream] = through.get(upstream, 0.0) + shares[run]
    return _buy(problem, duty, solution, shares, _deficit(duty, low[0], pressures[low[0]]), picks, ceilings)


def raise_sizes(problem: Problem, duties: list[Duty], start: Picks, ceilings: Picks) -> Picks | None:
    """None if the limits cannot be met under the ceilings. A drawn size is raised for a limit, never for looks."""
    picks = list(start)
    free = [top if choice.fixed is None else 0 for top, choice in zip(ceilings, problem.choices, strict=True)]
    lift = _lift_mesh if problem.layout.meshed else _lift_tree
    for _ in range(_MAX_ROUNDS):
        never_grow(problem, picks, free)
        broken = raised = False
        for duty in duties:
            solution = solve(problem, duty, picks)
            fast, low = problem.too_fast(duty, solution, picks), problem.too_low(duty, solution)
            broken |= bool(fast or low)
            if slowed := [run for run in fast if picks[run] < ceilings[run]]:
                for run in slowed:
                    picks[run] += 1
                raised = True
            elif low:
                raised |= lift(problem, duty, solution, low, picks, ceilings)
        if not broken:
            return picks
        if not raised:
            return None
    return None
