"""The flows and pressures of a zone at given sizes."""

import numpy as np

from pipeline.sizing.problem import Duty, Picks, Problem, Solution


def _tree(problem: Problem, duty: Duty, picks: Picks) -> Solution:
    layout, law = problem.layout, duty.limits.law
    pressures = [duty.sources.get(node, 0.0) for node in range(len(layout.nodes))]
    for run, (start, end) in enumerate(zip(layout.starts, layout.ends, strict=True)):
        drop = problem.drop(duty, run, picks[run], duty.flows_m3h[run])
        pressures[end] = law.outlet_mbar(pressures[start], drop, problem.lift_mbar(duty, run))
    return Solution(duty.flows_m3h, pressures)


def injections_m3h(problem: Problem, duty: Duty, flows_m3h: list[float]) -> dict[int, float]:
    """What each source gives."""
    given = {node: duty.draws_m3h[node] for node in duty.sources}
    for start, end, flow in zip(problem.layout.starts, problem.layout.ends, flows_m3h, strict=True):
        if start in given:
            given[start] += flow
        if end in given:
            given[end] -= flow
    return given


def _mesh(problem: Problem, duty: Duty, picks: Picks) -> Solution:
    """A source takes no gas back: one that would is closed, and the rest is solved again."""
    from pipeline.sizing.mesh import solve_mesh  # scipy is slow to import

    starts, ends = np.array(problem.layout.starts), np.array(problem.layout.ends)
    resistances = np.array([problem.resistance(duty, run, pick) for run, pick in enumerate(picks)])
    heads, losses = duty.limits.law.head_mbar_m * np.array(problem.rises_m), np.array(duty.losses_mbar)
    draws, sources = np.array(duty.draws_m3h), dict(duty.sources)
    while True:
        flows, pressures = solve_mesh(duty.limits.law, starts, ends, resistances, heads, draws, sources)
        if losses.any():  # equipment takes its pressure in the direction of flow, which is known by now
            lifts = heads - np.sign(flows) * losses
            flows, pressures = solve_mesh(duty.limits.law, starts, ends, resistances, lifts, draws, sources)
        given = injections_m3h(problem, duty, flows.tolist())
        weakest = min(sources, key=given.__getitem__)
        if len(sources) == 1 or given[weakest] >= -1e-6:
            return Solution(
                flows.tolist(), pressures.tolist(), tuple(node for node in duty.sources if node not in sources)
            )
        del sources[weakest]


def solve(problem: Problem, duty: Duty, picks: Picks) -> Solution:
    return (_mesh if problem.layout.meshed else _tree)(problem, duty, picks)


def complies(problem: Problem, duty: Duty, picks: Picks) -> bool:
    solution = solve(problem, duty, picks)
    return not problem.too_low(duty, solution) and not problem.too_fast(duty, solution, picks)


def feeders(problem: Problem, solution: Solution) -> dict[int, list[tuple[int, int]]]:
    """For each node, the runs that bring gas to it with their upstream nodes, the largest flow first."""
    found: dict[int, list[tuple[int, int]]] = {}
    layout, flows = problem.layout, solution.flows_m3h
    for run in sorted(range(len(flows)), key=lambda run: -abs(flows[run])):
        upstream, downstream = (layout.starts[run], layout.ends[run])[:: 1 if flows[run] >= 0 else -1]
        found.setdefault(downstream, []).append((run, upstream))
    return found


def main_path(problem: Problem, solution: Solution, node: int) -> list[int]:
    """The runs that bring most of a node's gas, from the source."""
    if not problem.layout.meshed:
        return problem.layout.path_to(node)
    bringing, path, seen = feeders(problem, solution), [], set(problem.layout.sources) - set(solution.closed)
    while node in bringing and node not in seen:
        seen.add(node)
        run, node = bringing[node][0]
        path.append(run)
    return path[::-1]
