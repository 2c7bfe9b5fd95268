"""Collects what labels and dimensions state about lengths along the pipe, still in the numbers as written."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from pipeline.model.findings import Finding, Point, Source, error, warning
from pipeline.topology import reach
from pipeline.topology.geometry import (
    Groups,
    Neighbour,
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
from pipeline.topology.ledger import Claim, Ledger, Purpose, claims
from pipeline.topology.matching import Costs
from pipeline.topology.sheet.labels import Label
from pipeline.topology.text.meaning import Meaning
from pipeline.topology.text.words import name_key
from pipeline.topology.view.measures.beside import edge_costs, fraction_along, is_turned, match_to_edges, without_rivals
from pipeline.topology.view.pipe.graph import Edge
from pipeline.topology.view.pipe.parts import Part
from pipeline.topology.view.pipe.roles import Role
from pipeline.topology.view.scene.dimensions import Span
from pipeline.topology.view.scene.scene import Scene

Station = int | tuple[str, int]
"""A vertex, or a point inside an edge that a dimension ends at."""
_LARGEST_BORE_MM, _SHORTEST_LEG_MM = 160, 65
_MOST_NAMES = 200
_UPRIGHT_DEG = 14.0


class Figure(NamedTuple):
    says: Meaning
    source: Source
    share: float = 1.0
    """Of a figure that is for more than this statement: for a whole curve, or for both sides of a regulator."""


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
    figures: tuple[Figure, ...]
    """To be added up; nearly always one."""
    measured: bool = False
    spare: bool = False
    """A further label on an edge, which must be an overall length."""
    places: tuple[Point, Point] | None = None
    """Of a dimension's two stations."""

    @property
    def first(self) -> Figure:
        return self.figures[0]


@dataclass(frozen=True)
class Statements:
    found: list[Statement] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)


def straight_lines(part: Part, h: float) -> Groups:
    """Edges that continue each other through a vertex."""
    graph, lines = part.graph, Groups()
    for vertex in part.vertices:
        around = list(graph.around[vertex].items())
        for index, (a, first) in enumerate(around):
            for b, second in around[:index]:
                if graph.is_straight(vertex, a, b, reach.TOUCH * h):
                    lines.join(first, second)
    return lines


def _pads_decimals(figures: list[Meaning]) -> bool:
    """Where lengths are written `6,00`, a whole number is something else: a size, an item, or centimetres."""
    bare = [says.bare for says in figures if says.bare]
    padded = sum(re.fullmatch(r"\d+[.,]\d?0", number) is not None for number in bare)
    return padded > 0 and sum(not number.isdigit() for number in bare) >= max(2, len(bare) / 3)


def _is_odd(says: Meaning) -> bool:
    return says.bare is not None and says.bare.isdigit() and int(says.bare) >= 10


def _edges_under(
    span: Span,
    at_start: list[Neighbour],
    at_end: list[Neighbour],
    edges: list[Edge],
    part: Part,
    lines: Groups,
    h: float,
) -> tuple[Edge, Edge] | None:
    """The edges of one straight line that a dimension's two ends stand on."""
    axis = axis_deg(span.start, span.end)
    options = [
        (
            apart_deg(axis, axis_deg(*part.graph.ends(edges[first.other]))) / 10 + (first.distance + last.distance) / h,
            first.other,
            last.other,
        )
        for first in at_start
        for last in at_end
        if lines.find(edges[first.other]) is lines.find(edges[last.other])
    ]
    if not options:
        return None
    _, first_edge, last_edge = min(options)
    return edges[first_edge], edges[last_edge]


def _station(tip: Point, name: int, edge: Edge, part: Part, h: float) -> tuple[Station, Point]:
    graph = part.graph
    at = nearest_on(tip, *graph.ends(edge))
    vertex = min(edge.a, edge.b, key=lambda end: math.dist(graph.points[end], at))
    terminal = part.terminals.get(vertex)
    slack = reach.SLIVER * h + (terminal.symbol.radius if terminal and terminal.symbol else 0.0)
    return (vertex, graph.points[vertex]) if math.dist(graph.points[vertex], at) <= slack else (("tip", name), at)


def from_dimensions(part: Part, scene: Scene, edges: list[Edge]) -> Statements:
    graph, h, out = part.graph, scene.h, Statements()
    spans = [span for span in scene.spans if span.says.measures or span.doubt]
    if not spans:
        return out
    lines = straight_lines(part, h)
    tips = [point for span in spans for point in (span.start, span.end)]
    touching, same = near(as_points(tips), graph.lines(edges), reach.ALONG * h), weld(tips, reach.TOUCH * h)
    padded = _pads_decimals([span.says for span in spans if not span.measured])
    for index, span in enumerate(spans):
        if 2 * index not in touching or 2 * index + 1 not in touching:
            continue
        under = _edges_under(span, touching[2 * index], touching[2 * index + 1], edges, part, lines, h)
        if under and span.doubt:
            out.findings.append(error(span.doubt, span.source, text=span.source.text))
            continue
        askew = under and abs(cross(span.direction, unit(*graph.ends(under[0])))) > 0.1
        if not under or (askew if span.measured else padded and _is_odd(span.says)):
            out.findings.append(warning("quantity-unused", span.source, text=span.source.text))
            continue
        start, start_at = _station(span.start, same[2 * index], under[0], part, h)
        end, end_at = _station(span.end, same[2 * index + 1], under[1], part, h)
        along = locate(end_at, *graph.ends(under[0]))[0] - locate(start_at, *graph.ends(under[0]))[0]
        if start != end:
            drawn = math.dist(span.start, span.end) if span.measured else abs(along)
            figures = (Figure(span.says, span.source),)
            out.found.append(
                Statement(start, end, drawn, under[0], along > 0, figures, span.measured, places=(start_at, end_at))
            )
    return out


