"""The length and the direction in space of every edge."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from pipeline.model.findings import Finding, error, warning
from pipeline.topology import reach
from pipeline.topology.geometry import as_points, locate, near, nearest
from pipeline.topology.ledger import Claim, Ledger
from pipeline.topology.sheet.labels import boxes
from pipeline.topology.text.kinds import Kind, Projection
from pipeline.topology.view.measures.chains import Labelled, share_at_regulators, solve_chains
from pipeline.topology.view.measures.figures import evaluate
from pipeline.topology.view.measures.measure import Measure
from pipeline.topology.view.measures.scale import Scale, agrees
from pipeline.topology.view.measures.statements import from_dimensions, from_labels
from pipeline.topology.view.measures.verticals import from_levels
from pipeline.topology.view.pipe.graph import Edge
from pipeline.topology.view.pipe.parts import Part
from pipeline.topology.view.pipe.projection import direction_in_space
from pipeline.topology.view.pipe.space import LEAN, slanted
from pipeline.topology.view.scene.scene import Scene

_TO_A_METER_M = 2.0


@dataclass(frozen=True)
class Lengths:
    measures: dict[Edge, Measure]
    scale: Scale
    findings: list[Finding]
    claims: list[Claim]
    levels_m: dict[int, float]


def _drawn(part: Part, edge: Edge, h: float) -> Measure:
    graph = part.graph
    if graph.z:
        start, end = ((*slanted(graph.points[v], graph.z[v], -LEAN), graph.z[v]) for v in (edge.a, edge.b))
        size = math.dist(start, end)
        x, y, z = ((b - a) / size for a, b in zip(start, end, strict=True))
        return Measure((x, y, z), size)
    direction, stretch = direction_in_space(part.view, *graph.ends(edge), h) or (None, 1.0)
    return Measure(direction, graph.length(edge) / stretch)


def _saved_by_bends(part: Part, scene: Scene, unit_m: float) -> dict[int, float]:
    """By corner, what each of its two legs is shorter for being bent."""
    bends = [bend for bend in scene.bends if bend.saved_m(unit_m)]
    corners = [vertex for vertex in part.vertices if bends and part.graph.degree(vertex) == 2]
    found = nearest(part.graph.dots(corners), as_points([bend.corner for bend in bends]), reach.TOUCH * scene.h)
    return {corners[index]: bends[bend.other].saved_m(unit_m) / 2 for index, bend in found.items()}


def _labelled_spans(edge: Edge, measure: Measure, part: Part) -> float:
    """The share of an edge that lies between the fittings around its labels."""
    graph, ends = part.graph, part.graph.ends(edge)
    seats = [seat for seat in part.seats if seat.symbol.kind and graph.piece_at(seat.edge, seat.at) is edge]
    cuts = sorted([0.0, *(locate(seat.at, *ends)[0] for seat in seats), graph.length(edge)])
    places = [locate(source.at, *ends)[0] for source in measure.sources if source.at]
    return sum(b - a for a, b in pairwise(cuts) if any(a <= place < b for place in places)) / graph.length(edge)


def _labelled_up_to_a_meter(measures: dict[Edge, Measure], part: Part, h: float) -> list[Edge]:
    """Risers from a meter bank whose one label stands on the short piece before the meter."""
    metered = {part.graph.piece_at(seat.edge, seat.at) for seat in part.seats if seat.symbol.kind is Kind.METER}
    labelled = [e for e in metered if e in measures and measures[e].is_vertical and measures[e].length_m is not None]
    long = [edge for edge in labelled if part.graph.length(edge) > reach.NEIGHBOURHOOD * h]
    return [
        e for e in long if (measures[e].length_m or 0) <= _TO_A_METER_M and _labelled_spans(e, measures[e], part) < 0.4
    ]


def _to_scale(
    measures: dict[Edge, Measure], part: Part, scene: Scene, unit_m: float, broken: set[Edge]
) -> tuple[dict[Edge, Measure], list[Finding]]:
    """Measures the edges that have no label, and holds the labels of the others against the drawing."""
    graph, saved_m, scaled, findings = part.graph, _saved_by_bends(part, scene, unit_m), {}, []
    for edge, measure in measures.items():
        if edge in broken:
            continue
        if measure.length_m is None:
            length_m = measure.drawn * unit_m - saved_m.get(edge.a, 0.0) - saved_m.get(edge.b, 0.0)
            length_m = round(length_m, 6 if graph.is_curved(edge) else 3)
            scaled[edge] = replace(measure, length_m=length_m, scaled=True, sources=(graph.source(edge),))
        elif not agrees(measure.length_m, measure.drawn, unit_m, scene.h):
            label, share = measure.sources[0], _labelled_spans(edge, measure, part)
            has_room_for_a_label = (1 - share) * measure.drawn > reach.BESIDE * scene.h  # else it is only drawn longer
            if share and has_room_for_a_label and agrees(measure.length_m, share * measure.drawn, unit_m, scene.h):
                length_m = round(measure.length_m + (1 - share) * measure.drawn * unit_m, 3)
                scaled[edge] = replace(measure, length_m=length_m, scaled=True)
            else:
                findings.append(warning("off-scale", label, text=label.text, drawn=measure.drawn * unit_m))
    return scaled, findings


def _slopes(measures: dict[Edge, Measure], part: Part, scene: Scene) -> list[Finding]:
    """A leg at 60° on an isometric may climb at 45°, or be level and turned on plan. A note tells them apart."""
    graph = part.graph
    findings = [error("slope-unknown", graph.source(e)) for e, measure in measures.items() if measure.direction is None]
    oblique = [e for e, m in measures.items() if m.is_oblique and not m.levelled and part.view is Projection.ISOMETRIC]
    notes = [k for k in scene.labels if oblique and (k.says.rise or re.search(r"(?<![\d.,])45 ?o", k.says.folded))]
    noted = near(graph.lines(oblique), boxes(notes), reach.FIGURE * scene.h)
    return findings + [error("slope-doubt", graph.source(edge)) for n, edge in enumerate(oblique) if n not in noted]


def _cut_at_reducers(part: Part, scene: Scene, ledger: Ledger, kept_whole: set[Edge]) -> None:
    """A leg with a length on each side of its reducer is two legs, whatever shares of it are drawn."""
    graph, seats = part.graph, [seat for seat in part.seats if seat.symbol.kind is Kind.REDUCER]
    statements = from_labels(part, scene, ledger, part.edges(), 0).found if seats else []
    in_sequence = {k.edge: k.figures for k in statements if len(k.figures) > 1 and k.edge not in kept_whole}
    for seat, edge in [(seat, graph.piece_at(seat.edge, seat.at)) for seat in seats if in_sequence]:
        ends = graph.ends(edge)
        places = [locate(figure.source.at, *ends)[0] for figure in in_sequence.get(edge, ()) if figure.source.at]
        if places and min(places) < locate(seat.at, *ends)[0] < max(places):
            part.vertex_at(seat.edge, seat.at, reach.SLIVER * scene.h)


def measure_edges(part: Part, scene: Scene, ledger: Ledger, of_breaks: Mapping[Edge, Labelled | None]) -> Lengths:
    """`of_breaks` are the risers that leave storeys out, each with the length that its note gives."""
    _cut_at_reducers(part, scene, ledger, set(of_breaks))
    graph, edges, h = part.graph, part.edges(), scene.h
    measures = {edge: _drawn(part, edge, h) for edge in edges}
    dimensions = from_dimensions(part, scene, edges)
    labels = from_labels(part, scene, ledger, edges, len(dimensions.found))
    foreshortening = {edge: measure.drawn / graph.length(edge) for edge, measure in measures.items()}
    figures = evaluate(dimensions.found + labels.found, foreshortening, part, scene)
    scale = figures.scale
    values, shared = share_at_regulators(figures.values, part, scale.unit_m, h)
    solved = solve_chains(values, part, edges, h)
    findings = dimensions.findings + labels.findings + figures.findings + shared + solved.findings
    for edge, noted in of_breaks.items():
        if noted and abs(solved.lengths.setdefault(edge, noted).metres - noted.metres) > 0.011:
            source = noted.sources[0]
            findings.append(error("lengths-disagree", source, text=source.text, length=solved.lengths[edge].metres))
    measures |= {e: replace(measures[e], length_m=own.metres, sources=own.sources) for e, own in solved.lengths.items()}
    levelled = from_levels(measures, part, scene, ledger.adding(labels.claims))
    for edge in _labelled_up_to_a_meter(measures, part, h) if not scale.unit_m else ():
        measures[edge] = replace(measures[edge], length_m=None)
    measures |= levelled.measures
    broken = {
        *of_breaks,
        *(
            graph.piece_at(s.edge, s.at)
            for s in part.seats
            if s.symbol.kind is Kind.BREAK and graph.degree(s.edge.a) > 1 and graph.degree(s.edge.b) > 1
        ),
    }
    scaled, off_scale = _to_scale(measures, part, scene, scale.unit_m, broken) if scale.unit_m else ({}, [])
    measures |= scaled
    findings += levelled.findings + off_scale + _slopes(measures, part, scene)
    asked = figures.asked
    if scaled and scale.guessed:
        findings.append(warning("unit-assumed", graph.source(edges[0]), metres=scale.unit_m))
    if scale.disputed and any(measure.length_m is None for measure in measures.values()):
        findings.append(error("unit-disputed", graph.source(edges[0])))
        asked = set(edges)
    measures |= {edge: replace(measures[edge], is_asked=True) for edge in asked}
    return Lengths(measures, scale, findings, labels.claims + levelled.claims, levelled.levels_m)
