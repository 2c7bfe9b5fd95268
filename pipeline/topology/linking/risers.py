"""A riser between the plans of several storeys."""

from itertools import accumulate, pairwise
from typing import NamedTuple

from pipeline.model.findings import Finding, Source, error, phrase
from pipeline.model.network import Leg
from pipeline.topology.linking.building import ROOM_M, Building
from pipeline.topology.linking.system import Link, Piece, System
from pipeline.topology.text.levels import Datum
from pipeline.topology.text.words import says
from pipeline.topology.view.fragment import DrawnLeg, Place, Port

_SAME_M = 0.05


class Stop(NamedTuple):
    rise_m: float
    """From where the riser starts."""
    storey: int | None
    piece: Piece


class Unsettled(ValueError):
    def __init__(self, finding: Finding) -> None:
        self.finding = finding


def _floor_m(piece: Piece, storey: int | None, building: Building) -> float | None:
    if piece.fragment.floor_m is not None:
        return piece.fragment.floor_m
    return building.level_m(storey) if storey is not None else None


def _pipe_level_m(port: Port, floor_m: float | None) -> float | None:
    if port.height and port.height.datum is Datum.SITE:
        return port.height.metres
    return None if floor_m is None else floor_m + (port.height.metres if port.height else 0.0)


def _storeys(piece: Piece) -> tuple[int | None, ...]:
    return piece.fragment.title.storeys or (None,)


def is_a_riser(out: Port, source: Piece, targets: list[Piece]) -> bool:
    if not source.is_plan or not all(target.is_plan for target in targets):
        return False
    on_other_floors = any(t.fragment.title.storeys and _storeys(t) != _storeys(source) for t in targets)
    has_a_level = out.height is not None and out.height.datum is Datum.SITE
    is_level = has_a_level and all(target.inlet and target.inlet.height == out.height for target in targets)
    if is_level or says("match_line", out.reference.folded):  # `planta 2` is a part of a site, too
        on_other_floors = False
    return out.reference.is_riser or (on_other_floors and bool(source.fragment.title.storeys))


def _by_levels(
    out: Port, source: Piece, own_storey: int | None, targets: list[Piece], building: Building
) -> list[Stop] | None:
    own_floor_m = _floor_m(source, own_storey, building)
    start_m = _pipe_level_m(
        out, 0.0 if own_floor_m is None and own_storey == 0 and building.levels_m.get(1) else own_floor_m
    )
    stops = []
    for piece in targets:
        assert piece.inlet is not None
        for storey in _storeys(piece):
            level_m = _pipe_level_m(piece.inlet, _floor_m(piece, storey, building))
            if start_m is None or level_m is None:
                return None
            stops.append(Stop(round(level_m - start_m, 6), storey, piece))
    return stops


def _floor_by_floor(out: Port, targets: list[Piece]) -> list[Stop] | None:
    """Each plan but the highest says how far the riser goes on to the next."""
    if not out.rise_m or len(targets) < 2 or any(len(piece.fragment.title.storeys) != 1 for piece in targets):
        return None
    ordered = sorted(targets, key=lambda piece: piece.fragment.title.storeys)
    *onward_m, last_m = (piece.inlet.rise_m if piece.inlet else None for piece in ordered)
    if last_m or not all(onward_m):
        return None
    rises_m = accumulate(filter(None, onward_m), initial=out.rise_m)
    return [Stop(rise_m, p.fragment.title.storeys[0], p) for rise_m, p in zip(rises_m, ordered, strict=True)]


def _by_note(out: Port, targets: list[Piece], building: Building) -> list[Stop] | None:
    """`sobe 3,00 m` is to the first floor that the riser serves."""
    floors = [(storey, piece) for piece in targets for storey in _storeys(piece)]
    rise_m = out.rise_m or next((p.inlet.rise_m for p in targets if p.inlet and p.inlet.rise_m), None)
    storeys = {storey for storey, _ in floors}
    if not rise_m or (len(storeys) > 1 and (None in storeys or not building.storey_height_m)):
        return None
    first = min(storey or 0 for storey in storeys)
    return [Stop(rise_m + ((s or 0) - first) * (building.storey_height_m or 0.0), s, piece) for s, piece in floors]


