"""The verticals of an isometric or a riser diagram that level marks and floor lines give."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from pipeline.model.findings import Finding, Source, error
from pipeline.topology import reach
from pipeline.topology.geometry import Groups, as_points, near, nearest, unit
from pipeline.topology.ledger import Claim, Ledger, Purpose, claims
from pipeline.topology.sheet.labels import Label, boxes
from pipeline.topology.text.kinds import Projection
from pipeline.topology.text.levels import Datum
from pipeline.topology.view.measures.levels import LevelMark, level_mark, loose_marks, marks_in_captions
from pipeline.topology.view.measures.measure import Measure
from pipeline.topology.view.pipe.floor_lines import FloorLine, find_floor_lines, floor_at
from pipeline.topology.view.pipe.graph import Edge
from pipeline.topology.view.pipe.parts import Part
from pipeline.topology.view.pipe.roles import Role
from pipeline.topology.view.scene.scene import Scene
from pipeline.topology.view.scene.segments import lines_of

_SAME_LEVEL_M = 0.05


class _Known(NamedTuple):
    metres: float
    source: Source


@dataclass(frozen=True)
class Levelled:
    measures: dict[Edge, Measure] = field(default_factory=dict)
    levels_m: dict[int, float] = field(default_factory=dict)
    """Of vertices, on the site's datum."""
    findings: list[Finding] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)


def _vertex_of(mark: LevelMark, measures: dict[Edge, Measure]) -> int | None:
    """A mark beside a vertical is of no end of it, unless it says `sobe p/` or `desce p/`."""
    place, rise = mark.place, mark.label.says.rise
    if not isinstance(place, Edge):
        return place
    slope = measures[place].slope
    if slope and rise:
        return place.b if slope * rise > 0 else place.a
    return place.a if slope == 0 else None


def _spread(heights: dict[int, _Known], measures: dict[Edge, Measure], part: Part, strictly: bool) -> list[Finding]:
    """Carries the heights along every edge whose rise is known."""
    findings, waiting, seen = [], list(heights), set[Edge]()
    while waiting:
        vertex = waiting.pop()
        for other, edge in part.graph.around[vertex].items():
            measure = measures[edge]
            if (
                edge in seen
                or measure.slope is None
                or measure.is_oblique
                or (measure.slope and measure.length_m is None)
            ):
                continue
            seen.add(edge)
            rise = measure.slope * (measure.length_m or 0.0) * (1 if vertex == edge.a else -1)
            reached = _Known(heights[vertex].metres + rise, heights[vertex].source)
            if other not in heights:
                heights[other] = reached
                waiting.append(other)
            elif strictly and abs(heights[other].metres - reached.metres) > _SAME_LEVEL_M:
                source = heights[other].source
                findings.append(
                    error(
                        "level-disagrees", source, text=source.text, rise=reached.metres - heights[other].metres + rise
                    )
                )
    return findings


def _between(measure: Measure, low: _Known, high: _Known, plan_direction: tuple[float, float]) -> Measure | None:
    """The measure of an edge whose ends have these heights; None if it cannot have them."""
    rise, slope = high.metres - low.metres, measure.slope
    if (slope is None or measure.is_oblique) and measure.length_m and abs(rise) <= measure.length_m:
        across, (x, y) = math.sqrt(1 - (rise / measure.length_m) ** 2), plan_direction
        return replace(measure, direction=(x * across, y * across, rise / measure.length_m), levelled=True)
    if slope and measure.length_m is None and rise * slope > 0:
        return replace(measure, length_m=round(rise / slope, 6), sources=(low.source, high.source), levelled=True)
    return None


