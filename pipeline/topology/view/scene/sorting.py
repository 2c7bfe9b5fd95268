"""Separates a region into symbols, whether blocks or exploded, and the line work that is left."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import shapely

from pipeline.drawing.primitives import Sheet, Stroke
from pipeline.model.findings import Point
from pipeline.model.settings import ReadingHints
from pipeline.topology import reach
from pipeline.topology.geometry import Rect, as_points, near
from pipeline.topology.sheet.labels import Enclosure, Label
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.names import Names
from pipeline.topology.text.words import is_foreign, kind_shaped
from pipeline.topology.view.scene.bends import Bend, follow_arcs
from pipeline.topology.view.scene.blocks import Blocks
from pipeline.topology.view.scene.break_marks import find_jogs, find_slashes, find_zigzags
from pipeline.topology.view.scene.cabinets import find_cabinets
from pipeline.topology.view.scene.segments import Segment, cut, lines_of, merge_straight
from pipeline.topology.view.scene.shapes import Figure, find_figures
from pipeline.topology.view.scene.supplies import find_supplies
from pipeline.topology.view.scene.symbols import Basis, Symbol, hulls, matches


@dataclass(frozen=True)
class Drawn:
    labels: Sequence[Label]
    symbols: Sequence[Symbol]
    segments: Sequence[Segment]
    bends: Sequence[Bend] = ()

    def relabelled(self, changed: Mapping[Label, Label]) -> "Drawn":
        if not changed:
            return self
        symbols = [
            replace(symbol, labels=tuple(changed.get(label, label) for label in symbol.labels))
            if symbol.labels
            else symbol
            for symbol in self.symbols
        ]
        return replace(self, labels=[changed.get(label, label) for label in self.labels], symbols=symbols)

    def without(self, segments: set[Segment]) -> "Drawn":
        return replace(self, segments=[segment for segment in self.segments if segment not in segments])


def _enclose_tags(drawn: Drawn) -> Drawn:
    tags, symbols = [label for label in drawn.labels if label.says.tag], list(drawn.symbols)
    enclosed = {}
    for index, around in near(as_points([tag.text.center for tag in tags]), hulls(symbols), 0.0).items():
        tag = tags[index]
        number = min((found.other for found in around), key=lambda i: math.dist(symbols[i].center, tag.text.center))
        symbol = symbols[number]
        if math.dist(symbol.center, tag.text.center) <= 0.6 * symbol.radius and symbol.radius > 0.55 * tag.text.height:
            enclosed[tag] = replace(tag, enclosure=Enclosure.CIRCLE if "circle" in symbol.shapes else Enclosure.BOX)
            symbols[number] = symbol if tag in symbol.labels else replace(symbol, labels=(*symbol.labels, tag))
    return replace(drawn, symbols=symbols).relabelled(enclosed)


def _without_stubs(figures: list[Figure], blocks: list[Symbol], h: float) -> list[Figure]:
    """Two stubs of pipe from one tee, each to a fitting, are no arrowhead."""
    chevrons = [figure for figure in figures if figure.shapes == {"chevron"}]
    if not chevrons:
        return figures
    sides = lines_of([side for figure in figures if figure.shapes != {"chevron"} for side in figure.segments])
    barbs = as_points([point for chevron in chevrons for point in chevron.points[1:]])
    held = {*near(barbs, sides, reach.ON_LINE * h), *near(barbs, hulls(blocks), reach.ON_LINE * h)}
    stubs = {chevron for number, chevron in enumerate(chevrons) if {2 * number, 2 * number + 1} <= held}
    return [figure for figure in figures if figure not in stubs]


def _ornaments_of(box: Symbol, lines: list[Segment], h: float) -> list[Segment]:
    """All in it, if one line comes to it and stops there; else those from side to side that none carries on."""
    hull = hulls([box])[0]
    room, core = hull.buffer(reach.SNAPPED * h), hull.buffer(-reach.AT_SYMBOL * h)
    inner = [line for line in lines if room.contains(shapely.LineString([line.a, line.b]))]
    outer = [line for line in lines if line not in inner]
    if len(outer) == 1 and not core.intersects(shapely.LineString([outer[0].a, outer[0].b])):
        return inner

    def stops_on_the_border(end: Point) -> bool:
        is_carried_on = any(math.dist(end, other) <= reach.TOUCH * h for line in outer for other in (line.a, line.b))
        return not is_carried_on and hull.boundary.distance(shapely.Point(end)) <= reach.SNAPPED * h

    return [line for line in inner if stops_on_the_border(line.a) and stops_on_the_border(line.b)]


def _ornaments(symbols: list[Symbol], segments: list[Segment], h: float) -> set[Segment]:
    """The cross, the grille or the manifold in an exploded box."""
    outlined = [symbol for symbol in symbols if "box" in symbol.shapes and not symbol.block]
    outlined = [symbol for symbol in outlined if not is_foreign(symbol.style.layer)]
    found = set[Segment]()
    for index, around in near(hulls(outlined), lines_of(segments if outlined else []), reach.AT_SYMBOL * h).items():
        lines = [segments[other] for _, other in around if segments[other].style.layer == outlined[index].style.layer]
        found.update(_ornaments_of(outlined[index], lines, h) if lines else ())
    return found


def _is_speck(stroke: Stroke, h: float) -> bool:
    """The fill that some programs put in each corner of a wide line."""
    if stroke.kind != "fill":
        return False
    rect = Rect.around(stroke.points)
    return max(rect.width, rect.height) < reach.SPECK * h


def _as_symbol(figure: Figure) -> Symbol:
    shapes = frozenset(figure.shapes)
    return Symbol(figure.points, figure.center, figure.size / 2, shapes, figure.style, figure.handle, figure.z)


def _by_shape(symbol: Symbol) -> Symbol:
    naming = kind_shaped(symbol.shapes, symbol.letter)
    is_a_burner = naming.kind is Kind.ARROW and "box" in symbol.shapes  # a flame in a box
    return symbol.meaning(naming, Basis.SHAPE) if naming.kind and not (symbol.kind or is_a_burner) else symbol


def sort_out(sheet: Sheet, labels: Sequence[Label], h: float, hints: ReadingHints, names: Names) -> Drawn:
    blocks, taken = Blocks(sheet, labels, h, hints).symbols()
    ignored = {layer for layer in {s.style.layer for s in sheet.strokes} if matches(layer, hints.ignore_layers)}
    blocks = [symbol for symbol in blocks if symbol.style.layer not in ignored]
    loose = [stroke for stroke in sheet.strokes if id(stroke) not in taken and stroke.style.layer not in ignored]
    cabinets = find_cabinets(loose, labels, names, h) | find_supplies(loose, labels, h)
    blocks += dict.fromkeys(cabinets.values())
    loose = [stroke for stroke in loose if id(stroke) not in cabinets]
    zigzags = find_zigzags(loose, h)
    slashes = find_slashes(loose, h)
    broken = {id(figure.points) for figure in zigzags} | {id(stroke.points) for pair in slashes for stroke in pair}
    zigzags += [Figure({"zigzag"}, one.points + other.points, one.style, one.handle) for one, other in slashes]
    loose = [stroke for stroke in loose if id(stroke.points) not in broken and not _is_speck(stroke, h)]
    segments = merge_straight(cut(loose), h)
    figures = _without_stubs(find_figures(segments, loose, h), blocks, h)
    drawn_in = {segment for figure in figures for segment in figure.segments}
    figures += find_jogs([segment for segment in segments if segment not in drawn_in], h)
    in_figures = {segment for figure in figures for segment in figure.segments}
    segments = [segment for segment in segments if segment not in in_figures and not segment.filled]
    chords, bends = follow_arcs([stroke for stroke in loose if stroke.kind == "arc"], segments, h)
    drawn = _enclose_tags(Drawn(labels, [*blocks, *map(_as_symbol, figures + zigzags)], segments + chords, bends))
    drawn = drawn.without(_ornaments(list(drawn.symbols), segments, h))
    return replace(drawn, symbols=list(map(_by_shape, drawn.symbols)))
