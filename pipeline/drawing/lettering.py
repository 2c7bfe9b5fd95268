"""Where the lines of TEXT and MTEXT stand, in the coordinates of the space that holds them."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ezdxf.math import OCS, Vec3

from pipeline.drawing.fonts import SPACE, Font, box_width, font_named
from pipeline.drawing.text import Paragraph, decode, paragraphs

_LINE_PITCH = 5 / 3
_FIT_SLACK = 1.12
"""A box is often drawn tight around its one line, in a font that may be this much narrower than we think."""
_INLINE_FONT = re.compile(r"\\[fF]([^|;]*)")
_ENDS_IN_NUMBER = re.compile(r"[\d½¼¾]$")
_UNIT_OR_NUMBER = re.compile(r"[\d½¼¾%\"°]|\w+/|[^\W\d]{1,4}[23]?\b")
_TAKES_NUMBER = re.compile(r"(^(DN|Ø)|[=+×])$", re.IGNORECASE)


class Line(NamedTuple):
    words: str
    center: Vec3
    baseline: Vec3
    """As long as the line's box."""
    up: Vec3
    """As long as the text is high."""
    anchor: float = 0.0
    """Where along the line it is fixed: 0 at its start, 1 at its end."""
    fitted: bool = False
    """Stretched between two points, so that its length is known."""
    wrapped: bool = False


class Body(NamedTuple):
    lines: list[Line]
    masks: list[list[Vec3]]
    """The corners of each column's background, if that is opaque."""


class _Row(NamedTuple):
    words: str
    paragraph: Paragraph
    wrapped: bool


def font_of(entity: Any) -> Font:
    if entity.dxftype() == "MTEXT" and (inline := _INLINE_FONT.search(entity.text)):
        return font_named(inline[1])
    name, document = entity.dxf.get("style", "Standard"), entity.doc
    if document is None or not document.styles.has_entry(name):
        return Font()
    style = document.styles.get(name)
    return font_named(style.dxf.get("font") or style.get_extended_font_data()[0])


def place_text(entity: Any) -> list[Line]:
    dxf = entity.dxf
    written = decode(dxf.get("text", ""))
    words = " ".join(written.split())
    if not words:
        return []
    height, halign, valign = dxf.height, dxf.halign, dxf.valign
    width = box_width(words) * height * (dxf.width or 1.0)
    along = Vec3.from_deg_angle(dxf.rotation)
    insert = dxf.insert
    anchor = dxf.get("align_point", insert) if halign or valign else insert
    fitted = halign in (3, 5) and anchor != insert
    if fitted:
        along, width = (anchor - insert).normalize(), anchor.distance(insert)
        anchor, halign = insert, 0
    elif halign == 0 and written[0] == " ":
        anchor += along * ((len(written) - len(written.lstrip())) * SPACE * height * (dxf.width or 1.0))
    up = along.orthogonal()
    flags = dxf.text_generation_flag
    shift_x = {0: 0.5, 2: -0.5}.get(halign, 0.0) * (-1 if flags & 2 else 1)
    shift_y = 0.0 if halign == 4 else {2: 0.0, 3: -0.5}.get(valign, 0.5) * (-1 if flags & 4 else 1)
    center, baseline, top = anchor + along * (shift_x * width) + up * (shift_y * height), along * width, up * height
    if dxf.hasattr("extrusion"):
        center, baseline, top = map(OCS(dxf.extrusion).to_wcs, (center, baseline, top))
    return [Line(words, center, baseline, top, 0.5 - shift_x, fitted)]


def _unbreakable(words: str) -> list[str]:
    """The words, a number and its unit being one."""
    groups: list[str] = []
    for word in words.split(" "):
        last = groups[-1] if groups else ""
        if _ENDS_IN_NUMBER.search(last) and _UNIT_OR_NUMBER.match(word) or _TAKES_NUMBER.search(last):
            groups[-1] += " " + word
        else:
            groups.append(word)
    return groups


