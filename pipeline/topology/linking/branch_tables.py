"""A table that gives the pipe from each meter to its flat, which no view shows."""

import math
from collections.abc import Sequence
from dataclasses import replace

from pipeline.model.findings import Finding, error
from pipeline.model.network import Leg
from pipeline.topology.linking.system import Piece
from pipeline.topology.tables.schedules import BranchRow
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.references import Reference
from pipeline.topology.view.fragment import DrawnLeg, Place

_SAME_M = 0.021
_AT_THE_END = 0.9
"""Of the last leg: a meter this far along is what it ends at."""


def _is_of(row: BranchRow, reference: Reference) -> bool:
    return bool(row.flat and row.flat == reference.flat) or not row.marks.isdisjoint(reference.marks)


def _since_the_meter(piece: Piece, end: int) -> list[DrawnLeg] | None:
    """From the leg with the last meter in it."""
    feeding, legs = {leg.end: leg for leg in piece.legs}, list[DrawnLeg]()
    while end in feeding and feeding[end] not in legs:
        legs.insert(0, feeding[end])
        if any(fitting.kind is Kind.METER for fitting in legs[0].fittings):
            return legs
        end = legs[0].start
    return None


def _ends_at_its_meter(legs: list[DrawnLeg]) -> bool:
    return len(legs) == 1 and any(k.kind is Kind.METER and k.fraction >= _AT_THE_END for k in legs[0].fittings)


def _extended(piece: Piece, end: int, row: BranchRow) -> Piece:
    """The port moves to the end of the row's pipe."""
    place, rise_m = piece.places[end], row.run.rise_m or 0.0
    at, places, legs = place.at, piece.places | {end: replace(place, port=None)}, list(piece.legs)
    parts = ((abs(rise_m), (0.0, 0.0, math.copysign(1, rise_m))), (row.length_m - abs(rise_m), (1.0, 0.0, 0.0)))
    for length_m, direction in (part for part in parts if part[0] > _SAME_M):
        start, end = end, min(0, *places) - 1
        leg = Leg(round(length_m, 6), round(length_m * direction[2], 6), at, at, direction, (row.run.source,))
        legs.append(DrawnLeg(start, end, leg, drawn_h=0.0, size=row.run.size, source=row.run.source))
        places[end] = Place(at)
    places[end] = replace(places[end], port=place.port)
    return replace(piece, places=places, legs=tuple(legs))


def apply_branches(piece: Piece, rows: Sequence[BranchRow]) -> tuple[Piece, list[Finding]]:
    """Where the view draws pipe beyond the meter, the row must repeat it."""
    findings = []
    for end, place in list(piece.places.items()):
        own = [row for row in rows if place.port and end != piece.root and _is_of(row, place.port.reference)]
        if not own or not place.port:
            continue
        row, legs = own[0], _since_the_meter(piece, end)
        is_upstairs = row.is_upstairs or any(place.port.reference.own_storeys)
        if len(own) > 1 or legs is None:
            findings.append(error("row-unplaced", row.run.source, run=row.name))
        elif not _ends_at_its_meter(legs):
            drawn_m = sum(leg.leg.length_m for leg in legs)
            if not math.isclose(drawn_m, row.length_m, abs_tol=_SAME_M):
                findings.append(error("row-length", legs[-1].source, run=row.name, listed=row.length_m, length=drawn_m))
        elif row.run.rise_m is None and (is_upstairs or row.run.level_m not in (None, row.length_m)):
            findings.append(error("row-no-rise", row.run.source, run=row.name))
        else:
            piece = _extended(piece, end, row)
    return piece, findings
