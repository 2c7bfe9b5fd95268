"""Sizes written on the pipe, and where along a stretch they change."""

from dataclasses import dataclass, replace

from pipeline.model.findings import Finding, error
from pipeline.model.network import DrawnSize
from pipeline.topology.beside import edge_costs, fraction_along, match_to_edges
from pipeline.topology.captions import Caption, outlines
from pipeline.topology.geometry import locate, near
from pipeline.topology.graph import Edge
from pipeline.topology.labels import Label, boxes
from pipeline.topology.matching import match
from pipeline.topology.parts import Part
from pipeline.topology.scene import Scene
from pipeline.topology.statements import is_bore, lengths_in_metres
from pipeline.topology.symbols import Symbol, hulls
from pipeline.topology.words import all_of

_SIZED_PARTS = ("valve", "filter", "meter", "regulator")


@dataclass
class Sizes:
    on_edges: dict[Edge, list[tuple[float, DrawnSize]]]
    """With the fraction of the edge from `a`."""
    at_reducers: dict[Symbol, tuple[DrawnSize, DrawnSize]]
    """The larger size first."""
    findings: list[Finding]


def _materials(sized: list[Label], labels: list[Label], h: float) -> dict[Label, str]:
    """The material that each size label names, or that a line of its own under or over it does."""
    named = {k: found[0] for k in (labels if sized else ()) if (found := all_of("label_material", k.says.folded))}
    alone = [label for label in named if not label.says.quantity]
    materials = {
        sized[index]: named[alone[found[0][1]]] for index, found in near(boxes(sized), boxes(alone), 1.5 * h).items()
    }
    return materials | {label: named[label] for label in sized if label in named}


def _of_valves(labels: list[Label], part: Part, h: float) -> set[Label]:
    """A valve's own size: its attribute, a leader to it, or a label abreast of it and off the middle of its leg."""
    seats = [seat for seat in part.seats if seat.symbol.kind in _SIZED_PARTS] if labels else []
    own = {label for seat in seats for label in seat.symbol.labels}
    for index, found in near(
        outlines([Caption([k]) for k in labels]), hulls([s.symbol for s in seats]), 1.5 * h
    ).items():
        label, (distance, nearest) = labels[index], found[0]
        edge = part.graph.piece_at(seats[nearest].edge, seats[nearest].at)
        fraction, length = fraction_along(part.graph, edge, label), part.graph.length(edge)
        abreast = abs(fraction * length - locate(seats[nearest].at, *part.graph.ends(edge))[0]) <= h
        if distance == 0 if label.text.pointer else abreast and abs(fraction - 0.5) * length > 3 * h:
            own.add(label)
    return own


def _written(label: Label, material: str | None = None) -> list[DrawnSize]:
    sizes = label.says.sizes
    if not sizes and label.says.length:
        sizes = (DrawnSize(float(label.says.length.number), "diameter"),)
    return [replace(size, source=label.source, material=material) for size in sizes]


def find_sizes(part: Part, scene: Scene) -> Sizes:
    graph, h, in_metres = part.graph, scene.h, lengths_in_metres(scene)
    labels = [k for k in scene.labels if (k.says.sizes or is_bore(k, in_metres)) and not k.foreign]
    single = [label for label in labels if len(label.says.sizes) < 2]
    of_valves, materials = _of_valves(single, part, h), _materials(single, scene.labels, h)
    for label in of_valves:
        label.used.add("size")
    single = [label for label in single if label not in of_valves]
    edges = part.edges() if single else []
    costs = edge_costs(graph, edges, single, h)
    matched, doubtful = match_to_edges(costs, edges, single, 1.5, lambda label: _written(label)[0].value)
    sizes = Sizes({}, {}, [error("size-doubt", label.source, text=label.text.text) for label in doubtful])
    for edge, found in matched.items():
        for label in found:
            label.used.add("size")
            fraction = min(0.99, max(0.01, fraction_along(graph, edge, label)))
            sizes.on_edges.setdefault(edge, []).append((fraction, _written(label, materials.get(label))[0]))
    double = [label for label in labels if len(label.says.sizes) == 2]
    _size_reducers(sizes, double, part, h)
    return sizes


def _size_reducers(sizes: Sizes, labels: list[Label], part: Part, h: float) -> None:
    """Of the reducers by one tee, `2"x1"` goes to the nearest whose leg is written with no other size."""
    seats = [seat for seat in part.seats if seat.symbol.kind == "reducer"] if labels else []
    written = [{size.value for _, size in sizes.on_edges.get(part.graph.piece_at(s.edge, s.at), ())} for s in seats]
    values = [frozenset(size.value for size in label.says.sizes) for label in labels]

    def clashes(label: int, seat: int) -> bool:
        return bool(written[seat]) and not written[seat] & values[label]

    costs = {
        label: {seat: distance / h + 6 * clashes(label, seat) for distance, seat in found}
        for label, found in near(boxes(labels), hulls([seat.symbol for seat in seats]), 5 * h).items()
    }
    chosen, doubtful = match(costs, 0.25, 4.0, values.__getitem__)
    for index, seat in chosen.items():
        label = labels[index]
        label.used.add("size")
        larger, smaller = sorted(_written(label), key=lambda size: -size.value)
        known = sizes.at_reducers.setdefault(seats[seat].symbol, (larger, smaller))
        if index in doubtful or clashes(index, seat) or {size.value for size in known} != values[index]:
            sizes.findings.append(error("size-doubt", label.source, text=label.text.text))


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
            fitted = [position for position, _ in reducers if before <= position <= after]
            changes.append((fitted[0] if fitted else int(after) if int(after) > before else (before + after) / 2, new))
    return changes
