"""A sheet as a document: its views, tables, legend, notes and title block."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import shapely

from pipeline.drawing.primitives import BLOCK_PREFIX, Sheet, Stroke, Viewport
from pipeline.model.findings import Point, Source
from pipeline.topology import reach
from pipeline.topology.geometry import Rect, as_points
from pipeline.topology.sheet.grids import Grid, find_grids
from pipeline.topology.sheet.headings import Heading, find_headings
from pipeline.topology.sheet.labels import Label, text_height
from pipeline.topology.sheet.lists import TextList, find_legends, find_notes
from pipeline.topology.sheet.pictures import Picture, find_pictures, is_outside
from pipeline.topology.sheet.rulings import Rulings
from pipeline.topology.sheet.title_block import TitleBlock, find_title_blocks
from pipeline.topology.text.titles import Title, find_projections, read_title

_LEAST_FRAME_H = 60.0
_SHEET_H = 260
"""The size of a drawing without any text, in the height that would suit it."""


@dataclass(frozen=True)
class Region:
    """A view, a detail or a legend, with its own share of the sheet."""

    title: Title
    sheet: Sheet
    labels: tuple[Label, ...]
    h: float
    source: Source = Source()
    viewport: Viewport | None = None
    is_leftover: bool = False
    """Beside the frame, or in no viewport."""


@dataclass(frozen=True)
class Margins:
    """All of a sheet but its pictures."""

    sheet: Sheet
    h: float
    grids: tuple[Grid, ...] = ()
    legends: tuple[Region, ...] = ()
    notes: tuple[TextList, ...] = ()
    title_blocks: tuple[TitleBlock, ...] = ()
    headings: tuple[Heading, ...] = ()
    frames: tuple[Rect, ...] = ()
    """Every rectangle that goes round the sheet."""
    strokes: tuple[Stroke, ...] = ()
    labels: tuple[Label, ...] = ()
    """These two are what is left for the pictures."""


def _without(labels: list[Label], taken: Iterable[Iterable[Label]]) -> list[Label]:
    gone = {label for group in taken for label in group}
    return [label for label in labels if label not in gone] if gone else labels


def _inside(strokes: Iterable[Stroke], rect: Rect) -> list[Stroke]:
    return [stroke for stroke in strokes if rect.holds(stroke.points[0]) and rect.holds(*stroke.points)]


def _on_border(stroke: Stroke, frames: Iterable[Rect], h: float) -> bool:
    slack = reach.TOUCH * h
    for frame in frames:
        inner = frame.grown(-slack)
        middle = Rect.around(stroke.points).center if len(stroke.points) == 2 else stroke.points[0]
        if frame.grown(slack).holds(*stroke.points) and not any(map(inner.holds, (middle, *stroke.points))):
            return True
    return False


def _is_like_a_titled_frame(rect: Rect, blocks: Iterable[TitleBlock], h: float) -> bool:
    """A sheet of the same set, whose title block we may not have known."""
    frames = (block.frame for block in blocks if block.frame)
    return any(abs(rect.width - frame.width) < h and abs(rect.height - frame.height) < h for frame in frames)


def _frames(blocks: list[TitleBlock], headings: list[Heading], rulings: Rulings) -> list[Rect]:
    """Those with a title block or of the same size as one, and any that go round several titles."""
    if not blocks and len(headings) < 2:
        return []
    return [
        rect
        for rect in rulings.rectangles(_LEAST_FRAME_H * rulings.h)
        if any(block.frame and rect.grown(rulings.h).holds(*block.rect.corners) for block in blocks)
        or _is_like_a_titled_frame(rect, blocks, rulings.h)
        or sum(rect.holds(heading.rect.center) for heading in headings) > 1
    ]


def _share(sheet: Sheet, strokes: list[Stroke], labels: list[Label]) -> Sheet:
    handles = {stroke.handle for stroke in strokes}
    return replace(
        sheet,
        strokes=strokes,
        texts=[label.text for label in labels],
        leaders=[leader for leader in sheet.leaders if leader.handle in handles],
    )


def find_margins(sheet: Sheet, labels: list[Label]) -> Margins:
    if not labels:
        corners = [point for stroke in sheet.strokes for point in stroke.points]
        h = Rect.around(corners).size / _SHEET_H if corners else 0.0
        return Margins(sheet, h or 1.0, strokes=tuple(sheet.strokes))
    rulings = Rulings(sheet.strokes, text_height(labels))
    symbols = {index for index, block in enumerate(sheet.placements) if block.name.upper().startswith(BLOCK_PREFIX)}
    grids = find_grids([label for label in labels if label.text.block not in symbols], rulings)
    labels = _without(labels, (grid.labels for grid in grids))
    notes = find_notes(labels, rulings)
    labels = _without(labels, (block.labels for block in notes))
    lists = find_legends(labels, rulings)
    labels = _without(labels, (legend.labels for legend in lists))
    blocks = find_title_blocks(labels, rulings)
    labels = _without(labels, (block.labels for block in blocks))
    h = text_height(labels) if labels else rulings.h
    headings = find_headings(labels, rulings, h)
    frames = _frames(blocks, headings, rulings)
    legends = []
    for legend in lists:
        own = _inside(sheet.strokes, legend.rect.grown(reach.TOUCH * h))
        share = replace(_share(sheet, own, list(legend.labels)), dimensions=[])
        legends.append(Region(Title(legend.title), share, legend.labels, legend.labels[-1].text.height))
    rects = [*(part.rect for part in grids), *(p.rect for p in (*notes, *lists)), *(block.rect for block in blocks)]
    taken = {id(stroke) for rect in rects for stroke in _inside(sheet.strokes, rect.grown(reach.TOUCH * h))}
    strokes = [stroke for stroke in sheet.strokes if id(stroke) not in taken and not _on_border(stroke, frames, h)]
    return Margins(
        sheet, h, tuple(grids), tuple(legends), tuple(notes), tuple(blocks), tuple(headings), tuple(frames),
        tuple(strokes), tuple(labels),
    )  # fmt: skip


def _from_title_block(layout: Margins, window: Rect) -> list[Heading]:
    """The only viewport of a layout may have its title there."""
    lines = [label for block in layout.title_blocks for label in block.labels]
    naming = [label for label in lines if len(find_projections(label.says.folded)) == 1]
    if len(naming) != 1:
        return []
    return [
        Heading(read_title(naming[0].text.text, []), (naming[0],), naming[0].rect, Source(at=window.center), window)
    ]


def headings_of_viewports(layout: Margins, viewports: list[Viewport]) -> list[Heading]:
    """Each viewport of a layout with the title that stands nearest to it."""
    own = [viewport for viewport in viewports if viewport.layout == layout.sheet.name]
    options = []
    drawn = [rect for stroke in layout.strokes if (rect := Rect.around(stroke.points)).height > layout.h and own]
    for number, heading in enumerate(layout.headings):
        to_a_detail = min(
            (heading.rect.gap(rect) for rect in drawn if rect.size < _LEAST_FRAME_H * layout.h), default=math.inf
        )
        for index, viewport in enumerate(own):
            window, title_h = Rect(*viewport.paper_box), heading.labels[0].text.height
            cost = heading.rect.gap(window) / title_h + 2 * (heading.rect.center[1] > window.center[1])
            options += (
                [(cost, number, index)] if cost < reach.PICTURE and heading.rect.gap(window) < to_a_detail else []
            )
    chosen: dict[int, int] = {}
    for _, number, index in sorted(options):
        if number not in chosen and index not in chosen.values():
            chosen[number] = index
    windows = {number: Rect(*own[index].box) for number, index in chosen.items()}
    titled = [replace(layout.headings[n], within=box, source=Source(at=box.center)) for n, box in windows.items()]
    return titled or (_from_title_block(layout, Rect(*own[0].box)) if len(own) == 1 else [])


def _viewport_of(rect: Rect, viewports: list[Viewport]) -> Viewport | None:
    """The one that fits the picture best."""
    showing = [viewport for viewport in viewports if Rect(*viewport.box).gap(rect) == 0]
    return min(showing, key=lambda v: sum(abs(a - b) for a, b in zip(v.box, rect, strict=True)), default=None)


def _owners(points: list[Point], pictures: list[Picture]) -> list[int]:
    owners = [index for index, picture in enumerate(pictures) for _ in picture.cells]
    tree = shapely.STRtree(as_points([cell for picture in pictures for cell in picture.cells]))
    return [owners[cell] for cell in tree.nearest(as_points(points))] if points else []


def _whole(margins: Margins, headings: list[Heading]) -> Region:
    sheet, labels = margins.sheet, list(margins.labels)
    title, source = (headings[0].title, headings[0].source) if len(headings) == 1 else (Title(), Source())
    labels = _without(labels, (heading.labels for heading in headings if len(headings) == 1))
    viewport = sheet.viewports[0] if len({v.model_units_per_paper_unit for v in sheet.viewports}) == 1 else None
    return Region(title, _share(sheet, list(margins.strokes), labels), tuple(labels), margins.h, source, viewport)


def titled_frames(margins: Margins) -> list[Rect]:
    """Without a title block that we know: one that holds the notes and every title."""
    alike = [frame for frame in margins.frames if _is_like_a_titled_frame(frame, margins.title_blocks, margins.h)]
    titled = [block.frame for block in margins.title_blocks if block.frame] + alike
    parts = [heading.rect.center for heading in margins.headings] + [notes.rect.center for notes in margins.notes]
    return titled or [frame for frame in margins.frames if margins.notes and margins.legends and frame.holds(*parts)]


def find_views(margins: Margins, from_layouts: list[Heading], plotted: list[Rect]) -> list[Region]:
    """`plotted` are the parts of the sheet that are handed in; none if nothing tells."""
    sheet, h, headings = margins.sheet, margins.h, [*margins.headings, *from_layouts]
    if not margins.strokes:
        return []
    if not margins.labels:
        return [_whole(margins, [])]
    if not plotted and len(headings) < 2 and not any(heading.title.may_be_a_detail for heading in headings):
        return [_whole(margins, headings)]
    labels = _without(list(margins.labels), (heading.labels for heading in headings))
    underlines = {id(s) for k in margins.headings for s in _inside(margins.strokes, k.rect.grown(6 * k.rect.height))
                  if k.rect.grown(h).holds((k.rect.center[0], s.points[0][1])) and Rect.around(s.points).height < h / 2
                  and Rect.around(s.points).gap(k.rect) < h}  # fmt: skip
    pictures = find_pictures([s for s in margins.strokes if id(s) not in underlines], labels, headings, plotted, h)
    if not pictures:
        return []
    owners = _owners([dimension.start for dimension in sheet.dimensions], pictures)
    regions = []
    for index, picture in enumerate(pictures):
        dimensions = [d for d, owner in zip(sheet.dimensions, owners, strict=True) if owner == index]
        own = sorted(picture.labels, key=lambda label: label.number)
        heading, rect = picture.heading, picture.rect
        regions.append(
            Region(
                heading.title if heading else Title(),
                replace(_share(sheet, picture.strokes, own), dimensions=dimensions),
                tuple(own),
                text_height(own) if own else h,
                heading.source if heading else Source(at=rect.center),
                _viewport_of(rect, sheet.viewports),
                is_leftover=is_outside(rect, plotted),
            )
        )
    return regions
