"""Tells what on a layout annotates the model under a viewport from the sheet's frame, title block and tables."""

from collections import defaultdict
from dataclasses import dataclass, field

import shapely

from pipeline.drawing.canvas import Area
from pipeline.drawing.cutting import lines_of, size_of
from pipeline.drawing.primitives import Dimension, Sheet, Stroke, Text, bounds
from pipeline.drawing.viewports import Window
from pipeline.model.findings import Point

_TOUCH = 1e-3
"""Of the size of the largest viewport."""
_FRAME_SPAN = 0.8
"""Of a viewport's width and height: what encloses so much is a frame."""
_LARGEST_PANEL = 0.4
"""Of a viewport's area: a larger cell of the frame is the field for the drawing."""
_PANEL_TEXTS, _PANEL_CELLS = 5, 4
"""A box with so many texts, or with so many cells and some text, is a title block or a table, and no caption."""
_TAIL_REACH = 3.0
"""In text heights, from the tail of a leader to its text."""


@dataclass(eq=False)
class Overlay:
    """What must stay together: a paragraph, an insert, a dimension, a leader, or lines that touch."""

    strokes: list[Stroke] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
    leaders: list[Stroke] = field(default_factory=list)

    @property
    def tips(self) -> list[Point]:
        """The places that it speaks of, if it points at any."""
        tips = [text.pointer for text in self.texts if text.pointer] + [leader.points[0] for leader in self.leaders]
        return tips + [((d.start[0] + d.end[0]) / 2, (d.start[1] + d.end[1]) / 2) for d in self.dimensions]

    @property
    def points(self) -> list[Point]:
        return [point for stroke in self.strokes for point in stroke.points] or [text.center for text in self.texts]


def _root(sheet: Sheet, block: int) -> int:
    while (parent := sheet.placements[block].parent) is not None:
        block = parent
    return block


def _touching(strokes: list[Stroke], reach: float) -> list[list[Stroke]]:
    lines = lines_of([stroke.points for stroke in strokes])
    neighbours: dict[int, set[int]] = defaultdict(set)
    for one, other in shapely.STRtree(lines).query(lines, predicate="dwithin", distance=reach).T.tolist():
        neighbours[one].add(other)
    groups, seen = [], set[int]()
    for first in range(len(strokes)):
        if first not in seen:
            members, waiting = [], [first]
            seen.add(first)
            while waiting:
                members.append(waiting.pop())
                waiting += neighbours[members[-1]] - seen
                seen |= neighbours[members[-1]]
            groups.append([strokes[index] for index in sorted(members)])
    return groups


def _overlays(sheet: Sheet, reach: float) -> list[Overlay]:
    compound = {leader.handle for leader in sheet.leaders} | {dimension.handle for dimension in sheet.dimensions}
    compound |= {text.handle for text in sheet.texts if text.pointer or text.role == "decor"}
    groups: dict[object, Overlay] = defaultdict(Overlay)

    def owner(item: Stroke | Text) -> object:
        if item.handle in compound:
            return item.handle
        return None if item.block is None else _root(sheet, item.block)

    for stroke in sheet.strokes:
        groups[owner(stroke)].strokes.append(stroke)
    for text in sheet.texts:
        key = owner(text)
        groups[text.handle if key is None else key].texts.append(text)
    for dimension in sheet.dimensions:
        groups[dimension.handle].dimensions.append(dimension)
    for leader in sheet.leaders:
        groups[leader.handle].leaders.append(leader)
    loose = groups.pop(None, Overlay()).strokes
    return [*groups.values(), *(Overlay(strokes) for strokes in _touching(loose, reach))]


def _cells(strokes: list[Stroke], reach: float) -> list[Area]:
    lines = lines_of([stroke.points for stroke in strokes if stroke.kind in ("line", "arc")])
    return list(shapely.get_parts(shapely.polygonize([shapely.union_all(lines, grid_size=reach / 10)])))


def _panels(overlay: Overlay, window: Window, centres: shapely.STRtree, reach: float) -> list[Area] | None:
    """The cells of a frame, a title block or a table. None if the overlay is none of these."""
    if overlay.tips or not overlay.strokes:
        return None
    cells = _cells(overlay.strokes, reach)
    if not cells:
        return None
    left, bottom, right, top = shapely.total_bounds(cells)
    x0, y0, x1, y1 = window.on_paper.bounds
    panels = [cell for cell in cells if cell.area < _LARGEST_PANEL * window.on_paper.area]
    if right - left >= _FRAME_SPAN * (x1 - x0) and top - bottom >= _FRAME_SPAN * (y1 - y0):
        return panels
    counts = [len(centres.query(cell, predicate="contains")) for cell in cells]
    written_cells = sum(map(bool, counts))
    at_edge = not window.on_paper.buffer(-reach).contains(shapely.box(left, bottom, right, top))
    is_table = sum(counts) >= _PANEL_TEXTS or (len(cells) >= _PANEL_CELLS and written_cells >= 2)
    return panels if is_table or (at_edge and written_cells) else None


def _window_under(overlay: Overlay, windows: list[Window], reach: float) -> Window | None:
    """The one that holds all of it, or else some of it."""
    points = shapely.points(overlay.tips or overlay.points)
    if len(overlay.texts) > 1 and not overlay.tips and not overlay.strokes:
        points = [shapely.multipoints(points).centroid]
    within = [(window, shapely.contains(window.on_paper.buffer(-reach), points)) for window in windows]
    whole = next((window for window, inside in within if inside.all()), None)
    return whole or next((window for window, inside in within if inside.any()), None)


def _follow_leaders(placed: dict[Overlay, Window], beside: list[Overlay]) -> None:
    """A text beside the viewport belongs to the model if its leader reaches in."""
    tails = [
        (shapely.Point(end), window)
        for overlay, window in placed.items()
        for stroke in overlay.leaders or (overlay.strokes if not overlay.texts else ())
        for end in (stroke.points[0], stroke.points[-1])
        if not window.on_paper.contains(shapely.Point(end))
    ]
    for overlay in beside if tails else ():
        for text in overlay.texts:
            box = shapely.Polygon(text.corners())
            if window := next((w for tail, w in tails if box.distance(tail) < _TAIL_REACH * text.height), None):
                placed[overlay] = window


def over_viewports(sheet: Sheet, windows: list[Window]) -> dict[Overlay, Window]:
    reach = _TOUCH * size_of(windows[-1].on_paper)
    centres = shapely.STRtree([shapely.Point(text.center) for text in sheet.texts])
    candidates, panels = [], list[Area]()
    for overlay in _overlays(sheet, reach):
        box = shapely.box(*bounds(overlay.points)) if overlay.strokes else None
        under = [window for window in windows if box is not None and window.on_paper.intersects(box)]
        cells = _panels(overlay, under[-1], centres, reach) if under else None
        if cells is None:
            candidates.append(overlay)
        else:
            panels += [cell for cell in cells if not _frames_a_window(cell, windows)]
    furniture = shapely.union_all(panels).buffer(reach)
    placed, beside = {}, []
    for overlay in candidates:
        if not overlay.tips and furniture.contains(shapely.multipoints(overlay.points)):
            continue
        if window := _window_under(overlay, windows, reach):
            placed[overlay] = window
        elif not overlay.strokes:
            beside.append(overlay)
    _follow_leaders(placed, beside)
    return placed


def _frames_a_window(cell: Area, windows: list[Window]) -> bool:
    return any(cell.intersection(window.on_paper).area > _FRAME_SPAN * window.on_paper.area for window in windows)
