"""Grows a system from its supply: at each port, the piece in which the pipe goes on."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pipeline.model.findings import error
from pipeline.topology.linking.building import ROOM_M, Building
from pipeline.topology.linking.comparing import twins
from pipeline.topology.linking.ports import Tie, best_pieces
from pipeline.topology.linking.repeating import repeat_branches
from pipeline.topology.linking.risers import Stop, Unsettled, add_riser, find_stops, is_a_riser
from pipeline.topology.linking.stubs import is_taken_up, without_stub
from pipeline.topology.linking.system import Link, Piece, System
from pipeline.topology.text.references import Way
from pipeline.topology.view.fragment import Appliance, OpenFigure, Place, Port

_MOST_NODES = 200_000


class _Open(NamedTuple):
    node: int
    piece: Piece
    storey: int | None
    through: frozenset[Piece]
    """The pieces that the gas has come through, which it cannot enter again."""


def _is_typical(piece: Piece) -> bool:
    return piece.fragment.title.is_typical or len(piece.fragment.title.storeys) > 1


def _noted_at_the_inlet(inlet: Port | None, arriving: Sequence[Link], building: Building) -> float | None:
    """Where a plan takes the pipe up, a note may be of a vertical of its own, or of the riser that is already drawn."""
    if not (inlet and inlet.rise_m and inlet.reference.is_riser):
        return inlet.rise_m if inlet else None
    drawn_m = [link.drawn.leg.rise_m for link in arriving if link.drawn.is_vertical]
    if any(math.isclose(inlet.rise_m, metres, abs_tol=0.05) for metres in (*drawn_m, building.storey_height_m or 0.0)):
        return None
    leaves_the_storey = abs(inlet.rise_m) > ROOM_M
    if leaves_the_storey != inlet.reference.names_riser:
        raise Unsettled(error("riser-doubt", inlet.source, text=inlet.source.text))
    return None if leaves_the_storey else inlet.rise_m


def _noted_at_the_mark(port: Port, target: Piece, taken_up_m: float | None) -> float | None:
    """`sobe 1,60 m` where a plan hands the pipe on or takes it up, unless the other view starts with that vertical."""
    rise_m, first = port.rise_m or taken_up_m, target.legs[0]
    is_drawn = (
        rise_m and first.is_vertical and (not first.is_known or math.isclose(first.leg.rise_m, rise_m, abs_tol=0.05))
    )
    return None if is_drawn else rise_m


def _appliances(piece: Piece) -> list[Appliance]:
    return [place.appliance for place in piece.places.values() if place.appliance]


def _is_the_isometric_of(plan: Piece, other: Piece) -> bool:
    """Of the same floor, with the same appliances, and with heights that the plan lacks."""
    if other.is_plan or not (other.inlet and plan.inlet) or other.inlet.reference.way is Way.OUT:
        return False
    one, two = plan.fragment.title, other.fragment.title
    marks, other_marks = plan.inlet.reference.marks, other.inlet.reference.marks
    is_that_floor = (one.is_typical and two.is_typical and not (one.storeys and two.storeys)) or (
        bool(one.storeys) and one.storeys == two.storeys
    )
    shown, own = dict(enumerate(_appliances(plan))), _appliances(other)
    is_alike = len(own) == len(shown) > 0 and all(twins(appliance, shown) for appliance in own)
    has_more = sum(leg.is_vertical for leg in other.legs) > sum(leg.is_vertical for leg in plan.legs)
    return is_that_floor and is_alike and has_more and not (marks and other_marks and marks.isdisjoint(other_marks))


class _Grower:
    def __init__(self, pieces: Sequence[Piece], building: Building) -> None:
        self.pieces, self.building, self.system = pieces, building, System()
        self.waiting: deque[_Open] = deque()
        self.unsure: list[_Open] = []

    def _join(self, node: int, inlet: Place) -> None:
        """A regulator at the joint counts once, whichever view shows it; not so one that the stub has already."""
        system, place = self.system, self.system.place(node)
        drawn = [feed for feed in (inlet.end_regulator, place.end_regulator) if feed]
        if drawn and system.leaving(node):  # on the riser itself it would feed the floors above
            system.findings.append(error("port-doubt", drawn[0].source, text=drawn[0].source.text))
        elif drawn and not any(system.place(link.end).regulator for link in system.chain_to(node)):
            regulator = next((feed for feed in drawn if feed.pressure_mbar), drawn[0])
            system.set_place(node, replace(place, regulator=regulator))
        if (stated := inlet.supply or inlet.port) and stated.pressure_mbar:
            system.joint_pressures.append(OpenFigure(stated.source, pressures_mbar=(stated.pressure_mbar,)))

    def add(self, piece: Piece, at: int | None, storey: int | None, through: frozenset[Piece]) -> None:
        isometrics = [k for k in self.pieces if at is not None and piece.is_plan and _is_the_isometric_of(piece, k)]
        if len(isometrics) == 1:
            self.system.shown_again.add(piece)
            piece = isometrics[0]
        if at is not None:
            self._join(at, piece.places[piece.root])
        nodes, storeys = self.system.add_piece(piece, at), piece.fragment.title.storeys
        storey = storeys[0] if len(storeys) == 1 else storey
        for vertex, place in piece.places.items():
            if (
                place.port
                and not (place.supply or place.port.reference.closes_ring)
                and (vertex != piece.root or at is None)
            ):
                self.waiting.append(_Open(nodes[vertex], piece, storey, through | {piece}))

    def _storey_of(self, end: _Open, port: Port) -> int | None:
        if len(port.reference.own_storeys) == 1:
            return port.reference.own_storeys[0]
        nodes = [link.start for link in reversed(self.system.chain_to(end.node))]
        drawn = (self.system.place(node).storey for node in (end.node, *nodes))
        return next((storey for storey in drawn if storey is not None), None)

    def _continue(self, end: _Open, port: Port, targets: list[Piece]) -> None:
        system, storey = self.system, self._storey_of(end, port)
        system.set_place(end.node, replace(system.place(end.node), port=None))
        if is_a_riser(port, end.piece, targets):
            stops = find_stops(port, end.piece, end.storey, targets, self.building)
            for node, stop in add_riser(system, end.node, port, end.piece, stops):
                self.add(stop.piece, node, stop.storey, end.through | set(targets))
            return
        is_typical = _is_typical(targets[0]) or port.reference.to_typical
        if len({target.fragment for target in targets}) > 1 or (targets[0] in system.pieces and not is_typical):
            raise Unsettled(error("port-doubt", port.source, text=port.source.text))
        first = targets[0].legs[0]
        if is_typical and targets[0].is_plan and not targets[0].inlet and abs(first.leg.rise_m) > ROOM_M:
            raise Unsettled(error("riser-doubt", first.source, text=first.source.text))  # it may be the riser itself
        chain = system.chain_to(end.node)
        arriving = [*chain, *(system.entering(chain[0].start) if chain else ())]
        taken_up_m = _noted_at_the_inlet(targets[0].inlet, arriving, self.building)
        node = (
            without_stub(system, end.node, targets[0], self.building)
            if is_typical and system.graph.out_degree(end.node) == 0
            else end.node
        )
        if is_typical and is_taken_up(system, node, targets[0]):
            return
        if (
            end.piece.is_plan
            and port.reference.rise
            and not (port.rise_m or taken_up_m or targets[0].legs[0].is_vertical)
        ):
            raise Unsettled(error("riser-no-height", port.source))
        if is_typical:
            system.taps.add(node)
            system.set_place(node, replace(system.place(node), storey=storey))
        if rise_m := _noted_at_the_mark(port, targets[0], taken_up_m):
            [(node, _)] = add_riser(system, node, port, end.piece, [Stop(rise_m, storey, targets[0])])
            system.taps -= set() if is_typical else {node}
        for target in targets:
            self.add(target, node, storey, end.through)

    def _follow(self, end: _Open, least: Tie) -> bool:
        port = self.system.place(end.node).port
        assert port is not None
        others = [
            p
            for p in self.pieces
            if p not in end.through and (p not in self.system.pieces or least > Tie.ONLY_ONE_LEFT)
        ]
        tie, targets = best_pieces(port.reference, self._storey_of(end, port), end.piece, others)
        is_a_guess = tie is Tie.ONLY_ONE_LEFT and len(targets) > 1 and not is_a_riser(port, end.piece, targets)
        is_like_a_floor = port.reference.is_copy and not port.reference.to_typical and tie is not Tie.MARK
        if tie < least or is_a_guess or (is_like_a_floor and least > Tie.ONLY_ONE_LEFT):
            return False
        try:
            self._continue(end, port, targets)
        except Unsettled as cause:
            tie, diagrams = best_pieces(port.reference, None, end.piece, [p for p in others if not p.is_plan])
            if tie is Tie.MARK and len(diagrams) == 1 and diagrams != targets:  # it has the heights that the plans lack
                self.add(diagrams[0], end.node, None, end.through)
                return True
            self.system.findings.append(cause.finding)
            self.system.pieces += [target for target in targets if target not in self.system.pieces]
        return True

    def _follow_all(self) -> None:
        while self.waiting and len(self.system.graph) < _MOST_NODES:
            end = self.waiting.popleft()
            self.unsure += [] if self._follow(end, Tie.PAGE) else [end]

    def _still_open(self) -> list[_Open]:
        return [end for end in self.unsure if end.node in self.system.graph and self.system.place(end.node).port]

    def grow(self, first: Sequence[Piece]) -> System:
        for piece in first:
            self.add(piece, None, None, frozenset())
        while self.waiting and len(self.system.graph) < _MOST_NODES:
            self._follow_all()
            plain = [end for end in self._still_open() if not self._port(end).reference.is_copy]
            if len(plain) == 1:
                self._follow(plain[0], Tie.ONLY_ONE_LEFT)
        repeat_branches(self.system, self.building)
        for end in self._still_open():  # `idem` of a floor that is drawn in a view of its own
            if self._port(end).reference.is_copy:
                port = self._port(end)
                self.system.set_place(
                    end.node,
                    replace(
                        self.system.place(end.node),
                        port=replace(port, reference=replace(port.reference, to_typical=True)),
                    ),
                )
                self._follow(end, Tie.PAGE)
        self._follow_all()
        repeat_branches(self.system, self.building, ask=True)
        return self.system

    def _port(self, end: _Open) -> Port:
        port = self.system.place(end.node).port
        assert port is not None
        return port


def grow(first: Sequence[Piece], pieces: Sequence[Piece], building: Building) -> System:
    """Ports that lead nowhere are still in it."""
    return _Grower(pieces, building).grow(first)
