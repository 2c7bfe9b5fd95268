"""The fittings at each node: tees, and the reducers and elbows that lead from them to each run."""

import math
from dataclasses import dataclass, field, replace
from itertools import combinations

from pipeline.catalog.fittings import reducer_steps, smallest_outlet, takeout_m
from pipeline.catalog.pipes import series
from pipeline.materials import articles
from pipeline.materials.articles import Article
from pipeline.model.network import MIN_TURN_DEG, Leg, Vector, turn_deg
from pipeline.model.sizing import PipeSize, Sizing


@dataclass(frozen=True, slots=True)
class Fitting:
    article: Article
    near: PipeSize
    far: PipeSize
    """The sizes of its ends, the one towards the node first."""
    length_m: float
    """Of centre line that it replaces on this run."""


@dataclass
class End:
    """One end of a run."""

    run: int
    size: PipeSize
    away: Vector | None
    fittings: list[Fitting] = field(default_factory=list)
    """From the node outwards."""
    joined_to: str | None = None
    """The category of what stands at the node, if this end makes a joint with it."""
    takeout_m: float = 0.0


def elbow(size: PipeSize, turn: float) -> list[Fitting]:
    """Drawn angles are rounded to 5°; a turn over 90° takes two elbows."""
    angle = 45 if abs(turn - 45) < 5 else 90 if abs(turn - 90) < 5 else 5 * round(turn / 5)
    if turn < MIN_TURN_DEG:
        return []
    if angle > 90:
        return elbow(size, 90) + elbow(size, angle - 90)
    return [Fitting(articles.fitting("elbow", size, None, angle), size, size, takeout_m("elbow", size, angle))]


def _turn(one: End, other: End) -> float:
    """0 where the two continue each other."""
    if one.away is None or other.away is None:
        return 0.0
    return 180 - turn_deg(Leg(0, 0, direction=one.away), Leg(0, 0, direction=other.away))


def _like(size: PipeSize, material: str) -> PipeSize:
    sizes = series(material)
    if not sizes:  # known only by a stated wall: the fitting is named after the pipe that it takes
        return size if size.material == material else replace(size, material=material)
    return size if size.material == material else next((s for s in sizes if s.steel_dn >= size.steel_dn), sizes[-1])


def _adapt(port: PipeSize, pipe: PipeSize) -> list[Fitting]:
    """From a fitting's end to the pipe of a run."""
    target = _like(pipe, port.material)
    steps = reducer_steps(*sorted((port, target), key=lambda size: -size.dn))
    fittings = [
        Fitting(
            articles.fitting("reducer", large, small),
            *((large, small) if port.dn > target.dn else (small, large)),
            takeout_m("reducer", large),
        )
        for large, small in (steps if port.dn > target.dn else reversed(steps))
    ]
    return fittings + ([Fitting(articles.transition(target, pipe), target, pipe, 0.0)] if target is not pipe else [])


def _tees(ends: list[End], outlets: list[PipeSize]) -> list[Article]:
    """The straightest pair of ends makes the header; every other end, and every outlet, takes a tee on it."""
    header = min(
        combinations(ends, 2),
        key=lambda pair: (round(_turn(*pair) / MIN_TURN_DEG), -pair[0].size.steel_dn - pair[1].size.steel_dn),
    )
    largest = max(ends, key=lambda end: (end.size.steel_dn, end.size.dn)).size
    body = _like(largest, ends[0].size.material) if largest.material != ends[0].size.material else largest
    tees = [articles.fitting("tee", body, smallest_outlet("tee", body, _like(size, body.material))) for size in outlets]
    for end in ends:
        port = body
        if end is not header[0] and end is not header[1]:
            port = smallest_outlet("tee", body, _like(end.size, body.material))
            tees.append(articles.fitting("tee", body, port))
        end.fittings, end.joined_to, end.takeout_m = _adapt(port, end.size), "tee", takeout_m("tee", body)
    header[1].fittings += elbow(header[1].size, _turn(*header))
    return tees


def _outlet(ends: list[End], sizing: Sizing, flow_m3h: float) -> PipeSize:
    """For a load on the line: the size in which it flows no faster than the gas in the busiest run there."""
    runs, largest = sizing.cases[0].runs, max((end.size for end in ends), key=lambda size: size.steel_dn)
    busiest = max(ends, key=lambda end: runs[end.run].flow_m3h)
    bore_mm = busiest.size.inner_mm * math.sqrt(flow_m3h / (runs[busiest.run].flow_m3h or math.inf))
    return next((size for size in series(largest.material) if bore_mm <= size.inner_mm <= largest.inner_mm), largest)


def _join(ends: list[End], sizing: Sizing, tapped_m3h: float | None) -> list[Article]:
    """`tapped_m3h` enters or leaves at the node itself."""
    if len(ends) > 1 and len(ends) + (tapped_m3h is not None) > 2:
        return _tees(ends, [] if tapped_m3h is None else [_outlet(ends, sizing, tapped_m3h)])
    if len(ends) == 2:  # the second run carries what joins the two, and the joint
        ends[1].fittings = _adapt(ends[0].size, ends[1].size) + elbow(ends[1].size, _turn(*ends))
        ends[1].joined_to = "pipe"
    return []


def find_junctions(sizing: Sizing) -> tuple[list[tuple[End, End]], dict[str, list[Article]]]:
    """The start and the end of each run, and the tees at each node."""
    network = sizing.network
    arriving: dict[str, list[End]] = {node.name: [] for node in network.nodes}
    leaving: dict[str, list[End]] = {node.name: [] for node in network.nodes}
    pairs = []
    for index, (run, size) in enumerate(zip(network.runs, sizing.sizes, strict=True)):
        last = run.legs[-1].direction
        pairs.append(
            (
                End(index, size, run.legs[0].direction),
                End(index, size, (-last[0], -last[1], -last[2]) if last else None),
            )
        )
        leaving[run.start].append(pairs[-1][0])
        arriving[run.end].append(pairs[-1][1])
    regulated, supplied = {r.node for r in network.regulators}, {supply.node for supply in network.supplies}
    case, tapped = sizing.cases[0], dict[str, float]()
    places = [
        *(c.node for c in network.consumers),
        *(r.node for r in network.regulators),
        *(s.node for s in network.supplies),
    ]
    flows = (
        *(state.flow_m3h for state in case.consumers),
        *(state.flow_m3h for state in case.regulators),
        *case.supply_m3h,
    )
    for place, flow in zip(places, flows, strict=True):
        tapped[place] = tapped.get(place, 0.0) + flow
    tees = {}
    for node in arriving:
        if node in regulated:  # its body joins the two sizes
            tees[node] = _join(arriving[node], sizing, tapped[node]) + _join(leaving[node], sizing, tapped[node])
            if len(arriving[node]) == len(leaving[node]) == 1:
                leaving[node][0].fittings = elbow(leaving[node][0].size, _turn(arriving[node][0], leaving[node][0]))
        else:
            tees[node] = _join(arriving[node] + leaving[node], sizing, tapped.get(node))
        for end in leaving[node] if node in supplied else ():
            end.joined_to = end.joined_to or "supply"
    return pairs, tees
