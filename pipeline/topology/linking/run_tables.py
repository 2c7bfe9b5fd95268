"""Gives the legs of a piece the lengths, rises and sizes that a table lists, and holds what is drawn against them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, pairwise
from typing import NamedTuple

import networkx as nx

from pipeline.model.findings import Finding, Point, Source, error
from pipeline.model.network import MIN_TURN_DEG, Leg, Load, turn_deg
from pipeline.topology.linking.building import ROOM_M
from pipeline.topology.linking.system import Piece, System
from pipeline.topology.tables.runs import RunRow
from pipeline.topology.text.words import name_key
from pipeline.topology.view.fragment import DrawnLeg, Place

_SAME_M = 0.021
_LEAST_DIP_M = 0.15


class Dispute(NamedTuple):
    """A row that the drawing does not fit. An answer may yet correct one of its legs."""

    finding: Finding
    legs: frozenset[Source]


@dataclass(frozen=True)
class Listed:
    piece: Piece
    rows: frozenset[int]
    """The numbers of those that were found in it."""
    disputes: tuple[Dispute, ...]
    risen: frozenset[Point] = frozenset()
    """The places on runs whose row gives their rise, and so the height of a riser that is drawn there."""


class _Disagrees(ValueError):
    def __init__(self, finding: Finding) -> None:
        self.finding = finding


def _slope(leg: DrawnLeg) -> float:
    return leg.leg.direction[2] if leg.leg.direction else 0.0


def _sized(leg: DrawnLeg, length_m: float, row: RunRow) -> DrawnLeg:
    length_m = round(length_m, 6)
    measured = replace(
        leg.leg, length_m=length_m, rise_m=round(length_m * _slope(leg), 4) + 0.0, sources=(row.source,), scaled=False
    )
    return replace(leg, leg=measured, is_known=True)


def _shared(legs: Sequence[DrawnLeg], total_m: float, row: RunRow) -> dict[int, DrawnLeg]:
    whole = sum(leg.drawn_h for leg in legs)
    return {id(leg): _sized(leg, total_m * leg.drawn_h / whole, row) for leg in legs}


def _with_a_vertical(legs: list[DrawnLeg], rise_m: float, row: RunRow, vertex: int) -> list[DrawnLeg]:
    """For a rise that the drawing does not show. It is put at the end of the run."""
    last, at = legs[-1], legs[-1].leg.end
    vertical = Leg(abs(rise_m), rise_m, at, at, (0.0, 0.0, 1.0 if rise_m > 0 else -1.0), (row.source,))
    return [*legs[:-1], replace(last, end=vertex), replace(last, start=vertex, leg=vertical, drawn_h=0.0, fittings=())]


def _unknown_verticals_m(
    upright: list[DrawnLeg], legs: list[DrawnLeg], left_m: float, row: RunRow, rise_m: float | None
) -> float:
    """How much of the length that is left goes to the verticals without a label."""
    if len({_slope(leg) > 0 for leg in upright}) == 1:
        if rise_m is not None:
            return (rise_m - sum(leg.leg.rise_m for leg in legs)) / _slope(upright[0])
        if row.level_m is not None and row.length_m:
            return row.length_m - row.level_m - sum(abs(leg.leg.rise_m) for leg in legs)
        if all(leg.is_known or leg in upright for leg in legs):
            return left_m
    raise _Disagrees(error("row-no-rise", upright[0].source, run=row.name))


def _with_a_dip(
    legs: list[DrawnLeg], upright: list[DrawnLeg], row: RunRow, left_m: float, rise_m: float
) -> list[DrawnLeg]:
    """The run goes down and up again. How far changes neither its length nor its rise, so it is shared as drawn."""
    net_m = rise_m - sum(leg.leg.rise_m for leg in legs)
    against = [leg for leg in upright if (_slope(leg) > 0) != (net_m > 0)]
    share = sum(leg.drawn_h for leg in against) / sum(leg.drawn_h for leg in legs if not leg.is_known)
    changed = _shared(against, max(0.0, left_m - abs(net_m)) * min(share, 0.25), row)
    return [changed.get(id(leg), leg) for leg in legs]


def _with_an_undrawn_dip(legs: list[DrawnLeg], row: RunRow, rise_m: float, fresh: Iterator[int]) -> list[DrawnLeg]:
    """What the row has over a plan and the rise goes down and up again, as into a trench."""
    is_a_plan = all(leg.is_known and not _slope(leg) for leg in legs)
    depth_m = round(((row.length_m or 0.0) - sum(leg.leg.length_m for leg in legs) - abs(rise_m)) / 2, 6)
    if not (is_a_plan and _LEAST_DIP_M < depth_m < ROOM_M):
        return legs
    legs = _with_a_vertical(legs, min(rise_m, 0.0) - depth_m, row, next(fresh))
    return _with_a_vertical(legs, max(rise_m, 0.0) + depth_m, row, next(fresh))


def _with_length(legs: list[DrawnLeg], row: RunRow, rise_m: float | None, vertex: int) -> list[DrawnLeg]:
    assert row.length_m is not None
    drawn_m, where = sum(leg.leg.length_m for leg in legs), max(legs, key=lambda leg: leg.drawn_h).source
    upright = [leg for leg in legs if not leg.is_known and _slope(leg)]
    level = [leg for leg in legs if not leg.is_known and not _slope(leg)]
    hidden_m = (
        rise_m - sum(leg.leg.rise_m for leg in legs) if rise_m is not None and not any(map(_slope, legs)) else 0.0
    )
    left_m = row.length_m - drawn_m - abs(hidden_m)
    if rise_m is not None and level and len({_slope(leg) > 0 for leg in upright}) == 2:
        return _with_length(_with_a_dip(legs, upright, row, left_m, rise_m), row, rise_m, vertex)
    upright_m = _unknown_verticals_m(upright, legs, left_m, row, rise_m) if upright else 0.0
    slack_m = _SAME_M + (0.05 + 0.02 * drawn_m if any(leg.leg.scaled for leg in legs) else 0.0)
    level_m = left_m - upright_m
    if (upright and upright_m <= 0) or (level_m <= 0 if level else abs(level_m) > slack_m):
        raise _Disagrees(error("row-length", where, run=row.name, listed=row.length_m, length=drawn_m))
    scaled = [leg for leg in legs if leg.leg.scaled and not level]
    changed = _shared(upright, upright_m, row) | _shared(level, level_m, row)
    changed |= _shared(scaled, sum(leg.leg.length_m for leg in scaled) + level_m, row)  # the table is the more exact
    legs = [changed.get(id(leg), leg) for leg in legs]
    legs = _with_a_vertical(legs, hidden_m, row, vertex) if abs(hidden_m) > _SAME_M else legs
    drawn_rise_m = sum(leg.leg.rise_m for leg in legs)
    # A table may list heights without their sign.
    if rise_m is not None and min(abs(drawn_rise_m - rise_m), abs(abs(drawn_rise_m) - rise_m)) > slack_m:
        raise _Disagrees(error("row-rise", where, run=row.name, listed=rise_m, rise=drawn_rise_m))
    return legs


def _stood_up(legs: list[DrawnLeg], row: RunRow, rise_m: float | None) -> list[DrawnLeg]:
    """A run of a flat diagram that rises by all of its length is a vertical."""
    if not rise_m or abs(abs(rise_m) - (row.length_m or 0.0)) > _SAME_M or any(k.is_known or _slope(k) for k in legs):
        return legs
    direction = (0.0, 0.0, 1.0 if rise_m > 0 else -1.0)
    return [replace(leg, leg=replace(leg.leg, direction=direction)) for leg in legs]


def _across_regulators(legs: list[DrawnLeg], row: RunRow, places: Mapping[int, Place]) -> list[DrawnLeg]:
    """If the labels already add up to the row, one beside a regulator is for both of its sides."""
    if not row.length_m or abs(sum(leg.leg.length_m for leg in legs) - row.length_m) > _SAME_M:
        return legs
    changed: dict[int, DrawnLeg] = {}
    for before, after in pairwise(legs):
        is_one_leg = places[before.end].regulator and turn_deg(before.leg, after.leg) < MIN_TURN_DEG
        if is_one_leg and before.is_known != after.is_known:
            changed |= _shared([before, after], before.leg.length_m + after.leg.length_m, row)
    return [changed.get(id(leg), leg) for leg in legs]


def _with_two_sizes(legs: list[DrawnLeg], row: RunRow, places: Mapping[int, Place]) -> list[DrawnLeg]:
    """The size changes at the run's regulator. Without one, only its own labels can tell where."""
    cut = next((number for number, leg in enumerate(legs[:-1], start=1) if places[leg.end].regulator), None)
    if cut is None:
        return legs
    before, after = replace(row, last_size=None), replace(row, size=row.last_size, last_size=None)
    return _with_size(legs[:cut], before, places) + _with_size(legs[cut:], after, places)