def is_bore(label: Label, in_metres: bool) -> bool:
    """`22 mm` among lengths in metres is a size; so small a figure is one among lengths in millimetres too."""
    length = label.says.length
    if length is None or length.factor != 0.001 or not length.number.isdigit():
        return False
    return int(length.number) <= (_LARGEST_BORE_MM if in_metres else _SHORTEST_LEG_MM)


def lengths_in_metres(scene: Scene) -> bool:
    factors = [label.says.length.factor for label in scene.labels if label.says.length and not is_bore(label, True)]
    return sum(factor == 1 for factor in factors) >= len(factors) / 3


def _is_name(label: Label, part: Part, edge: Edge, figured: bool, h: float) -> bool:
    """A whole number on its own, which may number a node or an item."""
    if not label.says.tag or label.pointer or is_turned(label):
        return False
    by_an_end = min(math.dist(label.text.center, end) for end in part.graph.ends(edge)) < reach.LEVEL * h
    return figured or (by_an_end and abs(fraction_along(part.graph, edge, label) - 0.5) > 0.22)


def _is_no_node_number(label: Label, written: Counter[str | None], vertices: int) -> bool:
    """Nodes are numbered once each, and no further than there are corners."""
    number = label.says.bare or ""
    return number.isdigit() and int(number) >= 10 and (written[number] > 1 or int(number) > vertices)


def _are_serial(numbers: list[int]) -> bool:
    """As 10, 20, 30."""
    steps = {after - before for before, after in pairwise(sorted(numbers))}
    return len(steps) == 1 and 0 not in steps


def _without_names(
    costs: Costs, labels: list[Label], edges: list[Edge], part: Part, dimensioned: int, h: float
) -> Costs:
    """Whole numbers are lengths only where lengths are not plainly written another way."""
    beside = [labels[index] for index in costs]
    with_units = sum(bool(label.says.length) for label in beside)
    turned = sum(is_turned(label) for label in beside if label.says.bare) > len(costs) / 3
    figured = with_units + dimensioned > len(edges) / 3
    padded = _pads_decimals([label.says for label in beside])
    written = Counter(label.says.bare for label in beside)
    are_whole = not figured and sum(_is_odd(label.says) for label in beside) > len(edges) / 2
    are_whole = are_whole and not _are_serial(
        [int(number) for number in written.elements() if number and number.isdigit()]
    )
    kept = {}
    for index, options in costs.items():
        label, edge = labels[index], edges[min(options, key=options.__getitem__)]
        is_askew = turned and apart_deg(axis_deg(*part.graph.ends(edge)), 0) > 10
        is_small = (label.says.bare or "").isdigit() and int(label.says.bare or 0) < _MOST_NAMES
        is_odd = (padded and _is_odd(label.says)) or (is_small and with_units >= max(1, 0.6 * len(costs)))
        is_like_the_lengths = are_whole and _is_no_node_number(label, written, len(part.vertices))
        if not is_odd and (is_like_the_lengths or not _is_name(label, part, edge, figured or is_askew, h)):
            kept[index] = options
    return kept


def _in_sequence(part: Part, edge: Edge, labels: list[Label]) -> bool:
    """Several labels on one edge add up if something parts them, or if each is centred on its share."""
    graph = part.graph
    places = sorted(fraction_along(graph, edge, label) for label in labels)
    marks = [*edge.breaks, *(seat.at for seat in part.seats if graph.piece_at(seat.edge, seat.at) is edge)]
    cuts = [locate(mark, *graph.ends(edge))[0] / graph.length(edge) for mark in marks]
    reached = 0.0
    for place in places:
        reached = 2 * place - reached
    parted = all(any(a < cut < b for cut in cuts) for a, b in pairwise(places))
    apart = all(b - a > 0.1 for a, b in pairwise(places))
    middles = [(a + b) / 2 for a, b in pairwise(sorted([0.0, *cuts, 1.0]))] if parted else []
    centred = len(places) == 2 and any(
        abs(place - 0.5) < min([0.03, *(abs(place - middle) for middle in middles)]) for place in places
    )
    return apart and not centred and (parted or abs(reached - 1) < 0.1)


def regulator_sides(part: Part, h: float) -> dict[int, list[Edge]]:
    """The two edges of each regulator that sits in a straight leg."""
    sides = {}
    for terminal in part.having(Role.REGULATOR):
        around = part.graph.around[terminal.vertex]
        if len(around) == 2 and part.graph.is_straight(terminal.vertex, min(around), max(around), reach.TOUCH * h):
            sides[terminal.vertex] = list(around.values())
    return sides


