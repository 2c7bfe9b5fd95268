"""Collects what labels and dimensions state about lengths along the pipe, still in the numbers as written."""

import math
import re
from dataclasses import dataclass

from pipeline.model.findings import Finding, Source, error, warning
from pipeline.topology.beside import edge_costs, fraction_along, match_to_edges
from pipeline.topology.geometry import (
    Groups,
    apart_deg,
    as_points,
    axis_deg,
    cross,
    locate,
    near,
    nearest_on,
    unit,
    weld,
)
from pipeline.topology.graph import Edge
from pipeline.topology.labels import Label
from pipeline.topology.meaning import Meaning
from pipeline.topology.parts import Part
from pipeline.topology.scene import Scene

Station = int | tuple[str, int]
"""A vertex, or a point inside an edge that a dimension ends at."""


@dataclass(frozen=True, slots=True)
class Statement:
    """`start` and `end` lie on one straight line, `drawn` apart on the sheet."""

    start: Station
    end: Station
    drawn: float
    edge: Edge
    """One edge of that line."""
    forward: bool
    """From `start` to `end` is the direction from `edge.a` to `edge.b`."""
    parts: tuple[tuple[Meaning, Source], ...]
    """Figures to add up; nearly always one."""
    measured: bool = False
    spare: bool = False
    """A further label on an edge, which must be an overall length."""
    share: float = 1.0
    """Of the figures, where they are for a whole curve."""


def straight_lines(part: Part, h: float) -> Groups:
    """Edges that continue each other through a vertex."""
    graph, lines = part.graph, Groups()
    for vertex in part.vertices:
        around = list(graph.around[vertex].items())
        for index, (a, first) in enumerate(around):
            for b, second in around[:index]:
                if graph.is_straight(vertex, a, b, 0.35 * h):
                    lines.join(first, second)
    return lines


def _pads_decimals(figures: list[Meaning]) -> bool:
    """Where lengths are written `6,00`, a whole number is something else: a size, an item, or centimetres."""
    bare = [says.bare for says in figures if says.bare]
    padded = sum(re.fullmatch(r"\d+[.,]\d?0", number) is not None for number in bare)
    return padded > 0 and sum(not number.isdigit() for number in bare) >= max(2, len(bare) / 3)


def _is_odd(says: Meaning) -> bool:
    return says.bare is not None and says.bare.isdigit() and int(says.bare) >= 10


def from_dimensions(part: Part, scene: Scene, edges: list[Edge]) -> tuple[list[Statement], list[Finding]]:
    graph, h = part.graph, scene.h
    spans = [span for span in scene.spans if span.says.measures or span.doubt]
    if not spans:
        return [], []
    lines = straight_lines(part, h)
    tips = [point for span in spans for point in (span.start, span.end)]
    touching, same = near(as_points(tips), graph.lines(edges), 1.3 * h), weld(tips, 0.3 * h)
    statements, findings, padded = [], [], _pads_decimals([span.says for span in spans if not span.measured])
    for index, span in enumerate(spans):
        if 2 * index not in touching or 2 * index + 1 not in touching:
            continue
        options = [
            (apart_deg(axis_deg(span.start, span.end), axis_deg(*graph.ends(edges[i]))) / 10 + (d + e) / h, i, j)
            for d, i in touching[2 * index]
            for e, j in touching[2 * index + 1]
            if lines.find(edges[i]) is lines.find(edges[j])
        ]
        _, first, second = min(options, default=(0.0, -1, -1))
        askew = first >= 0 and abs(cross(span.direction, unit(*graph.ends(edges[first])))) > 0.1
        if first >= 0 and span.doubt:
            findings.append(error(span.doubt, span.source, text=span.source.text))
            continue
        if first < 0 or (askew if span.measured else padded and _is_odd(span.says)):
            findings.append(warning("quantity-unused", span.source, text=span.source.text))
            continue
        stations: list[Station] = []
        places = []
        for tip, edge in ((2 * index, edges[first]), (2 * index + 1, edges[second])):
            at = nearest_on(tips[tip], *graph.ends(edge))
            vertex = min(edge.a, edge.b, key=lambda v: math.dist(graph.points[v], at))
            terminal = part.terminals.get(vertex)
            slack = 0.8 * h + (terminal.symbol.radius if terminal and terminal.symbol else 0.0)
            snapped = math.dist(graph.points[vertex], at) <= slack
            stations.append(vertex if snapped else ("tip", same[tip]))
            places.append(graph.points[vertex] if snapped else at)
        if stations[0] != stations[1]:
            along = [locate(place, *graph.ends(edges[first]))[0] for place in places]
            drawn = math.dist(span.start, span.end) if span.measured else abs(along[1] - along[0])
            figure = ((span.says, span.source),)
            statements.append(
                Statement(stations[0], stations[1], drawn, edges[first], along[1] > along[0], figure, span.measured)
            )
    return statements, findings


