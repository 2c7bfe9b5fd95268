"""What a plot of the user's drawing is made of, beyond the paths of a sketch. Later marks cover earlier ones."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from ezdxf.math import Matrix44

from pipeline.documents.sketch import Path, Pen
from pipeline.documents.typeface import advance
from pipeline.drawing.primitives import Box, bounds
from pipeline.model.findings import Point

Loop = list[Point]
_DESCENT = 0.3


class Affine(NamedTuple):
    """The images of the two unit vectors, and of the origin."""

    xx: float = 1.0
    xy: float = 0.0
    yx: float = 0.0
    yy: float = 1.0
    x: float = 0.0
    y: float = 0.0

    @classmethod
    def from_above(cls, matrix: Matrix44) -> "Affine":
        """What `matrix` does to the plane z = 0, seen from the top."""
        return cls(matrix[0, 0], matrix[0, 1], matrix[1, 0], matrix[1, 1], matrix[3, 0], matrix[3, 1])

    @property
    def scale(self) -> float:
        return max(math.hypot(self.xx, self.xy), math.hypot(self.yx, self.yy))

    def points(self, points: Loop) -> Loop:
        xx, xy, yx, yy, dx, dy = self
        return [(x * xx + y * yx + dx, x * xy + y * yy + dy) for x, y in points]

    def then(self, outer: "Affine") -> "Affine":
        xx, xy, yx, yy, dx, dy = outer
        return Affine(
            self.xx * xx + self.xy * yx, self.xx * xy + self.xy * yy,
            self.yx * xx + self.yy * yx, self.yx * xy + self.yy * yy,
            self.x * xx + self.y * yx + dx, self.x * xy + self.y * yy + dy,
        )  # fmt: skip


@dataclass(slots=True)
class Area:
    """Filled by the even-odd rule."""

    loops: list[Loop]
    pen: Pen
    opacity: float = 1.0
    edged: bool = False
    """A wide line: outlined too, so that it shows however narrow it is, and filled wherever its loops overlap."""


@dataclass(slots=True)
class Segments:
    """The dashes of a line, or the pattern of a hatch."""

    ends: np.ndarray
    """Pairs of points, of shape (n, 2, 2)."""
    pen: Pen
    is_hatching: bool = False


@dataclass(slots=True)
class Lettering:
    """One line of text. In `frame` it starts at the origin, runs along x, and has capitals of height 1."""

    text: str
    frame: Affine
    pen: Pen
    bold: bool = False


@dataclass(slots=True)
class Clipped:
    """Marks that show only inside `loops`, by the even-odd rule."""

    loops: list[Loop]
    marks: list["Mark"]
    box: Box


Mark = Path | Area | Segments | Lettering | Clipped


def moved(mark: Path | Area | Segments | Lettering, by: Affine) -> Mark:
    if isinstance(mark, Lettering):
        return Lettering(mark.text, mark.frame.then(by), mark.pen, mark.bold)
    if isinstance(mark, Path):
        return Path(by.points(mark.points), mark.pen, mark.filled)
    if isinstance(mark, Area):
        return Area([by.points(loop) for loop in mark.loops], mark.pen, mark.opacity, mark.edged)
    return Segments(mark.ends @ np.array([by[0:2], by[2:4]]) + by[4:], mark.pen, mark.is_hatching)


def box_of(mark: Mark) -> Box:
    if isinstance(mark, Path):
        if len(mark.points) != 2:
            return bounds(mark.points)
        (ax, ay), (bx, by) = mark.points
        return (ax if ax < bx else bx), (ay if ay < by else by), (bx if ax < bx else ax), (by if ay < by else ay)
    if isinstance(mark, Lettering):
        across = advance(mark.text, mark.bold)
        return bounds(mark.frame.points([(0, -_DESCENT), (across, -_DESCENT), (across, 1), (0, 1)]))
    if isinstance(mark, Area):
        return bounds([point for loop in mark.loops for point in loop])
    if isinstance(mark, Segments):
        (left, bottom), (right, top) = mark.ends.min(axis=(0, 1)).tolist(), mark.ends.max(axis=(0, 1)).tolist()
        return left, bottom, right, top
    return mark.box


def boxes_of(marks: list[Mark]) -> np.ndarray:
    return np.array([box_of(mark) for mark in marks], dtype=float).reshape(-1, 4)


def touching(boxes: np.ndarray, area: Box) -> np.ndarray:
    return (boxes[:, 0] <= area[2]) & (boxes[:, 2] >= area[0]) & (boxes[:, 1] <= area[3]) & (boxes[:, 3] >= area[1])


def hull(boxes: np.ndarray) -> Box:
    (left, bottom), (right, top) = boxes[:, :2].min(axis=0).tolist(), boxes[:, 2:].max(axis=0).tolist()
    return left, bottom, right, top