def _is_guesswork(out: Port, source: Piece, targets: list[Piece]) -> bool:
    """Floor to floor will do only if nothing says that the pipe is higher on one floor than on another."""
    ports = [out, *(piece.inlet for piece in targets if piece.inlet)]
    has_verticals = any(leg.is_vertical for piece in (source, *targets) for leg in piece.legs)
    return any(port.height is None for port in ports) and (has_verticals or any(port.height for port in ports))


def _check_inlets(stops: list[Stop]) -> None:
    """A short vertical that is noted where the riser arrives, and is not the riser, has no sure place."""
    rises_m = sorted({0.0, *(stop.rise_m for stop in stops)})
    steps_m = [high - low for low, high in pairwise(rises_m)]
    for inlet in (stop.piece.inlet for stop in stops):
        is_short = inlet and inlet.rise_m and abs(inlet.rise_m) < ROOM_M
        if inlet and is_short and all(abs(abs(inlet.rise_m or 0.0) - step_m) > _SAME_M for step_m in steps_m):
            raise Unsettled(error("riser-doubt", inlet.source, text=inlet.source.text))


def find_stops(
    out: Port, source: Piece, own_storey: int | None, targets: list[Piece], building: Building
) -> list[Stop]:
    by_levels = _by_levels(out, source, own_storey, targets, building)
    by_note = _floor_by_floor(out, targets) or _by_note(out, targets, building)
    name = out.source.text
    are_stated = all(
        stop.piece.fragment.floor_m is not None or stop.storey in building.levels_m for stop in by_levels or ()
    )
    if by_note and not are_stated:  # the ground floor is often higher than the floors that a note gives the height of
        by_levels = None
    if by_levels and not _is_guesswork(out, source, targets):
        noted_m = by_note[0].rise_m if by_note else out.rise_m
        if noted_m and out.height and not any(abs(stop.rise_m - noted_m) <= _SAME_M for stop in by_levels):
            raise Unsettled(error("level-disagrees", out.source, text=name, rise=by_levels[0].rise_m))
        stops = by_levels if out.height or not by_note else by_note
    elif by_note:
        stops = by_note
    else:
        raise Unsettled(error("riser-no-height" if by_levels else "riser-no-levels", out.source, name=name))
    if all(stop.rise_m * out.reference.rise < 0 for stop in stops) or all(abs(stop.rise_m) < _SAME_M for stop in stops):
        raise Unsettled(error("level-disagrees", out.source, text=name, rise=stops[0].rise_m))
    _check_inlets(stops)
    return stops


def add_riser(system: System, node: int, out: Port, source: Piece, stops: list[Stop]) -> list[tuple[int, Stop]]:
    """Up and down from a node. Returns the node of each stop."""
    at, reached = system.place(node).at, []
    if out.height is None and out.rise_m is None:
        system.assumptions.append(phrase("assume.floor-to-floor"))
    for sign in (1, -1):
        last, last_m = node, 0.0
        for stop in sorted((s for s in stops if (s.rise_m >= 0) == (sign > 0)), key=lambda s: abs(s.rise_m)):
            if abs(rise_m := round(stop.rise_m - last_m, 6)) > _SAME_M:
                size = out.size or (stop.piece.inlet.size if stop.piece.inlet else None)
                leg = Leg(abs(rise_m), rise_m, at, at, (0.0, 0.0, float(sign)), (out.source,))
                tap = system.add_node(Place(stop.piece.places[stop.piece.root].at, storey=stop.storey))
                drawn = DrawnLeg(
                    last, tap, leg, drawn_h=0.0, size=size, source=Source(out.source.handle, at, sheet=out.source.sheet)
                )
                system.put(Link(last, tap, drawn, source, id(drawn)))
                last, last_m = tap, stop.rise_m
            system.taps.add(last)
            reached.append((last, stop))
    return reached