def _by_marks(marks: list[LevelMark], measures: dict[Edge, Measure], part: Part, out: Levelled) -> None:
    """Heights over a floor are compared only with each other, and only where the view shows one storey."""
    floors = Groups((edge.a, edge.b) for edge, measure in measures.items() if measure.slope == 0)
    heights: dict[int, _Known] = {}
    taken: dict[int, float] = {}
    for mark in marks:
        vertex = _vertex_of(mark, measures)
        if (
            vertex is not None
            and abs(taken.setdefault(floors.find(vertex), mark.metres) - mark.metres) <= _SAME_LEVEL_M
        ):
            heights[vertex] = _Known(mark.metres, mark.label.source)
            out.claims.extend(claims([mark.label], Purpose.LEVEL))
    out.findings.extend(_spread(heights, measures, part, strictly=marks[0].datum is Datum.SITE)[:1])
    out.levels_m.update({vertex: known.metres for vertex, known in heights.items() if marks[0].datum is Datum.SITE})
    for edge, measure in measures.items():
        if edge.a in heights and edge.b in heights:
            settled = _between(measure, heights[edge.a], heights[edge.b], unit(*part.graph.ends(edge)))
            out.measures.update({edge: settled} if settled else {})


def _is_for_one_storey(measure: Measure, low: FloorLine, high: FloorLine, lines: list[FloorLine]) -> bool:
    """The label of a riser that passes several floors stands between two of them, and gives their distance."""
    passed, at = lines[lines.index(low) : lines.index(high) + 1], measure.sources[0].at if measure.sources else None
    return len(passed) > 2 and any(
        at
        and under.y < at[1] < over.y
        and math.isclose(over.level_m - under.level_m, measure.length_m or 0.0, abs_tol=0.01)
        for under, over in pairwise(passed)
        if under.level_m is not None and over.level_m is not None
    )


def _by_floors(measures: dict[Edge, Measure], part: Part, scene: Scene, out: Levelled) -> None:
    """A riser between two branches that stand equally high over their floors is as long as the floors are apart."""
    lines, graph, context = find_floor_lines(scene), part.graph, scene.context
    for edge, measure in measures.items():
        if not measure.is_vertical or edge in out.measures:
            continue
        if any(end in part.terminals and part.terminals[end].role is Role.CONSUMER for end in (edge.a, edge.b)):
            continue
        if part.view is Projection.ISOMETRIC and max(graph.degree(edge.a), graph.degree(edge.b)) < 3:
            continue  # a step in a flat's pipe, which the projection puts level with the floors' labels
        low_y, high_y = sorted(point[1] for point in graph.ends(edge))
        low, high = floor_at(low_y, lines), floor_at(high_y, lines)
        is_the_foot = graph.degree(min(edge.a, edge.b, key=lambda end: graph.points[end][1])) < 3
        slack = (reach.TOUCH if is_the_foot else reach.ALONG) * scene.h  # a supply is seldom as high as the branches
        if not low or not high or low is high or abs((high_y - high.y) - (low_y - low.y)) > slack:
            continue
        bottom_m, top_m = (
            context.floor_levels_m.get(line.storey) if line.level_m is None else line.level_m for line in (low, high)
        )
        if bottom_m is not None and top_m is not None:
            length_m = top_m - bottom_m
        else:
            length_m = (context.building.storey_height_m or 0.0) * (high.storey - low.storey)
        if measure.length_m is not None and not _is_for_one_storey(measure, low, high, lines):
            continue
        if length_m > 0:
            sources = (low.labels[-1].source, high.labels[-1].source)
            out.measures[edge] = replace(measure, length_m=round(length_m, 6), sources=sources)


def _on_floor_lines(part: Part, scene: Scene) -> list[LevelMark]:
    """A branch that is drawn on the very line that a floor's level is written over has that level."""
    lines = [line for line in find_floor_lines(scene) if line.level_m is not None]
    tees = [vertex for vertex in part.vertices if lines and part.graph.degree(vertex) > 2]
    for line in lines[:2]:  # the ground floor may have no branch
        on_it = [vertex for vertex in tees if 0 < line.y - part.graph.points[vertex][1] <= reach.ALONG * scene.h]
        if on_it:
            return level_mark(line.labels[-1], on_it[0], scene.mark) if len(on_it) == 1 else []
    return []


