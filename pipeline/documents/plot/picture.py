"""The finished plot, and the steps that need the whole of it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import shapely

from pipeline.documents.language import Language
from pipeline.documents.marks import Affine, Area, Clipped, Lettering, Loop, Mark, Segments, box_of, boxes_of, hull
from pipeline.documents.plot.looks import FOREGROUND, PAPER, WHITE, WHITE_INK, brightness, ink
from pipeline.documents.sketch import Path, Pen
from pipeline.documents.typeface import advance
from pipeline.drawing.primitives import Box, Sheet
from pipeline.model.findings import Point

_FARTHEST = 1e15
_DARK = 0.4


class Ray(NamedTuple):
    start: Point
    through: Point
    both_ways: bool
    pen: Pen


@dataclass
class Picture:
    marks: list[Mark] = field(default_factory=list)
    boxes: np.ndarray = field(default_factory=lambda: np.empty((0, 4)))
    """One for each mark."""
    built: list[Loop] = field(default_factory=list)
    """The lines of dimensions whose picture the file does not store."""
    failed: int = 0
    """Entities that are damaged, or whose picture is not in the file."""
    simplified: int = 0
    """Hatches and dashed lines that were too dense to draw."""

    def omissions(self, say: Language) -> str:
        counts = {"plot.failed": self.failed, "plot.simplified": self.simplified}
        return " ".join(say(key, count=count) for key, count in counts.items() if count)

    def text_corners(self) -> np.ndarray:
        """Of shape (n, 4, 2)."""
        texts = [mark for mark in _leaves(self.marks) if isinstance(mark, Lettering)]
        frames = np.array([text.frame for text in texts], dtype=float).reshape(-1, 3, 2)
        along = frames[:, 0] * np.array([advance(text.text, text.bold) for text in texts])[:, None]
        up, origin = frames[:, 1], frames[:, 2]
        return np.stack([origin, origin + along, origin + along + up, origin + up], axis=1)

    def shaded(self) -> np.ndarray:
        """The boxes of its fills and patterns."""
        return boxes_of([mark for mark in _leaves(self.marks) if _is_shading(mark)])


def _is_shading(mark: Mark) -> bool:
    if isinstance(mark, Area):
        return mark.pen.color != WHITE and not mark.edged
    return isinstance(mark, Segments) and mark.is_hatching


def _leaves(marks: list[Mark]) -> Iterator[Mark]:
    for mark in marks:
        if isinstance(mark, Clipped):
            yield from _leaves(mark.marks)
        else:
            yield mark


def _from_paper(sheet: Sheet) -> Iterator[Mark]:
    """What the reader took from a layout and placed over the model."""
    for stroke in sheet.strokes:
        if stroke.from_paper:
            pen = ink(stroke.style.color, 0.18)
            yield Area([stroke.points], pen) if stroke.kind == "fill" else Path(stroke.points, pen)
    for text in sheet.texts:
        if text.from_paper and text.role != "hidden" and (natural := advance(text.text)):
            angle, across = math.radians(text.rotation_deg), min(text.height, text.width / natural)
            cos, sin = math.cos(angle), math.sin(angle)
            centered = Affine(across, 0, 0, text.height, -across * natural / 2, -text.height / 2)
            yield Lettering(text.text, centered.then(Affine(cos, sin, -sin, cos, *text.center)), ink(text.style.color))


def _across(ray: Ray, box: Box) -> Iterator[Mark]:
    """An endless line is drawn as far as the rest of the drawing goes."""
    start, step = np.array(ray.start), np.subtract(ray.through, ray.start)
    if (length := float(np.hypot(*step))) > 0:
        reach = step / length * (math.dist(ray.start, box[:2]) + math.dist(box[:2], box[2:]))
        line = shapely.LineString([start - reach * ray.both_ways, start + reach])
        if len(points := shapely.get_coordinates(line.intersection(shapely.box(*box)))) == 2:
            yield Path(points.tolist(), ray.pen)


def _settle_white_text(marks: list[Mark]) -> None:
    """True white text stays white where the last fill under it is dark."""
    leaves = list(_leaves(marks))
    whites = [(n, mark) for n, mark in enumerate(leaves) if isinstance(mark, Lettering) and mark.pen is WHITE_INK]
    if not whites:
        return
    fills = [(n, mark) for n, mark in enumerate(leaves) if isinstance(mark, Area) and mark.opacity > 0.5]
    tree = shapely.STRtree(shapely.box(*boxes_of([fill for _, fill in fills]).T))
    for order, text in whites:
        center = shapely.box(*box_of(text)).centroid
        for fill_order, fill in (fills[index] for index in sorted(tree.query(center).tolist(), reverse=True)):
            rings = [shapely.Polygon(loop) for loop in fill.loops if len(loop) > 2]
            if fill_order < order and shapely.contains_xy(rings, center.x, center.y).sum() % 2:
                text.pen = PAPER if brightness(fill.pen.color) < _DARK else ink(FOREGROUND)
                break


def finish(picture: Picture, rays: list[Ray], sheet: Sheet) -> Picture:
    marks, failed = [*picture.marks, *_from_paper(sheet)], picture.failed
    boxes = boxes_of(marks)
    if not (sound := (np.abs(boxes) < _FARTHEST).all(axis=1)).all():
        marks, boxes = [mark for mark, keep in zip(marks, sound.tolist(), strict=True) if keep], boxes[sound]
        failed += int((~sound).sum())
    if rays and marks:
        lines = [line for ray in rays if math.hypot(*ray.start) < _FARTHEST for line in _across(ray, hull(boxes))]
        marks, boxes = marks + lines, np.vstack([boxes, boxes_of(lines)])
    _settle_white_text(marks)
    return replace(picture, marks=marks, boxes=boxes, failed=failed)
