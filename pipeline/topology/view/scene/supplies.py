"""A tank or a cabinet that is drawn in loose lines beside its name. With all that is in it, it is one symbol."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from pipeline.drawing.cutting import lines_of
from pipeline.drawing.primitives import Stroke, Style
from pipeline.topology import reach
from pipeline.topology.geometry import Rect, Shapes, as_points, near
from pipeline.topology.sheet.labels import Label, boxes
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.words import STATION, Naming, is_foreign, says
from pipeline.topology.view.scene.symbols import Basis, Symbol

_CORNERS_OF_A_TANK = 10


class _Outline(NamedTuple):
    area: shapely.Polygon
    style: Style
    names: list[Label]
    """The nearest first."""

    @property
    def words(self) -> str:
        return " ".join(name.says.folded for name in self.names)

    @property
    def rect(self) -> Rect:
        return Rect(*self.area.bounds)


class _Surroundings:
    """The line work near the names."""

    def __init__(self, strokes: list[Stroke], names: list[Label], h: float) -> None:
        ours = [stroke for stroke in strokes if not is_foreign(stroke.style.layer)]
        starts = as_points([stroke.points[0] for stroke in ours])
        ends = as_points([stroke.points[-1] for stroke in ours])
        close = {*near(starts, boxes(names), reach.LEADER * h), *near(ends, boxes(names), reach.LEADER * h)}
        self.strokes, self.names, self.h = [ours[index] for index in sorted(close)], names, h
        self.lines: Shapes = lines_of([stroke.points for stroke in self.strokes])
        self.tree = shapely.STRtree(self.lines)

    def outlines(self) -> Iterator[_Outline]:
        """The larger first."""
        by_style: dict[Style, list[int]] = {}
        for index, stroke in enumerate(self.strokes):
            by_style.setdefault(stroke.style, []).append(index)
        found = []
        for style, own in by_style.items():
            snapped = shapely.set_precision(self.lines[own], reach.EXACT * self.h)
            with np.errstate(invalid="ignore"):  # GEOS may leave the flag set on sound input
                faces = shapely.get_parts(shapely.polygonize(snapped[~shapely.is_empty(snapped)]))
            for index, names in near(faces, boxes(self.names), reach.CAPTION * self.h).items():
                found.append(
                    _Outline(shapely.Polygon(faces[index].exterior), style, [self.names[k.other] for k in names])
                )
        yield from sorted(found, key=lambda outline: -outline.area.area)

    def within(self, outline: _Outline) -> list[Stroke]:
        inside = self.tree.query(outline.area.buffer(reach.SNAPPED * self.h), "contains")
        return [self.strokes[index] for index in sorted(inside)]

    def meeting(self, outline: _Outline, margin_h: float) -> list[Stroke]:
        """Lines from outside, but for the leader of its name."""
        reached = (self.strokes[i] for i in self.tree.query(outline.area.buffer(margin_h * self.h), "intersects"))
        own, of_leaders = (
            set(map(id, self.within(outline))),
            {outline.names[0].text.style.layer} - {outline.style.layer},
        )
        return [k for k in reached if k.kind == "line" and id(k) not in own and k.style.layer not in of_leaders]


def _is_a_tank(outline: _Outline, h: float) -> bool:
    area = outline.area
    is_rounded = len(area.exterior.coords) > _CORNERS_OF_A_TANK and area.area > 0.99 * area.convex_hull.area
    return is_rounded and says("tank", outline.words) and reach.STUB < outline.rect.size / h <= reach.CABINET


def _is_a_cabinet(outline: _Outline, around: _Surroundings, labels: Sequence[Label]) -> bool:
    """It holds equipment and no figures, and the one pipe that leaves it starts at its wall."""
    area, rect, h = outline.area, outline.rect, around.h
    if not (area.area > 0.99 * rect.width * rect.height and reach.NOTE < rect.size / h <= reach.NEIGHBOURHOOD):
        return False
    if any(label.says.quantity and not label.says.pressures and rect.holds(label.text.center) for label in labels):
        return False
    styles = [line.style for line in around.meeting(outline, reach.TOUCH)]
    has_equipment = any(stroke.kind == "circle" for stroke in around.within(outline))
    is_an_end = 0 < len(styles) == len(set(styles)) <= 2
    return has_equipment and is_an_end and not around.meeting(outline, -reach.AT_SYMBOL)


def _may_name_a_supply(label: Label) -> bool:
    folded = label.says.folded
    if any(says(key, folded) for key in ("later_stage", "dwelling", "appliance", "goes_on", "comes_from")):
        return False
    is_a_room = folded == "deposito"
    return not is_a_room and (says("supply", folded) or says("station", folded) or says("tank", folded))


def find_supplies(strokes: list[Stroke], labels: Sequence[Label], h: float) -> dict[int, Symbol]:
    """By the identity of each of their strokes."""
    names = [k for k in labels if k.says.words and not k.foreign and _may_name_a_supply(k)]
    found: dict[int, Symbol] = {}
    if not names:
        return found
    around = _Surroundings(strokes, names, h)
    for outline in around.outlines():
        is_a_tank = _is_a_tank(outline, h)
        if not (is_a_tank or _is_a_cabinet(outline, around, labels)):
            continue
        parts, rect = around.within(outline), outline.rect
        if parts and id(parts[0]) not in found:
            points, shapes = list(outline.area.exterior.coords), frozenset({"polygon" if is_a_tank else "box"})
            symbol = Symbol(points, rect.center, rect.size / 2, shapes, outline.style, parts[0].handle)
            naming = Naming(Kind.SUPPLY, STATION if says("station", outline.words) else "")
            found |= dict.fromkeys(map(id, parts), symbol.meaning(naming, Basis.WORDS))
    return found
