"""What a walk has drawn so far, in draw order, and where in the drawing the walk stands."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ezdxf.math import Matrix44, Vec3

from pipeline.drawing.fonts import Font
from pipeline.drawing.primitives import Dimension, Placement, Sheet, Stroke, Style, Text, Unseen
from pipeline.model.findings import Point

Area = Any
"""A shapely polygon, or several."""


@dataclass(frozen=True, slots=True)
class Context:
    """What an entity inherits from the inserts around it."""

    matrix: Matrix44 | None = None
    style: Style | None = None
    block: int | None = None
    handle: str = "0"
    decor: bool = False
    part: bool = False
    """A part of a table or a multileader, which answers to the handle of the whole."""
    plots: bool = True

    def point(self, point: Vec3) -> Point:
        if self.matrix is not None:
            point = self.matrix.transform(point)
        return point.x, point.y

    def vector(self, vector: Vec3) -> Point:
        if self.matrix is not None:
            vector = self.matrix.transform_direction(vector)
        return vector.x, vector.y

    def within(self, matrix: Matrix44) -> Matrix44:
        return matrix if self.matrix is None else matrix @ self.matrix


@dataclass(slots=True)
class Mask:
    """Hides what was drawn before it."""

    area: Area
    block: int | None
    of_text: bool = False


@dataclass(slots=True)
class Leader:
    stroke: Stroke


class Setting(NamedTuple):
    """How a text of one line is set: what is needed to tell whether the next one continues it."""

    text: Text
    along: Point
    """Unit vector in the direction of writing."""
    anchor: float
    fitted: bool
    font: Font


Drawn = Stroke | Text | Dimension | Leader | Mask | Unseen


@dataclass
class Canvas:
    sheet: Sheet
    drawn: list[Drawn] = field(default_factory=list)
    settings: list[Setting] = field(default_factory=list)
    associative: set[str] = field(default_factory=set)
    """The handles of paper-space dimensions that measure the model, and hold no factor for its scale."""

    def fill_sheet(self) -> None:
        sheet = self.sheet
        for item in self.drawn:
            if isinstance(item, Stroke):
                sheet.strokes.append(item)
            elif isinstance(item, Text):
                sheet.texts.append(item)
            elif isinstance(item, Dimension):
                sheet.dimensions.append(item)
            elif isinstance(item, Leader):
                sheet.leaders.append(item.stroke)
            elif isinstance(item, Unseen):
                sheet.unseen.append(item)
                sheet.skipped[item.kind] = sheet.skipped.get(item.kind, 0) + 1


def drop_empty_placements(sheet: Sheet) -> None:
    """An insert of which nothing shows is not there."""
    shown: list[Stroke | Text] = [*sheet.strokes, *sheet.texts] if sheet.placements else []
    used: set[int] = set()
    for block in {item.block for item in shown}:
        while block is not None and block not in used:
            used.add(block)
            block = sheet.placements[block].parent
    if len(used) == len(sheet.placements):
        return
    numbers: dict[int | None, int] = {old: new for new, old in enumerate(sorted(used))}
    kept: list[Placement] = [sheet.placements[old] for old in sorted(used)]
    for placement in kept:
        placement.parent = numbers.get(placement.parent)
    for item in [*shown, *sheet.unplotted, *sheet.hidden]:
        item.block = numbers.get(item.block)
    sheet.placements = kept
