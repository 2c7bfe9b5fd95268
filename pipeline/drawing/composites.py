"""The parts of entities that are made of others: multileaders, tables and proxies."""

import struct
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Any, NamedTuple

from ezdxf.entities.acad_table import read_acad_table_content
from ezdxf.entities.line import Line
from ezdxf.entities.mtext import MText
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.tags import group_tags
from ezdxf.math import Matrix44, Vec3
from ezdxf.proxygraphic import ProxyGraphic, ProxyGraphicError
from ezdxf.render import mleader

BROKEN = (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError, DXFError)
"""What an entity with missing or senseless data raises."""
_ROW_HEIGHT, _COLUMN_WIDTH, _TEXT_HEIGHT = 141, 142, 140
_CELL, _COLUMN_SPAN, _ROW_SPAN, _MERGED = 171, 175, 176, 173
_MIDDLE_CENTER = 5


class Callout(NamedTuple):
    content: list[Any]
    decor: list[Any]
    arrows: list[list[Vec3]]
    """Each from its tip to its tail."""


def picture(entity: Any) -> list[Any]:
    """The stored proxy graphic; nothing if it is missing or damaged."""
    data = getattr(entity, "proxy_graphic", None)
    try:
        return list(ProxyGraphic(data, entity.doc).virtual_entities()) if data else []
    except (*BROKEN, ProxyGraphicError, struct.error, EOFError):
        return []


def without_inserts(entities: Iterable[Any]) -> Iterator[Any]:
    """Arrowheads are blocks: one level of them is drawn, and none is taken for a symbol."""
    for entity in entities:
        if entity.dxftype() != "INSERT":
            yield entity
        elif entity.block() is not None:
            yield from (part for part in entity.virtual_entities() if part.dxftype() not in ("INSERT", "DIMENSION"))


def _has_words(part: Any) -> bool:
    if part.dxftype() == "INSERT":
        return bool(part.attribs or any(map(_is_text, part.block() or ())))
    return _is_text(part)


def _is_text(part: Any) -> bool:
    return part.dxftype() in ("TEXT", "MTEXT")


def callout(entity: Any) -> Callout:
    """From the multileader's own data. Its proxy graphic may be stale or a placeholder, and is the last resort."""
    context = entity.context
    try:
        parts = list(mleader.virtual_entities(entity, proxy_graphic=False))
    except BROKEN:
        parts = []
    if context.mtext is not None and not any(map(_is_text, parts)):
        parts.append(_plain_content(context))
    parts = parts or picture(entity)
    if not parts:
        raise ValueError("nothing to draw")
    arrows = [
        [*line.vertices, leader.last_leader_point]
        for leader in context.leaders
        for line in leader.lines
        if line.vertices
    ]
    decor = without_inserts(part for part in parts if not _has_words(part))
    return Callout(list(filter(_has_words, parts)), list(decor), arrows)


def _plain_content(context: Any) -> MText:
    """For a multileader whose style is lost."""
    data = context.mtext
    place = {"insert": data.insert, "text_direction": data.text_direction, "attachment_point": data.alignment or 1}
    mtext = MText.new(dxfattribs=place | {"char_height": context.char_height, "width": data.width})
    mtext.text = data.default_content
    return mtext


def table_matrix(table: Any) -> Matrix44:
    direction = Vec3(table.dxf.get("horizontal_direction", (1, 0, 0)))
    return Matrix44.z_rotate(direction.angle) @ Matrix44.translate(*table.get_insert_location().xyz)


def table_parts(table: Any) -> list[Any]:
    """From its top left corner: its stored block, or else its cells drawn anew."""
    name = table.get_block_name()
    return list(table.doc.blocks.get(name) or () if name else ()) or list(_cells(table))


def _cells(table: Any) -> Iterator[Any]:
    tags = table.xtags.get_subclass("AcDbTable")
    xs = [0.0, *accumulate(tag.value for tag in tags if tag.code == _COLUMN_WIDTH)]
    ys = [0.0, *accumulate(-tag.value for tag in tags if tag.code == _ROW_HEIGHT)]
    usual_height = 0.45 * min(tag.value for tag in tags if tag.code == _ROW_HEIGHT)
    contents = [words for row in read_acad_table_content(table) for words in row]
    rules: set[tuple[tuple[float, float], tuple[float, float]]] = set()
    for index, (cell, words) in enumerate(zip(group_tags(tags, _CELL), contents, strict=True)):
        row, column = divmod(index, len(xs) - 1)
        columns, rows = (max(1, cell.get_first_value(code, 1)) for code in (_COLUMN_SPAN, _ROW_SPAN))
        if cell.get_first_value(_MERGED, 0) and columns == rows == 1:
            continue
        left, right, top, bottom = xs[column], xs[column + columns], ys[row], ys[row + rows]
        rules |= {((left, y), (right, y)) for y in (top, bottom)} | {((x, top), (x, bottom)) for x in (left, right)}
        height = cell.get_first_value(_TEXT_HEIGHT, 0.0) or usual_height
        place = {"insert": ((left + right) / 2, (top + bottom) / 2), "attachment_point": _MIDDLE_CENTER}
        mtext = MText.new(dxfattribs=place | {"char_height": height})
        mtext.text = words
        yield mtext
    for start, end in sorted(rules):
        yield Line.new(dxfattribs={"start": start, "end": end})