def _with_size(legs: list[DrawnLeg], row: RunRow, places: Mapping[int, Place]) -> list[DrawnLeg]:
    if row.last_size:
        return _with_two_sizes(legs, row, places)
    written = [leg.size for leg in legs if leg.size and leg.bears_size]
    if row.size and written and all(k.value != row.size.value and k.notation == row.size.notation for k in written):
        raise _Disagrees(error("row-size", legs[0].source, run=row.name, listed=row.size.value, drawn=written[0].value))
    changes = len({size.value for size in written}) > 1
    return [replace(leg, size=leg.size if changes else row.size or leg.size, bore_mm=row.bore_mm) for leg in legs]


def _between(graph: nx.DiGraph, start: int, end: int) -> tuple[list[DrawnLeg], int] | None:
    """With the sign that a rise from `start` to `end` has in the direction of flow."""
    for source, target, sign in ((start, end, 1), (end, start, -1)):
        try:
            return [graph.edges[edge]["leg"] for edge in pairwise(nx.shortest_path(graph, source, target))], sign
        except nx.NetworkXNoPath:
            continue
    return None


def _tagged(graph: nx.DiGraph, tag: str) -> tuple[list[DrawnLeg], int] | None:
    """The legs between two junctions, around the one that bears the tag."""
    legs = [leg for _, _, leg in graph.edges(data="leg") if leg.tag == tag][:1]
    while legs and graph.degree(legs[0].start) == 2 == 2 * graph.in_degree(legs[0].start):
        before = next(iter(graph.in_edges(legs[0].start, data="leg")))[2]
        if before.tag:
            return None
        legs.insert(0, before)
    while legs and graph.degree(legs[-1].end) == 2 == 2 * graph.out_degree(legs[-1].end):
        legs.append(next(iter(graph.out_edges(legs[-1].end, data="leg")))[2])
        if legs[-1].tag:
            return None
    return (legs, 1) if legs else None


