"""Moves what stands over a viewport from its layout into the model."""

import math
from collections import defaultdict
from dataclasses import replace

import shapely
from ezdxf.math import Vec3

from pipeline.drawing.canvas import Canvas, Mask
from pipeline.drawing.doubts import doubt, states_figure
from pipeline.drawing.lettering import upright_deg
from pipeline.drawing.overlays import Overlay, over_viewports
from pipeline.drawing.primitives import Dimension, Sheet, Stroke, Text
from pipeline.drawing.viewports import Window
from pipeline.model.findings import Point

_SAME_NOTE = 2.0
"""In text heights: the same words so near, through another viewport, are the same note."""
_SAME_PLACE_MM = 1.0
"""On paper."""


def _direction(window: Window, on_paper: Point) -> Point:
    vector = window.to_model.transform_direction(Vec3(on_paper)).normalize()
    return vector.x, vector.y


def _text(text: Text, window: Window) -> Text:
    angle = math.radians(text.rotation_deg)
    return replace(
        text,
        center=window.point(text.center),
        height=text.height * window.scale,
        width=text.width * window.scale,
        rotation_deg=upright_deg(*_direction(window, (math.cos(angle), math.sin(angle)))),
        pointer=text.pointer and window.point(text.pointer),
        more_pointers=tuple(map(window.point, text.more_pointers)),
        from_paper=True,
    )


def _stroke(stroke: Stroke, window: Window) -> Stroke:
    return replace(stroke, points=[window.point(point) for point in stroke.points], z=None, from_paper=True)


def _dimension(dimension: Dimension, window: Window, associative: set[str]) -> Dimension:
    return replace(
        dimension,
        start=window.point(dimension.start),
        end=window.point(dimension.end),
        direction=_direction(window, dimension.direction),
        measured=dimension.measured * (window.scale if dimension.handle in associative else 1),
        text_at=dimension.text_at and window.point(dimension.text_at),
        from_paper=True,
    )


class Annotator:
    """Adds the overlays of one layout after another to the model, each once."""

    def __init__(self, model: Sheet, windows: list[Window]) -> None:
        self.model, self.windows = model, windows
        self.own_texts = list(model.texts)
        self.added: dict[object, list[tuple[Overlay, Window]]] = defaultdict(list)

    def take_from(self, canvas: Canvas) -> None:
        sheet = canvas.sheet
        windows = [window for window in self.windows if window.layout == sheet.name]
        if not windows:
            return
        moved: set[int] = set()
        blocks: dict[int, int] = {}
        for overlay, window in over_viewports(sheet, windows).items():
            if not window.from_above:
                figures = (text for text in overlay.texts if text.role == "text" and states_figure(text.text))
                doubts = (doubt("text-over-3d-view", text, layout=sheet.name) for text in figures)
                self.model.doubts += [replace(finding, at=None) for finding in doubts]
                continue
            moved.update(map(id, [*overlay.strokes, *overlay.texts, *overlay.dimensions, *overlay.leaders]))
            placed = Overlay(
                [_stroke(stroke, window) for stroke in overlay.strokes],
                [_text(text, window) for text in overlay.texts],
                [_dimension(dimension, window, canvas.associative) for dimension in overlay.dimensions],
                [_stroke(leader, window) for leader in overlay.leaders],
            )
            if not self._repeats(placed, window):
                self._add(placed, window, sheet, blocks)
        sheet.strokes = [stroke for stroke in sheet.strokes if id(stroke) not in moved]
        sheet.texts = [text for text in sheet.texts if id(text) not in moved]
        sheet.dimensions = [dimension for dimension in sheet.dimensions if id(dimension) not in moved]
        sheet.leaders = [leader for leader in sheet.leaders if id(leader) not in moved]
        self._take_side_lists(sheet, [window for window in windows if window.from_above])
        self._doubt_covered(canvas, [window for window in windows if window.from_above])

    def _take_side_lists(self, sheet: Sheet, windows: list[Window]) -> None:
        def under(at: Point | None) -> Window | None:
            return next((window for window in windows if at and shapely.contains_xy(window.on_paper, *at)), None)

        for text in sheet.unplotted:
            if window := under(text.center):
                self.model.unplotted.append(replace(_text(text, window), block=None))
        sheet.unplotted = [text for text in sheet.unplotted if not under(text.center)]
        for finding in sheet.doubts:
            if finding.at and (window := under(finding.at)):
                self.model.doubts.append(replace(finding, at=window.point(finding.at)))
        sheet.doubts = [finding for finding in sheet.doubts if not under(finding.at)]

    def _doubt_covered(self, canvas: Canvas, windows: list[Window]) -> None:
        """A patch on the paper over a figure of the model: one of the two is out of date."""
        masks = [item.area for item in canvas.drawn if isinstance(item, Mask)]
        figures = [text for text in self.own_texts if text.role == "text" and states_figure(text.text)] if masks else []
        for window in windows if figures else ():
            patches = shapely.union_all(masks).intersection(window.on_paper)
            if not patches.area:
                continue
            covered = window.in_model(patches)
            for text in figures:
                if shapely.contains_xy(covered, *text.center):
                    self.model.doubts.append(doubt("text-covered-on-layout", text, layout=window.layout))

    def _repeats(self, overlay: Overlay, window: Window) -> bool:
        words = tuple(text.text for text in overlay.texts if text.role != "decor")
        lines = 0 if overlay.tips else len(overlay.strokes)
        earlier = self.added[words, lines, tuple((d.text, round(d.measured, 3)) for d in overlay.dimensions)]
        if any(other_window is not window and _same_place(overlay, other, window) for other, other_window in earlier):
            return True
        earlier.append((overlay, window))
        return False

    def _add(self, overlay: Overlay, window: Window, sheet: Sheet, blocks: dict[int, int]) -> None:
        def in_model(block: int | None) -> int | None:
            if block is not None and block not in blocks:
                placement = sheet.placements[block]
                parent = in_model(placement.parent)
                self.model.placements.append(replace(placement, at=window.point(placement.at), parent=parent))
                blocks[block] = len(self.model.placements) - 1
            return None if block is None else blocks[block]

        items: list[Stroke | Text] = [*overlay.strokes, *overlay.texts]
        for item in items:
            item.block = in_model(item.block)
        self.model.strokes += overlay.strokes
        self.model.texts += overlay.texts
        self.model.dimensions += overlay.dimensions
        self.model.leaders += overlay.leaders


def _same_place(one: Overlay, other: Overlay, window: Window) -> bool:
    """Text and symbols keep their size on paper, so at another scale only their anchor is where it was."""
    reach = _SAME_PLACE_MM / window.paper_unit_mm * window.scale
    if one.tips and other.tips:
        return math.dist(one.tips[0], other.tips[0]) <= reach
    if one.texts and other.texts:
        a, b = one.texts[0], other.texts[0]
        return math.dist(a.center, b.center) <= _SAME_NOTE * max(a.height, b.height) + abs(a.width - b.width) / 2
    middles = [shapely.multipoints(overlay.points).envelope.centroid for overlay in (one, other)]
    return bool(middles[0].distance(middles[1]) <= reach)
