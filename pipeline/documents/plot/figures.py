"""Draws the entities that hold no others: lines, fills and text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from ezdxf.document import Drawing
from ezdxf.lldxf import const
from ezdxf.math import Matrix44, Vec3

from pipeline.documents.marks import Affine, Area, Lettering, Loop, Mark, Segments, moved
from pipeline.documents.plot import hatches, outlines
from pipeline.documents.plot.bounds import CURVE_ERROR_H, Allowance
from pipeline.documents.plot.linetypes import Dashed, Linetype
from pipeline.documents.plot.looks import PAPER, PLAIN, Layers, Look, ink, solid_ink
from pipeline.documents.plot.paragraphs import paragraph_marks, placing
from pipeline.documents.plot.texts import Face, face_of, single_line
from pipeline.documents.sketch import Path

_IDENTITY = Affine()
_CONTINUOUS_PATTERN = 128
"""The flag of a polyline whose linetype runs on through its corners."""


@dataclass(frozen=True, slots=True)
class Place:
    """Where marks go, and what their entities inherit from the inserts and the viewport around them."""

    marks: list[Mark]
    frozen: frozenset[str]
    matrix: Matrix44 | None = None
    scale: float = 1.0
    look: Look = PLAIN
    linetype_scale: float = 1.0
    depth: int = 0

    def flat(self, points: Iterable[Vec3]) -> Loop:
        return [(p.x, p.y) for p in (points if self.matrix is None else self.matrix.transform_vertices(points))]

    def put(self, marks: Iterable[Path | Area | Segments | Lettering], plane: Affine) -> None:
        self.marks.extend(marks if plane == _IDENTITY else [moved(mark, plane) for mark in marks])


def _elevation(entity: Any) -> float:
    stored = vars(entity.dxf).get("elevation", 0.0)
    return float(getattr(stored, "z", stored))


class Figures:
    def __init__(self, document: Drawing, layers: Layers, allowance: Allowance) -> None:
        self.document, self.layers, self.allowance = document, layers, allowance
        self.linetype_entries = {str(entry.dxf.name).upper(): entry for entry in document.linetypes}
        self.linetypes: dict[str, Linetype | None] = {}
        self.faces: dict[str, Face] = {}
        self.outlines: dict[tuple[str, float], list[Sequence[Vec3]]] = {}

    def error(self, place: Place) -> float:
        return CURVE_ERROR_H * self.allowance.h / place.scale

    def _linetype(self, name: str) -> Linetype | None:
        """None for a continuous one."""
        if name not in self.linetypes:
            self.linetypes[name] = None
            if name in self.linetype_entries and (linetype := Linetype(self.linetype_entries[name])).is_broken:
                self.linetypes[name] = linetype
        return self.linetypes[name]

    def _face(self, entity: Any) -> Face:
        name = vars(entity.dxf).get("style", "Standard")
        if name not in self.faces:
            self.faces[name] = Face()
            if name in self.document.styles:
                self.faces[name] = face_of(self.document.styles.get(name))
        return self.faces[name]

    def _dashed(self, entity: Any, points: Loop, look: Look, place: Place, unit: float = 1.0) -> Dashed | None:
        if (linetype := self._linetype(look.linetype)) is None:
            return None
        stored, runs = vars(entity.dxf), [points]
        is_cornered = entity.dxftype() == "LWPOLYLINE" and not entity.has_arc
        if is_cornered and not stored.get("flags", 0) & _CONTINUOUS_PATTERN:
            runs = [list(ends) for ends in pairwise(points)]
        scale = place.linetype_scale * (stored.get("ltscale") or 1.0)
        return linetype.dash(runs, scale, unit, look.pen, self.allowance)

    def stroke(self, entity: Any, points: Loop, look: Look, place: Place) -> None:
        if len(points) < 2:
            return
        dashed = self._dashed(entity, points, look, place)
        if dashed is None or dashed.dashes == [points]:
            place.marks.append(Path(points, look.pen))
        else:
            ends = np.array([pair for dash in dashed.dashes for pair in pairwise(dash)], dtype=float)
            place.marks.extend([Segments(ends, look.pen), *dashed.words])

    def line(self, entity: Any, look: Look, place: Place) -> None:
        self.stroke(entity, place.flat((entity.dxf.start, entity.dxf.end)), look, place)

    def _outlines(self, entity: Any, place: Place) -> list[Sequence[Vec3]]:
        """Those in a block are kept for its next insert."""
        if not place.depth or entity.dxf.handle is None:
            return list(outlines.outlines(entity, self.error(place)))
        key = entity.dxf.handle, round(place.scale, 6)
        if key not in self.outlines:
            self.outlines[key] = list(outlines.outlines(entity, self.error(place)))
        return self.outlines[key]

    def curve(self, entity: Any, look: Look, place: Place) -> None:
        if entity.dxftype().endswith("POLYLINE") and entity.has_width and self._wide(entity, look, place):
            return
        for outline in self._outlines(entity, place):
            self.stroke(entity, place.flat(outline), look, place)

    def _wide(self, polyline: Any, look: Look, place: Place) -> bool:
        """False if it has no area after all."""
        plane, pen = outlines.plane(polyline, _elevation(polyline), place.matrix), solid_ink(look.color)
        width = outlines.constant_width(polyline)
        if width is None:
            faces = outlines.tapered(polyline)
            place.put([Area([face], pen, look.opacity, edged=True) for face in faces], plane)
            return bool(faces)
        points = [(p.x, p.y) for p in polyline.ocs().points_from_wcs(self._outlines(polyline, place)[0])]
        if not width or len(points) < 2:
            return False
        dashed = self._dashed(polyline, points, look, place, plane.scale) or Dashed([points])
        loops = outlines.band(dashed.dashes, width)
        if loops:
            place.put([Area(loops, pen, look.opacity, edged=True), *dashed.words], plane)
        return bool(loops)

    def solid(self, entity: Any, look: Look, place: Place) -> None:
        place.marks.append(Area([place.flat(entity.wcs_vertices())], solid_ink(look.color), look.opacity))

    def point(self, entity: Any, look: Look, place: Place) -> None:
        """A dot, or the drawing's point symbol where that has a size."""
        size, mode = self.document.header.get("$PDSIZE", 0), self.document.header.get("$PDMODE", 0)
        if mode > 1 and size > 0:
            for part in entity.virtual_entities(size, mode):
                (self.line if part.dxftype() == "LINE" else self.curve)(part, look, place)
        elif mode != 1:
            place.marks.append(Path(place.flat([entity.dxf.location] * 2), look.pen))

    def hatch(self, entity: Any, look: Look, place: Place) -> None:
        if loops := hatches.boundary(entity, self.error(place)):
            plane = outlines.plane(entity, _elevation(entity), place.matrix)
            place.put(hatches.filling(entity, loops, look, plane.scale, self.allowance), plane)
            if entity.dxftype() == "MPOLYGON":
                place.put([Path(loop + loop[:1], look.pen) for loop in loops], plane)

    def wipeout(self, entity: Any, look: Look, place: Place) -> None:
        if len(loop := place.flat(entity.boundary_path_wcs())) > 2:
            place.marks.append(Area([loop], PAPER))

    def image(self, entity: Any, look: Look, place: Place) -> None:
        """Only its frame: the picture is in another file."""
        self.stroke(entity, place.flat(entity.boundary_path_wcs()), look._replace(pen=ink(look.color)), place)

    def text(self, entity: Any, look: Look, place: Place) -> None:
        stored, kind = vars(entity.dxf), entity.dxftype()
        raw = stored.get("text", "")
        if kind == "ATTDEF" and not place.depth:
            raw = stored.get("tag", "")  # outside a block, CAD shows the tag
        elif kind != "TEXT":
            if entity.is_invisible or (kind == "ATTDEF" and not entity.is_const):
                return
            if entity.has_embedded_mtext_entity:
                self.mtext(entity.virtual_mtext_entity(), look, place)
                return
        plane = outlines.plane(entity, entity.dxf.insert.z, place.matrix)
        place.put(single_line(stored, raw, self._face(entity), look), plane)

    def mtext(self, entity: Any, look: Look, place: Place) -> None:
        inherited = {const.BYBLOCK: place.look.color, const.BYLAYER: self.layers.looks.get(look.layer, PLAIN).color}
        for column in [entity, *(entity.columns.linked_columns if entity.columns else ())]:
            matrix = placing(column) if place.matrix is None else placing(column) @ place.matrix
            place.put(paragraph_marks(column, self._face(entity), look, inherited), Affine.from_above(matrix))
