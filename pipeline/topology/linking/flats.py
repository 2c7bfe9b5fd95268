"""Ends that only name a flat or a floor, as `Apto 301` does: the pipe goes on in the view of that flat or floor."""

import re
from collections.abc import Sequence
from dataclasses import replace

from pipeline.model.network import Load
from pipeline.model.quantities import fold
from pipeline.topology.linking.loads import rows_for
from pipeline.topology.linking.system import Piece
from pipeline.topology.tables.load_rows import LoadRow
from pipeline.topology.text.references import Reference, Way, find_flat, find_marks
from pipeline.topology.text.storeys import find_storeys
from pipeline.topology.text.titles import Title
from pipeline.topology.text.words import pattern, says
from pipeline.topology.view.fragment import Appliance, Place, Port


def _as_port(place: Place, rows: Sequence[LoadRow], has_typical: bool, inlets: Sequence[Reference]) -> Place:
    appliance = place.appliance
    if not appliance or appliance.load != Load() or rows_for(appliance, place.name, rows):
        return place
    folded = fold(appliance.name)
    flat = find_flat([re.sub(pattern("page").pattern + r"\.? ?\d.*", "", folded)])
    marks = find_marks([appliance.name])
    shared = frozenset(mark for inlet in inlets if inlet.way is Way.IN for mark in inlet.marks & marks)
    if (shared or (flat and any(inlet.flat == flat for inlet in inlets))) and not says("appliance", folded):
        reference = Reference(Way.OUT, shared, folded=folded, flat=flat)
        return replace(place, appliance=None, port=Port(reference, appliance.source))
    if not has_typical or says("appliance", folded) or not (says("dwelling", folded) or says("storey", folded)):
        return place
    reference = Reference(Way.OUT, to_typical=True, own_storeys=find_storeys(folded), folded=folded, flat=flat)
    return replace(place, appliance=None, port=Port(reference, appliance.source))


def _is_bare(appliance: Appliance, rows: Sequence[LoadRow]) -> bool:
    return (
        appliance.load == Load() and not rows_for(appliance, "", rows) and not says("appliance", fold(appliance.name))
    )


def _with_ends_to_the_typical(piece: Piece, typical: Title, rows: Sequence[LoadRow]) -> Piece:
    """A site plan that has no appliance, and ends that are all alike, or as many as the one typical house is built."""
    named = {vertex: place.appliance for vertex, place in piece.places.items() if place.appliance}
    marked = {v: place.port for v, place in piece.places.items() if place.port and v != piece.root}
    marked = {vertex: port for vertex, port in marked.items() if not port.reference.folded}
    ports = marked | {vertex: Port(Reference(folded=fold(own.name)), own.source) for vertex, own in named.items()}
    are_alike = not named and len({port.reference.marks for port in marked.values()}) == 1 and typical.is_typical
    is_told = typical.count == len(ports) or (
        typical.count is None and (are_alike or says("repeated", fold(typical.text)))
    )
    if not (piece.is_supplied and len(ports) > 1 and is_told and all(_is_bare(own, rows) for own in named.values())):
        return piece
    places = dict(piece.places)
    for vertex, port in ports.items():
        sent = replace(port, reference=replace(port.reference, way=Way.OUT, to_typical=True))
        places[vertex] = replace(places[vertex], appliance=None, port=sent)
    return replace(piece, places=places)


def with_flats_as_ports(pieces: Sequence[Piece], rows: Sequence[LoadRow]) -> list[Piece]:
    """Only where some view is of a typical flat or of a floor; else such an end is a consumer that lacks its load."""
    targets = [p for p in pieces if p.fragment.title.is_typical or (p.inlet and p.fragment.title.storeys)]
    inlets = [piece.inlet.reference for piece in pieces if piece.inlet]
    changed = []
    for piece in pieces:
        has_target = any(target is not piece for target in targets)
        places = {v: _as_port(place, rows, has_target, inlets) for v, place in piece.places.items()}
        changed.append(replace(piece, places=places))
    if len(targets) != 1:
        return changed
    return [_with_ends_to_the_typical(piece, targets[0].fragment.title, rows) for piece in changed]
