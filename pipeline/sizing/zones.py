"""Cuts the network into pressure zones at its regulators, and orders each from its sources."""

from collections import Counter, deque
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from pipeline.model.findings import Refusal, error
from pipeline.model.network import MIN_TURN_DEG, Network, turn_deg
from pipeline.sizing.rules import Route

_RING_SLACK_M = 0.25


@dataclass
class Layout:
    """One zone, its nodes and runs numbered from 0. The runs are in breadth-first order from the sources."""

    nodes: list[str] = field(default_factory=list)
    sources: dict[int, float] = field(default_factory=dict)
    """The stated pressure of each supply or regulator outlet."""
    runs: list[int] = field(default_factory=list)
    """Their indexes in the Network."""
    starts: list[int] = field(default_factory=list)
    ends: list[int] = field(default_factory=list)
    feeding: dict[int, int] = field(default_factory=dict)
    """For each node, the run that first reaches it."""
    meshed: bool = False

    def path_to(self, node: int) -> list[int]:
        path = []
        while node in self.feeding:
            path.append(self.feeding[node])
            node = self.starts[path[-1]]
        return path[::-1]


def _layout(network: Network, sources: dict[str, float], around: dict[str, list[int]], members: set[int]) -> Layout:
    layout, numbers, seen = Layout(), dict[str, int](), set()
    for name, pressure in sources.items():
        numbers[name] = len(numbers)
        layout.sources[numbers[name]] = pressure
    waiting = deque(sources)
    while waiting:
        name = waiting.popleft()
        for index in (index for index in around[name] if index in members and index not in seen):
            seen.add(index)
            run = network.runs[index]
            other = run.end if run.start == name else run.start
            if other in numbers:
                layout.meshed = True
            else:
                numbers[other] = len(numbers)
                layout.feeding[numbers[other]] = len(layout.runs)
                waiting.append(other)
            layout.runs.append(index)
            layout.starts.append(numbers[name])
            layout.ends.append(numbers[other])
    layout.nodes = list(numbers)
    return layout


def find_zones(network: Network) -> list[Layout]:
    """Upstream zones first. Every supply has a pressure by now."""
    outlets = {regulator.node: regulator.outlet_mbar for regulator in network.regulators}
    around: dict[str, list[int]] = {node.name: [] for node in network.nodes}
    for index, run in enumerate(network.runs):
        around[run.start].append(index)
        around[run.end].append(index)
    supplies = {supply.node: supply.pressure_mbar or 0.0 for supply in network.supplies}
    layouts, placed = [], set[int]()
    for first, run in enumerate(network.runs):
        if first in placed:
            continue
        members, waiting, sources, passed = {first}, [first], {}, set()
        while waiting:
            here = network.runs[waiting.pop()]
            for name, leaving in ((here.start, True), (here.end, False)):
                side = (name, leaving and name in outlets)
                if side in passed:
                    continue
                passed.add(side)
                if side[1] or (name in supplies and name not in outlets):
                    sources[name] = outlets[name] if side[1] else supplies[name]
                beyond = [i for i in around[name] if name not in outlets or (network.runs[i].start == name) == leaving]
                waiting += [index for index in beyond if index not in members]
                members.update(beyond)
        placed |= members
        if not sources:
            raise Refusal(error("run-unfed", run.source, run=run.name))
        for index in members:
            if network.runs[index].end in sources and network.runs[index].end in outlets:
                raise Refusal(error("regulator-bypassed", network.runs[index].source, node=network.runs[index].end))
        layouts.append(_layout(network, sources, around, members))
    layouts.sort(key=lambda layout: -max(layout.sources.values()))
    _check_regulators(network, layouts)
    if any(layout.meshed for layout in layouts):
        _check_levels(network, around)
    return layouts


def _check_levels(network: Network, around: dict[str, list[int]]) -> None:
    """Round a ring the rises add up to nothing. Any remainder would drive gas round it for ever."""
    heights_m: dict[str, float] = {}
    for supply in network.supplies:
        waiting = deque([] if supply.node in heights_m else [supply.node])
        heights_m.setdefault(supply.node, 0.0)
        while waiting:
            name = waiting.popleft()
            for run in (network.runs[index] for index in around[name]):
                other, rise_m = (run.end, run.rise_m) if run.start == name else (run.start, -run.rise_m)
                waiting += [] if other in heights_m else [other]
                if (
                    gap_m := abs(heights_m.setdefault(other, heights_m[name] + rise_m) - heights_m[name] - rise_m)
                ) > _RING_SLACK_M:
                    raise Refusal(error("ring-open", run.source, run=run.name, rise=gap_m))


def _check_regulators(network: Network, layouts: list[Layout]) -> None:
    upstream = {
        name: max(layout.sources.values())
        for layout in layouts
        for node, name in enumerate(layout.nodes)
        if node not in layout.sources
    }
    for regulator in network.regulators:
        if regulator.node not in upstream:
            raise Refusal(error("run-unfed", regulator.source, run=regulator.node))
        if regulator.outlet_mbar >= upstream[regulator.node]:
            outlet, inlet = regulator.outlet_mbar, upstream[regulator.node]
            raise Refusal(error("regulator-raises", regulator.source, node=regulator.node, outlet=outlet, inlet=inlet))


def find_routes(network: Network) -> list[Route]:
    """As in NBR 14570 annex F, every run that leaves a tee counts one."""
    arms = Counter(name for run in network.runs for name in (run.start, run.end))
    arms.update(consumer.node for consumer in network.consumers if arms[consumer.node] > 1)
    valves = Counter(component.run for component in network.components if component.kind == "valve")
    arriving = {run.end: run.legs[-1] for run in network.runs}
    routes = []
    for index, run in enumerate(network.runs):
        legs = (arriving[run.start], *run.legs) if arms[run.start] == 2 and run.start in arriving else run.legs
        elbows = sum(turn_deg(before, after) >= MIN_TURN_DEG for before, after in zip(legs, legs[1:], strict=False))
        feeder = arriving.get(run.start)
        is_straight = bool(feeder and feeder.direction and turn_deg(feeder, run.legs[0]) < MIN_TURN_DEG)
        tees = int(arms[run.start] > 2)
        routes.append(
            Route(run.length_m, run.extra_length_m, elbows + run.listed_elbows, tees, valves[index], is_straight)
        )
    return routes


def reverse_runs(network: Network, indexes: Iterable[int]) -> Network:
    turned, runs = set(indexes), list(network.runs)
    for index in turned:
        legs = tuple(
            replace(
                leg, rise_m=0.0 - leg.rise_m, start=leg.end, end=leg.start,
                direction=(-leg.direction[0], -leg.direction[1], -leg.direction[2]) if leg.direction else None,
            )
            for leg in reversed(runs[index].legs)
        )  # fmt: skip
        runs[index] = replace(runs[index], start=runs[index].end, end=runs[index].start, legs=legs)
    components = tuple(
        replace(c, leg=len(runs[c.run].legs) - 1 - c.leg, fraction=1 - c.fraction) if c.run in turned else c
        for c in network.components
    )
    return replace(network, runs=tuple(runs), components=components)
