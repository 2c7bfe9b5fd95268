"""Sizes written on the pipe, and where along a stretch they change."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pipeline.model.findings import Finding, error
from pipeline.model.network import DrawnSize
from pipeline.topology import reach
from pipeline.topology.geometry import as_points, between, locate, near, nearest
from pipeline.topology.ledger import Claim, Purpose, claims
from pipeline.topology.matching import match
from pipeline.topology.sheet.labels import Label, boxes
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.words import all_of
from pipeline.topology.view.measures.beside import edge_costs, fraction_along, match_to_edges, without_rivals
from pipeline.topology.view.measures.statements import astride, is_bore, lengths_in_metres, regulator_sides
from pipeline.topology.view.pipe.graph import Edge
from pipeline.topology.view.pipe.parts import Part
from pipeline.topology.view.pipe.roles import Role
from pipeline.topology.view.scene.captions import spoken_from
from pipeline.topology.view.scene.scene import Scene
from pipeline.topology.view.scene.symbols import Symbol, hulls

_SIZED_PARTS = (Kind.VALVE, Kind.FILTER, Kind.METER, Kind.REGULATOR)


_CLASH = 6.0
"""The cost of a reducer whose leg is written with neither of the label's sizes."""


@dataclass(frozen=True)
class Sizes:
    on_edges: dict[Edge, list[tuple[float, DrawnSize]]] = field(default_factory=dict)
    """With the fraction of the edge from `a`."""
    at_reducers: dict[Symbol, tuple[DrawnSize, DrawnSize]] = field(default_factory=dict)
    """The larger size first."""
    findings: list[Finding] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)


def _material(folded: str) -> str | None:
    """Of `PE 32 / Cu`, a pipe and what it changes to, the one that has the size."""
    own, _, onward = folded.partition(" / ")
    found = all_of("label_material", own if re.search(r"\d", own) else onward) or all_of("label_material", folded)
    return found[0] if found else None


def _materials(sized: list[Label], labels: Sequence[Label], h: float) -> dict[Label, str]:
    """The material that each size label names, or that a line of its own under or over it does."""
    named = {label: found for label in (labels if sized else ()) if (found := _material(label.says.folded))}
    alone = [label for label in named if not label.says.quantity]
    beside = nearest(boxes(sized), boxes(alone), reach.ALONG * h)
    materials = {sized[index]: named[alone[found.other]] for index, found in beside.items()}
    return materials | {label: named[label] for label in sized if label in named}


def _of_valves(labels: list[Label], part: Part, h: float) -> set[Label]:
    """A valve's own size: its attribute, a leader to it, or a label abreast of it and off the middle of its leg."""
    seats = [seat for seat in part.seats if seat.symbol.kind in _SIZED_PARTS] if labels else []
    own = {label for seat in seats for label in seat.symbol.labels}
    for index, found in nearest(spoken_from(labels), hulls([seat.symbol for seat in seats]), reach.ALONG * h).items():
        label, seat = labels[index], seats[found.other]
        edge = part.graph.piece_at(seat.edge, seat.at)
        fraction, length = fraction_along(part.graph, edge, label), part.graph.length(edge)
        abreast = abs(fraction * length - locate(seat.at, *part.graph.ends(edge))[0]) <= reach.ABREAST * h
        is_off_middle = abs(fraction - 0.5) * length > reach.BESIDE * h
        if found.distance == 0 if label.pointer else abreast and is_off_middle and not label.says.measures:
            own.add(label)
    return own


def _written(label: Label, material: str | None = None) -> list[DrawnSize]:
    sizes = label.says.sizes
    if not sizes and label.says.length:
        sizes = (DrawnSize(float(label.says.length.number), "diameter"),)
    return [replace(size, source=label.source, material=material) for size in sizes]


def _size_by_dimensions(sizes: Sizes, part: Part, scene: Scene) -> None:
    """`L=<> m Cu 26x28`: the size is that of the leg that the dimension measures."""
    spans = [span for span in scene.spans if len(span.says.sizes) == 1 and span.is_whole]
    edges = part.edges() if spans else []
    middles = as_points([between(span.start, span.end) for span in spans])
    for index, found in nearest(middles, part.graph.lines(edges), reach.ALONG * scene.h).items():
        span = spans[index]
        material = _material(span.says.folded)
        size = replace(span.says.sizes[0], source=span.source, material=material)
        sizes.on_edges.setdefault(edges[found.other], []).append((0.5, size))


