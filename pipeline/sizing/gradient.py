"""The published method: one pressure gradient for the zone, from its critical path, gives each run its bore."""

import heapq
from bisect import bisect_left
from dataclasses import dataclass

from pipeline.sizing.hydraulics import solve
from pipeline.sizing.problem import Duty, Picks, Problem
from pipeline.sizing.rules import formula_bore_mm

_ROUNDS = 8


@dataclass
class Theory:
    critical_equivalent_m: float
    farthest: int
    gradient: float
    diameters_mm: list[float]
    picks: Picks


def _distances(problem: Problem, picks: Picks) -> dict[int, float]:
    """The equivalent length from the source to each node; in a mesh, by its shortest way."""
    layout = problem.layout
    around: list[list[tuple[int, float]]] = [[] for _ in layout.nodes]
    for run, (start, end) in enumerate(zip(layout.starts, layout.ends, strict=True)):
        length = problem.equivalent_m(run, picks[run])
        around[start].append((end, length))
        around[end].append((start, length))
    distances: dict[int, float] = {}
    waiting = [(0.0, node) for node in layout.sources]
    while waiting:
        distance, node = heapq.heappop(waiting)
        if node not in distances:
            distances[node] = distance
            for other, length in around[node]:
                if other not in distances:
                    heapq.heappush(waiting, (distance + length, other))
    return distances


def _to_the_farthest(problem: Problem, distances: dict[int, float]) -> list[float]:
    """By run of a tree: from the source to the farthest end that the run feeds."""
    layout, farthest = problem.layout, dict(distances)
    for start, end in zip(reversed(layout.starts), reversed(layout.ends), strict=True):
        farthest[start] = max(farthest[start], farthest[end])
    return [farthest[end] for end in layout.ends]


def theory(problem: Problem, duty: Duty) -> Theory:
    """Where fittings count by size, or flows depend on sizes, lengths and sizes are iterated until they agree."""
    law, limits, choices = duty.limits.law, duty.limits, problem.choices
    budget = law.potential(limits.pressure_mbar) - law.potential(duty.by_code_mbar)
    picks = [choice.fixed or 0 for choice in choices]
    series = {id(c.sizes): c.sizes for c in choices}
    bores = {key: [formula_bore_mm(limits.regime, size) for size in sizes] for key, sizes in series.items()}
    lengths, flows = [0.0] * len(picks), duty.flows_m3h
    is_by_run = limits.regime.longest_run and not problem.layout.meshed
    if problem.layout.meshed:  # equal pipes share the flow by the layout alone, which keeps every side of a ring alive
        even = [
            min(bisect_left(bores[id(c.sizes)], 100.0), len(c.sizes) - 1) if c.fixed is None else c.fixed
            for c in choices
        ]
        flows = solve(problem, duty, even).flows_m3h
    for _ in range(_ROUNDS):
        distances = _distances(problem, picks)
        length, farthest = max((distances[node], node) for node in set(duty.floors) - set(duty.sources) or distances)
        wanted = _to_the_farthest(problem, distances) if is_by_run else [length] * len(picks)
        before, lengths = lengths, list(map(max, lengths, wanted))
        if lengths == before:
            break
        diameters = [law.diameter_mm(abs(flow), budget / own) for flow, own in zip(flows, lengths, strict=True)]
        own = [
            min(bisect_left(bores[id(c.sizes)], d - 1e-9), len(c.sizes) - 1)
            for c, d in zip(choices, diameters, strict=True)
        ]
        picks = [pick if choice.fixed is None else choice.fixed for pick, choice in zip(own, choices, strict=True)]
    return Theory(max(lengths), farthest, budget / max(lengths), diameters, own)