def is_bore(label: Label, in_metres: bool) -> bool:
    """`22 mm` among lengths in metres is a size; so small a figure is one among lengths in millimetres too."""
    length = label.says.length
    return (
        length is not None
        and length.factor == 0.001
        and length.number.isdigit()
        and int(length.number) <= (160 if in_metres else 65)
    )


def lengths_in_metres(scene: Scene) -> bool:
    factors = [label.says.length.factor for label in scene.labels if label.says.length and not is_bore(label, True)]
    return sum(factor == 1 for factor in factors) >= len(factors) / 3


def _is_name(label: Label, part: Part, edge: Edge, figured: bool, h: float) -> bool:
    """A whole number on its own, which may number a node or an item."""
    if not label.says.tag or label.text.pointer:
        return False
    if abs(label.text.rotation_deg) > 3:
        return False
    by_an_end = min(math.dist(label.text.center, end) for end in part.graph.ends(edge)) < 3.5 * h
    return figured or (by_an_end and abs(fraction_along(part.graph, edge, label) - 0.5) > 0.22)


def _in_sequence(part: Part, edge: Edge, labels: list[Label]) -> bool:
    """Several labels on one edge add up if something parts them, or if each is centred on its share."""
    graph = part.graph
    places = sorted(fraction_along(graph, edge, label) for label in labels)
    marks = [*edge.breaks, *(seat.at for seat in part.seats if graph.piece_at(seat.edge, seat.at) is edge)]
    cuts = [locate(mark, *graph.ends(edge))[0] / graph.length(edge) for mark in marks]
    reached = 0.0
    for place in places:
        reached = 2 * place - reached
    parted = all(any(a < cut < b for cut in cuts) for a, b in zip(places, places[1:], strict=False))
    apart = all(b - a > 0.1 for a, b in zip(places, places[1:], strict=False))
    centred = any(abs(place - 0.5) < 0.03 for place in places) and len(places) == 2
    return apart and not centred and (parted or abs(reached - 1) < 0.1)


def from_labels(part: Part, scene: Scene, edges: list[Edge], dimensioned: int) -> tuple[list[Statement], list[Finding]]:
    graph, h, in_metres = part.graph, scene.h, lengths_in_metres(scene)
    labels = [k for k in scene.labels if k.says.measures and not (k.used or k.enclosure or k.foreign)]
    labels = [k for k in labels if k.text.role == "text" and not is_bore(k, in_metres)]
    labels = [k for k in labels if not k.says.rise or part.view in ("isometric", "oblique")]
    costs = edge_costs(graph, edges, labels, h)
    certain = [labels[index] for index in costs if not labels[index].says.tag]
    # Whole numbers are lengths only where lengths are not plainly written another way.
    turned = sum(abs(labels[i].text.rotation_deg) > 3 for i in costs if labels[i].says.bare) > len(costs) / 3
    figured = sum(bool(label.says.length) for label in certain) + dimensioned > len(edges) / 3
    padded = _pads_decimals([labels[index].says for index in costs])
    with_units = sum(bool(label.says.length) for label in certain) >= max(1, 0.6 * len(costs))
    for index, options in list(costs.items()):
        edge = edges[min(options, key=options.__getitem__)]
        skew = turned and apart_deg(axis_deg(*graph.ends(edge)), 0) > 10
        bare = labels[index].says.bare or ""
        odd = (padded and _is_odd(labels[index].says)) or (with_units and bare.isdigit() and int(bare) < 200)
        if odd or _is_name(labels[index], part, edge, figured or skew, h):
            del costs[index]
    matched, doubtful = match_to_edges(costs, edges, labels, 2.5, lambda label: label.says.folded)
    statements = []
    for edge, found in matched.items():
        for label in found:
            label.used.add("length")
        groups = [found]
        if len(found) > 1 and not _in_sequence(part, edge, found):
            groups = [[label] for label in found]
        for group in groups:
            figures = tuple((label.says, label.source) for label in group)
            chords, spare = graph.curve_of(edge), len(groups) > 1
            whole = sum(map(graph.length, chords))
            statements += [
                Statement(e.a, e.b, graph.length(e), e, True, figures, spare=spare, share=graph.length(e) / whole)
                for e in chords
            ]
    return statements, [error("length-doubt", label.source, text=label.text.text) for label in doubtful]