def _by_tap_height(part: Part, scene: Scene) -> list[LevelMark]:
    """The level of the lowest branch, where a note says how high over their floors the branches leave the riser."""
    tap_m, points = scene.context.building.tap_height_m, part.graph.points
    lines = find_floor_lines(scene) if tap_m is not None else []
    tees = [vertex for vertex in part.vertices if lines and part.graph.degree(vertex) > 2]
    if tap_m is None or not tees:
        return []
    lowest = min(tees, key=lambda vertex: points[vertex][1])
    floor = next((line for line in reversed(lines) if line.y <= points[lowest][1] + reach.ALONG * scene.h), None)
    if floor is None or floor.level_m is None or not floor.storey:
        return []
    return [LevelMark(floor.level_m + tap_m, Datum.SITE, floor.labels[-1], lowest)]


def _supply_over_its_floor(marks: list[LevelMark], part: Part, scene: Scene) -> list[LevelMark]:
    """`h=0,70` at the supply of a riser diagram, as a level."""
    supplies, lines, found = {t.vertex for t in part.having(Role.SUPPLY)}, find_floor_lines(scene), []
    for mark in marks:
        if isinstance(mark.place, int) and mark.place in supplies and mark.datum is Datum.FLOOR:
            floor = floor_at(part.graph.points[mark.place][1], lines)
            if floor and floor.level_m is not None:
                found.append(replace(mark, metres=floor.level_m + mark.metres, datum=Datum.SITE))
    return found


def _over_level_lines(free: list[Label], part: Part, scene: Scene) -> list[LevelMark]:
    """A plain level that stands on a line from afar, which ends at a branch of the riser."""
    h, points, marks = scene.h, part.graph.points, []
    labels = [k for k in free if k.says.level and k.says.level.datum is Datum.SITE and not (k.says.words or k.foreign)]
    lines = [s for s in scene.segments if labels and s.style.layer not in part.layers and s.a[1] == s.b[1]]
    ends = [end for line in lines for end in (line.a, line.b)]
    reached = nearest(as_points(ends), part.graph.dots(part.vertices), reach.BESIDE * h)
    for index, found in near(boxes(labels), lines_of(lines), reach.ABREAST * h).items():
        vertices = {part.vertices[reached[end].other] for _, i in found for end in (2 * i, 2 * i + 1) if end in reached}
        vertices = {v for v in vertices if 0 < labels[index].text.center[1] - points[v][1] <= reach.ALONG * h}
        marks += level_mark(labels[index], vertices.pop(), scene.mark) if len(vertices) == 1 else []
    return marks


def from_levels(measures: dict[Edge, Measure], part: Part, scene: Scene, ledger: Ledger) -> Levelled:
    out = Levelled()
    if part.view not in (Projection.ISOMETRIC, Projection.ELEVATION):
        return out
    marks = marks_in_captions(part, scene, with_rises=True)
    captioned = {mark.label for mark in marks}
    marks += loose_marks(part, scene, [k for k in ledger.open(scene.labels) if k not in captioned], part.vertices)
    placed = {mark.label for mark in marks}
    marks += _over_level_lines([k for k in ledger.open(scene.labels) if k not in placed], part, scene)
    has_storeys = len(find_floor_lines(scene)) > 1
    of_site = [mark for mark in marks if mark.datum is Datum.SITE]
    of_floor = [mark for mark in marks if mark.datum is Datum.FLOOR and not has_storeys]
    for own in filter(None, (of_site, of_floor)):
        _by_marks(own, measures | out.measures, part, out)
    is_open = any(measure.is_vertical and measure.length_m is None for measure in (measures | out.measures).values())
    if has_storeys and is_open and part.view is Projection.ELEVATION and (tap := _by_tap_height(part, scene)):
        of_site += [] if of_site else _supply_over_its_floor(marks, part, scene)
        _by_marks(of_site + tap, measures | out.measures, part, out)
    _by_floors(measures, part, scene, out)
    measures = measures | out.measures
    if of_site and part.view is Projection.ELEVATION and any(k.length_m is None for k in measures.values()):
        _by_marks(of_site + (_by_tap_height(part, scene) or _on_floor_lines(part, scene)), measures, part, out)
    return out