def astride(label: Label, edge: Edge, part: Part, sides: dict[int, list[Edge]], h: float) -> list[Edge]:
    """Both sides of the regulator that a label is written across; else only its edge."""
    for vertex in (edge.a, edge.b):
        along = locate(label.anchor, part.graph.points[vertex], part.graph.points[edge.other(vertex)])[0]
        if vertex in sides and abs(along) <= reach.ALONG * h and abs(along) < 0.3 * part.graph.length(edge):
            return sides[vertex]
    return [edge]


def _shares(label: Label, both: list[Edge], others: dict[Edge, list[Label]], part: Part) -> dict[Edge, float]:
    """A label across a regulator covers a side that has no other label, and as much of the other as centres it."""
    lengths = {edge: part.graph.length(edge) for edge in both}
    bare = [edge for edge in both if not others.get(edge)]
    if len(bare) == 1:
        along = fraction_along(part.graph, bare[0], label) * lengths[bare[0]]
        from_far_end = (
            along
            if bare[0].b in (both[0].a, both[0].b) and bare[0].b in (both[1].a, both[1].b)
            else lengths[bare[0]] - along
        )
        covered = min(1.0, lengths[bare[0]] / (2 * from_far_end))
        return {edge: covered if edge in bare else 1 - covered for edge in both}
    return {edge: length / sum(lengths.values()) for edge, length in lengths.items()}


def _length_labels(part: Part, scene: Scene, ledger: Ledger) -> list[Label]:
    in_metres, names = lengths_in_metres(scene), scene.context.names
    labels = [k for k in ledger.open(scene.labels) if k.says.measures and not (k.enclosure or k.foreign)]
    labels = [k for k in labels if k.text.role == "text" and not is_bore(k, in_metres)]
    labels = [k for k in labels if not (k.says.tag and name_key(k.text.text) in names.nodes | names.runs)]
    return [label for label in labels if not (label.says.rise or label.says.is_upright) or part.view.shows_heights]


def _uprights_on_verticals(costs: Costs, labels: list[Label], edges: list[Edge], part: Part) -> Costs:
    def fits(label: Label, edge: Edge) -> bool:
        return not label.says.is_upright or apart_deg(axis_deg(*part.graph.ends(edge)), 90) <= _UPRIGHT_DEG

    kept = {i: {k: cost for k, cost in own.items() if fits(labels[i], edges[k])} for i, own in costs.items()}
    return {index: options for index, options in kept.items() if options}


def _statements(edge: Edge, labels: Sequence[Label], extra: Sequence[Figure], part: Part) -> list[Statement]:
    graph, chords = part.graph, part.graph.curve_of(edge)
    adds_up = len(labels) < 2 or _in_sequence(part, edge, list(labels))
    whole, found = sum(map(graph.length, chords)), []
    for group in [labels] if adds_up else [[label] for label in labels]:
        for chord in chords:
            figures = (*(Figure(k.says, k.source, graph.length(chord) / whole) for k in group), *extra)
            found.append(Statement(chord.a, chord.b, graph.length(chord), chord, True, figures, spare=not adds_up))
    return found


def from_labels(part: Part, scene: Scene, ledger: Ledger, edges: list[Edge], dimensioned: int) -> Statements:
    h, labels, sides = scene.h, _length_labels(part, scene, ledger), regulator_sides(part, scene.h)
    costs = _without_names(edge_costs(part.graph, edges, labels, h), labels, edges, part, dimensioned, h)
    costs = _uprights_on_verticals(costs, labels, edges, part)
    if sides:
        costs = without_rivals(costs, edges, lambda index, edge: astride(labels[index], edge, part, sides, h))
    matched, doubtful = match_to_edges(costs, edges, labels, 2.5, lambda label: label.says.folded)
    across = {
        k: both for edge, own in matched.items() for k in own if len(both := astride(k, edge, part, sides, h)) > 1
    }
    plain = {edge: [label for label in own if label not in across] for edge, own in matched.items()}
    out = Statements(findings=[error("length-doubt", label.source, text=label.text.text) for label in doubtful])
    extra: dict[Edge, list[Figure]] = {}
    for label, both in across.items():
        if all(plain.get(edge) for edge in both):  # the overall length of both sides
            ends = [vertex for edge in both for vertex in (edge.a, edge.b) if sides.get(vertex) is not both]
            drawn, figures = sum(map(part.graph.length, both)), (Figure(label.says, label.source),)
            out.found.append(Statement(ends[0], ends[1], drawn, both[0], ends[0] == both[0].a, figures))
            continue
        for edge, share in _shares(label, both, plain, part).items():
            extra.setdefault(edge, []).append(Figure(label.says, label.source, share))
    for edge in {**plain, **extra}:
        if plain.get(edge) or edge in extra:
            out.found.extend(_statements(edge, plain.get(edge, ()), extra.get(edge, ()), part))
    out.claims.extend(claims((label for own in matched.values() for label in own), Purpose.LENGTH))
    return out