def find_sizes(part: Part, scene: Scene) -> Sizes:
    graph, h, in_metres, sizes = part.graph, scene.h, lengths_in_metres(scene), Sizes()
    labels = [k for k in scene.labels if (k.says.sizes or is_bore(k, in_metres)) and not k.foreign]
    of_ports = {label for port in part.having(Role.PORT) for caption in port.captions for label in caption.lines}
    single = [label for label in labels if len(label.says.sizes) < 2 and label not in of_ports]
    of_valves, materials = _of_valves(single, part, h), _materials(single, scene.labels, h)
    single = [label for label in single if label not in of_valves]
    edges = part.edges() if single else []
    regulators = regulator_sides(part, h)
    costs = edge_costs(graph, edges, single, h)
    costs = (
        without_rivals(costs, edges, lambda i, edge: astride(single[i], edge, part, regulators, h))
        if regulators
        else costs
    )
    matched, doubtful = match_to_edges(costs, edges, single, 1.5, lambda label: _written(label)[0].value)
    sizes.findings.extend(error("size-doubt", label.source, text=label.text.text) for label in doubtful)
    sizes.claims.extend(
        claims(
            [*of_valves, *of_ports.intersection(labels), *(label for own in matched.values() for label in own)],
            Purpose.SIZE,
        )
    )
    for edge, own in matched.items():
        for label in own:
            for covered in astride(label, edge, part, regulators, h):
                fraction = min(0.99, max(0.01, fraction_along(graph, covered, label)))
                sizes.on_edges.setdefault(covered, []).append((fraction, _written(label, materials.get(label))[0]))
    _size_by_dimensions(sizes, part, scene)
    _size_reducers(sizes, [label for label in labels if len(label.says.sizes) == 2], part, h)
    return sizes


def _size_reducers(sizes: Sizes, labels: list[Label], part: Part, h: float) -> None:
    """Of the reducers by one tee, `2"x1"` goes to the nearest whose leg is written with no other size."""
    seats = [seat for seat in part.seats if seat.symbol.kind is Kind.REDUCER] if labels else []
    written = [{size.value for _, size in sizes.on_edges.get(part.graph.piece_at(s.edge, s.at), ())} for s in seats]
    values = [frozenset(size.value for size in label.says.sizes) for label in labels]

    def clashes(label: int, seat: int) -> bool:
        return bool(written[seat]) and not written[seat] & values[label]

    costs = {
        label: {seat: distance / h + _CLASH * clashes(label, seat) for distance, seat in found}
        for label, found in near(boxes(labels), hulls([seat.symbol for seat in seats]), reach.NAME * h).items()
    }
    chosen, doubtful = match(costs, 0.25, 4.0, values.__getitem__)
    for index, seat in chosen.items():
        label = labels[index]
        sizes.claims.extend(claims([label], Purpose.SIZE))
        larger, smaller = sorted(_written(label), key=lambda size: -size.value)
        known = sizes.at_reducers.setdefault(seats[seat].symbol, (larger, smaller))
        if index in doubtful or clashes(index, seat) or {size.value for size in known} != values[index]:
            sizes.findings.append(error("size-doubt", label.source, text=label.text.text))


def _at_a_corner(position: float) -> float:
    return round(position) if abs(position - round(position)) < 0.01 else position


def size_changes(
    written: list[tuple[float, DrawnSize]], reducers: list[tuple[float, tuple[DrawnSize, DrawnSize] | None]]
) -> list[tuple[float, DrawnSize]]:
    """Where each size of a stretch begins. A position is a leg's number plus the fraction of that leg.

    A size changes at the reducer between two labels, else at the last corner between them, else half way.
    """
    written = list(written)
    for position, pair in reducers:
        if pair:
            written.append((position + 1e-6, pair[1]))
            written += [(position - 1e-6, pair[0])] if position > 0.35 else []  # not the reducer at a tee's outlet
    written.sort(key=lambda item: item[0])
    changes = [(0.0, size) for _, size in written[:1]]
    for (before, old), (after, new) in zip(written, written[1:], strict=False):
        if (new.value, new.wall_mm or old.wall_mm) != (old.value, old.wall_mm or new.wall_mm):
            fitted = [_at_a_corner(position) for position, _ in reducers if before <= position <= after]
            changes.append((fitted[0] if fitted else int(after) if int(after) > before else (before + after) / 2, new))
    return changes