def _span(row: RunRow, graph: nx.DiGraph, named: dict[str, int]) -> tuple[list[DrawnLeg], int] | None:
    if not row.ends:
        return _tagged(graph, name_key(row.name))
    start, end = row.ends
    return _between(graph, named[start], named[end]) if start in named and end in named and start != end else None


def _in_the_flow(row: RunRow, sign: int, legs: list[DrawnLeg]) -> float | None:
    """A run that is named against the flow may yet have its rise with the flow. Its verticals tell."""
    upward = {_slope(leg) > 0 for leg in legs if _slope(leg)}
    return row.rise_m and row.rise_m * (1 if upward == {row.rise_m > 0} else sign)


def _by_likeness(rows: Sequence[RunRow], places: Mapping[int, Place]) -> dict[str, int]:
    """A row may end at `Calefactor` where the only such caption says `Calefactor TB`."""
    names = {v: name_key(own.name) for v, place in places.items() if (own := place.appliance or place.supply)}
    words = {end for row in rows for end in row.ends or () if re.match("[a-z]{4}", end)}
    alike = {word: [vertex for vertex, name in names.items() if name.startswith(word)] for word in words}
    return {word: found[0] for word, found in alike.items() if len(found) == 1 and not word[-1].isdigit()}


def apply_rows(piece: Piece, rows: Sequence[RunRow], may_dip: bool) -> Listed:
    """With `may_dip`, a note says that the rows' lengths hold verticals."""
    if not rows:
        return Listed(piece, frozenset(), ())
    graph = nx.DiGraph((leg.start, leg.end, {"leg": leg}) for leg in piece.legs)
    places, fresh = dict(piece.places), count(-1, -1)
    named = {tag: v for v, p in places.items() if p.appliance for tag in p.appliance.tags}
    named |= {tag: v for v, p in places.items() if (feed := p.supply or p.regulator) for tag in feed.tags}
    named |= {mark: v for v, p in places.items() if p.port for mark in p.port.reference.marks}
    named |= {name_key(place.name): vertex for vertex, place in places.items() if place.name}
    named = _by_likeness(rows, places) | named
    spans = {number: span for number, row in enumerate(rows) if (span := _span(row, graph, named))}
    disputes, risen = [], set[Point]()
    for number in sorted(spans, key=lambda number: len(spans[number][0])):  # parts before the runs that span them
        row = rows[number]
        legs, sign = _span(row, graph, named) or spans[number]
        try:
            changed = _across_regulators(_with_size(legs, row, places), row, places)
            rise_m = _in_the_flow(row, sign, legs)
            changed = _stood_up(changed, row, rise_m)
            if may_dip and piece.is_plan and rise_m is not None:
                changed = _with_an_undrawn_dip(changed, row, rise_m, fresh)
            changed = _with_length(changed, row, rise_m, next(fresh)) if row.length_m else changed
        except _Disagrees as cause:
            disputes.append(Dispute(cause.finding, frozenset(leg.source for leg in legs)))
            changed = [replace(leg, is_asked=True) for leg in legs]
        if row.rise_m and sign < 0 and not any(map(_slope, legs)):  # nothing shows which way its sign is meant
            disputes.append(Dispute(error("riser-doubt", row.source, text=row.source.text), frozenset()))
        if row.rise_m and row.length_m:
            risen.update(places[end].at for leg in legs for end in (leg.start, leg.end))
        graph.remove_edges_from((leg.start, leg.end) for leg in legs)
        graph.add_edges_from((leg.start, leg.end, {"leg": leg}) for leg in changed)
        last = places[legs[-1].end]
        places |= {leg.end: Place(last.at, storey=last.storey) for leg in changed if leg.end not in places}
        if last.appliance and row.carried and last.appliance.load == Load():
            places[legs[-1].end] = replace(last, appliance=replace(last.appliance, carried=row.carried))
    roots = [piece.root, *(v for v, place in places.items() if place.supply and v != piece.root)]
    legs_in_order = tuple(graph.edges[edge]["leg"] for edge in nx.edge_bfs(graph, roots))
    listed = replace(piece, places=places, legs=legs_in_order)
    return Listed(listed, frozenset(spans), tuple(disputes), frozenset(risen))


def still_disputed(dispute: Dispute, system: System) -> list[Finding]:
    """With the figures as the answers have left them."""
    finding, drawn = dispute.finding, {k.origin: k.drawn for k in system.links() if k.drawn.source in dispute.legs}
    key = {"row-length": "length", "row-rise": "rise"}.get(finding.code)
    if key is None or not drawn:
        return [finding]
    metres = sum(leg.leg.length_m if key == "length" else leg.leg.rise_m for leg in drawn.values())
    listed_m, before_m = (float(str(finding.values[name])) for name in ("listed", key))
    if abs(metres - before_m) <= _SAME_M:
        return [finding]
    is_settled = all(leg.is_known for leg in drawn.values()) and abs(metres - listed_m) <= _SAME_M
    return [] if is_settled else [replace(finding, values={**finding.values, key: metres})]