def _wrap(paragraph: Paragraph, width: float, font: Font) -> Iterator[_Row]:
    room = width / (paragraph.height * paragraph.stretch)
    lines = [paragraph.words]
    if 0 < room * _FIT_SLACK < font.advance(paragraph.words):
        lines = []
        for group in _unbreakable(paragraph.words):
            if lines and font.advance(f"{lines[-1]} {group}") <= room:
                lines[-1] += " " + group
            else:
                lines.append(group)
    for index, words in enumerate(lines):
        yield _Row(" ".join(words.split()), paragraph, index > 0)


def _depths(rows: list[_Row], pitch: float) -> list[float]:
    """Of each baseline below the top."""
    depths: list[float] = []
    for row in rows:
        depths.append(depths[-1] + row.paragraph.height * pitch if depths else row.paragraph.height)
    return depths


def _columns(entity: Any, rows: list[_Row], pitch: float) -> list[list[_Row]]:
    """Text flows into the next column at a column break, or when one is full."""
    layout = entity.columns
    if layout is None or layout.linked_columns:
        return [rows]
    columns: list[list[_Row]] = [[]]
    depth = 0.0
    for row in rows:
        index = len(columns) - 1
        limit = layout.heights[index] if index < len(layout.heights) else layout.defined_height
        depth += row.paragraph.height * (pitch if columns[-1] else 1)
        full = columns[-1] and 0 < limit * 1.001 < depth and len(columns) != layout.count
        if full or (row.paragraph.starts_column and not row.wrapped):
            columns.append([])
            depth = row.paragraph.height
        columns[-1].append(row)
    return columns


def place_mtext(entity: Any) -> Body:
    dxf, layout = entity.dxf, entity.columns
    if dxf.char_height <= 0:
        return Body([], [])
    box = (layout.width if layout else 0.0) or dxf.get("width", 0.0)
    font = font_of(entity) if box else Font()
    rows = [row for paragraph in paragraphs(entity.text, dxf.char_height) for row in _wrap(paragraph, box, font)]
    direction = dxf.get("text_direction")
    normal = Vec3(dxf.extrusion).normalize()
    along = direction.normalize() if direction else OCS(normal).to_wcs(Vec3.from_deg_angle(dxf.get("rotation", 0)))
    up = normal.cross(along)
    down_share, anchor = (share / 2 for share in divmod((dxf.get("attachment_point", 1) - 1) % 9, 3))
    pitch = _LINE_PITCH * dxf.get("line_spacing_factor", 1.0)
    step = (box + layout.gutter_width) * (-1 if layout.reversed_column_flow else 1) if layout else 0.0
    body = Body([], [])
    for index, column in enumerate(filter(None, _columns(entity, rows, pitch))):
        depths = _depths(column, pitch)
        top = dxf.insert + along * (index * step) + up * (depths[-1] * down_share)
        widest = box
        for (words, paragraph, wrapped), depth in zip(column, depths, strict=True):
            if words:
                height = paragraph.height
                width = box_width(words) * height * paragraph.stretch
                center = top + along * (width * (0.5 - anchor)) + up * (height / 2 - depth)
                body.lines.append(Line(words, center, along * width, up * height, anchor, wrapped=wrapped))
                widest = max(widest, font.advance(words) * height * paragraph.stretch) if _is_opaque(entity) else 0
        if _is_opaque(entity) and widest:
            margin = (max(1.0, dxf.get("box_fill_scale", 1.5)) - 1) * dxf.char_height
            left, right, bottom = -widest * anchor - margin, widest * (1 - anchor) + margin, -depths[-1] - margin
            corners = (left, margin), (right, margin), (right, bottom), (left, bottom)
            body.masks.append([top + along * x + up * y for x, y in corners])
    for linked in layout.linked_columns if layout else ():
        more = place_mtext(linked)
        body.lines.extend(more.lines)
        body.masks.extend(more.masks)
    return body


def _is_opaque(mtext: Any) -> bool:
    return bool(mtext.dxf.get("bg_fill", 0) & 3)


def upright_deg(dx: float, dy: float) -> float:
    """The reading direction of a baseline, folded into (-90°, 90°]."""
    angle = math.degrees(math.atan2(dy, dx))
    return 90.0 - (90.0 - round(angle, 6)) % 180.0
