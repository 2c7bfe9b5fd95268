"""Walks a layout in its draw order, through blocks and viewports."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from ezdxf import reorder
from ezdxf.document import Drawing
from ezdxf.entities.dxfentity import DXFTagStorage
from ezdxf.math import Matrix44

from pipeline.documents.marks import Affine, Loop, Mark
from pipeline.documents.plot import outlines, windows
from pipeline.documents.plot.bounds import MAX_NESTING, MAX_VISITS, Allowance
from pipeline.documents.plot.composites import parts_of
from pipeline.documents.plot.figures import Figures, Place
from pipeline.documents.plot.looks import Layers, Look
from pipeline.documents.plot.picture import Picture, Ray, finish
from pipeline.documents.sketch import Path
from pipeline.drawing.primitives import Sheet
from pipeline.drawing.viewports import windows_of

_NOTHING_TO_DRAW = frozenset({"SEQEND", "VERTEX", "LIGHT", "SUN", "SECTIONOBJECT"})
_SHOW_ON_BLANK_LAYERS = frozenset({"INSERT", "VIEWPORT"})


def _in_draw_order(space: Any) -> Iterable[Any]:
    try:
        order = list(space.get_redraw_order()) if space.block_record.has_extension_dict else []
        return list(reorder.ascending(space, order)) if order else space
    except Exception:  # a damaged table of the order
        return space


def _inside(place: Place, look: Look, matrix: Matrix44 | None) -> Place:
    if matrix is not None and place.matrix is not None:
        matrix = matrix @ place.matrix
    scale = place.scale if matrix is None else Affine.from_above(matrix).scale or place.scale
    matrix = place.matrix if matrix is None else matrix
    return Place(place.marks, place.frozen, matrix, scale, look, place.linetype_scale, place.depth + 1)


def _left_out(sheet: Sheet) -> frozenset[str]:
    """The layers that were not read because every viewport freezes them. A layer's name holds no comma."""
    named = (str(doubt.values["layers"]) for doubt in sheet.doubts if doubt.code == "frozen-in-viewports")
    return frozenset(name.lower() for names in named for name in names.split(", "))


class _Plotter:
    def __init__(self, document: Drawing, sheet: Sheet, h: float) -> None:
        self.document, self.layers, self.allowance = document, Layers(document, _left_out(sheet)), Allowance(h)
        layout = document.layouts.get(sheet.name)
        self.open_viewports = set() if layout.is_modelspace else {window.handle for window in windows_of(layout)}
        self.figures = figures = Figures(document, self.layers, self.allowance)
        self.failed = self.visits = 0
        self.rays: list[Ray] = []
        self.built: list[Loop] = []
        self.blocks: dict[str, Iterable[Any]] = {}
        self.drawers: dict[str, Callable[[Any, Look, Place], None]] = {
            **dict.fromkeys(outlines.KINDS, figures.curve),
            **dict.fromkeys(("TEXT", "ATTRIB", "ATTDEF"), figures.text),
            **dict.fromkeys(("HATCH", "MPOLYGON"), figures.hatch),
            **dict.fromkeys(("SOLID", "TRACE"), figures.solid),
            **dict.fromkeys(("XLINE", "RAY"), self._ray),
            "LINE": figures.line,
            "MTEXT": figures.mtext,
            "POINT": figures.point,
            "WIPEOUT": figures.wipeout,
            "IMAGE": figures.image,
            "INSERT": self._insert,
            "VIEWPORT": self._viewport,
        }

    def walk(self, entities: Iterable[Any], place: Place) -> None:
        for entity in entities:
            self.visits += 1
            try:
                self._entity(entity, place)
            except Exception:  # a damaged entity can break ezdxf in any way, and must not cost the rest of the plot
                self.failed += 1

    def _entity(self, entity: Any, place: Place) -> None:
        kind, stored = entity.dxftype(), vars(entity.dxf)
        if kind not in self.drawers and isinstance(entity, DXFTagStorage):
            stored = entity.graphic_properties() | stored
        look = self.layers.look(stored, place.look)
        if look is None or stored.get("invisible"):
            return
        if look.layer in place.frozen and kind != "VIEWPORT":
            return
        if look.layer not in self.layers.blank or kind in _SHOW_ON_BLANK_LAYERS:
            self.drawers.get(kind, self._composite)(entity, look, place)

    def _may_enter(self, place: Place) -> bool:
        if place.depth < MAX_NESTING and self.visits < MAX_VISITS:
            return True
        self.failed += 1
        return False

    def _composite(self, entity: Any, look: Look, place: Place) -> None:
        if (parts := parts_of(entity)) is None:
            self.failed += entity.dxftype() not in _NOTHING_TO_DRAW
        elif self._may_enter(place):
            first = len(place.marks)
            self.walk(parts.entities, _inside(place, look, parts.matrix))
            if parts.is_built:
                self.built += [mark.points for mark in place.marks[first:] if isinstance(mark, Path)]

    def _ray(self, entity: Any, look: Look, place: Place) -> None:
        start, through = place.flat((entity.dxf.start, entity.dxf.start + entity.dxf.unit_vector))
        if not place.depth:
            self.rays.append(Ray(start, through, entity.dxftype() == "XLINE", look.pen))

    def _insert(self, entity: Any, look: Look, place: Place) -> None:
        block = entity.block()
        if block is None or (block.block_record.is_xref and not len(block)):
            self.failed += 1
        elif block.name not in self.blocks:
            self.blocks[block.name] = _in_draw_order(block)
        for insert in entity.multi_insert() if entity.mcount > 1 else (entity,):
            if not self._may_enter(place):
                return
            if block is not None:
                self._block(entity, self.blocks.get(block.name, ()), _inside(place, look, insert.matrix44()))
            if insert.attribs:
                self.walk(insert.attribs, _inside(place, look, None))

    def _block(self, insert: Any, entities: Iterable[Any], place: Place) -> None:
        assert place.matrix is not None
        if clip := windows.clip_of_insert(insert, place.matrix):
            inner = replace(place, marks=[])
            self.walk(entities, inner)
            place.marks.extend(windows.clipped(inner.marks, *clip))
        else:
            self.walk(entities, place)

    def _viewport(self, viewport: Any, look: Look, place: Place) -> None:
        if place.depth or viewport.dxf.handle not in self.open_viewports or not self._may_enter(place):
            return
        window = windows.window_of(viewport, self.figures.error(place))
        inner = _inside(replace(place, marks=[]), place.look, windows.view_matrix(viewport))
        dashes_follow_paper = self.document.header.get("$PSLTSCALE", 1)
        inner = replace(
            inner,
            frozen=place.frozen | {name.upper() for name in viewport.frozen_layers},
            linetype_scale=place.linetype_scale * (1.0 if dashes_follow_paper else inner.scale),
        )
        self.walk(_in_draw_order(self.document.modelspace()), inner)
        place.marks.extend(windows.clipped(inner.marks, window))
        if look.layer not in self.layers.blank | place.frozen and not viewport.has_extended_clipping_path:
            self.figures.stroke(viewport, window + window[:1], look, place)


def plot(document: Drawing, sheet: Sheet, h: float) -> Picture:
    """The layout that `sheet` was read from, in detail that suits a text height of `h`."""
    plotter, marks = _Plotter(document, sheet, h), list[Mark]()
    linetype_scale = document.header.get("$LTSCALE", 1.0) or 1.0
    place = Place(marks, plotter.layers.frozen, linetype_scale=linetype_scale)
    plotter.walk(_in_draw_order(document.layouts.get(sheet.name)), place)
    picture = Picture(marks, built=plotter.built, failed=plotter.failed, simplified=plotter.allowance.simplified)
    return finish(picture, plotter.rays, sheet)
