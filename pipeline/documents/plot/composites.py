"""Entities that stand for other entities: dimensions, leaders, tables, multilines and proxies."""

from collections.abc import Iterable, Iterator
from copy import copy as shallow_copy
from typing import Any, NamedTuple

from ezdxf.document import Drawing
from ezdxf.layouts import VirtualLayout
from ezdxf.math import Matrix44, Vec3
from ezdxf.proxygraphic import ProxyGraphic
from ezdxf.render import mleader


class Parts(NamedTuple):
    entities: Iterable[Any]
    matrix: Matrix44 | None = None
    is_built: bool = False
    """The file stores no picture of it."""


class _Scratch(VirtualLayout):
    """Takes the parts of a dimension without adding anything to the document, not even the block of an arrow."""

    def __init__(self, document: Drawing) -> None:
        super().__init__()
        self.document = document

    def add_arrow_blockref(
        self, name: str, insert: Any, size: float = 1.0, rotation: float = 0, dxfattribs: Any = None
    ) -> Vec3:
        return self.add_arrow(name, insert, size, rotation, dxfattribs)

    def __iter__(self) -> Iterator[Any]:
        for entity in super().__iter__():
            entity.doc = self.document  # where an insert finds its block
            yield entity


def _bare_dimension(dimension: Any) -> Iterable[Any]:
    """For one that ezdxf cannot build: its figure, on a line between its points."""
    dxf, parts = dimension.dxf, VirtualLayout()
    start, end = Vec3(dxf.defpoint2), Vec3(dxf.defpoint3)
    figure = (dxf.get("text") or "<>").replace("<>", f"{dimension.get_measurement():.6g}")
    inherited = {"color": 0, "char_height": start.distance(end) / 20, "attachment_point": 8}
    parts.add_line(start, end, {"color": 0})
    parts.add_mtext(figure, inherited | {"insert": dxf.get("text_midpoint") or start.lerp(end)})
    return parts


def _styled_copy(entity: Any) -> Any:
    """ezdxf changes what it renders, and needs its style."""
    copy = shallow_copy(entity)  # its own copy() needs the picture
    copy.dxf = entity.dxf.copy(copy)
    if copy.dxf.dimstyle not in entity.doc.dimstyles:
        copy.dxf.dimstyle = "Standard"
    return copy


def _built_dimension(dimension: Any) -> Iterable[Any]:
    parts = _Scratch(dimension.doc)
    try:
        _styled_copy(dimension).override().get_renderer().render(parts)
    except Exception:  # the renderer takes styles and arrow blocks for granted
        return _bare_dimension(dimension)
    return parts


def _dimension(dimension: Any) -> Parts:
    if not dimension.get_geometry_block() and not dimension.virtual_block_content:
        return Parts(_built_dimension(dimension), is_built=True)
    if dimension.is_virtual or dimension.ocs().transform:
        return Parts(dimension.virtual_entities())
    shift = dimension.dxf.get("insert")
    return Parts(dimension.get_geometry_block(), Matrix44.translate(*shift.xyz) if shift else None)


def _multileader(leader: Any) -> Parts:
    """From its own data, for a stored picture may be a placeholder, stale, or cut short."""
    try:
        return Parts(list(mleader.virtual_entities(leader, proxy_graphic=False)))
    except Exception:
        if not leader.proxy_graphic:
            raise
        return Parts(ProxyGraphic(leader.proxy_graphic, leader.doc).virtual_entities())


def _table(table: Any) -> Parts | None:
    block = table.doc.blocks.get(table.get_block_name())
    if not block:
        return None
    direction = Vec3(vars(table.dxf).get("horizontal_direction") or (1, 0))
    return Parts(block, Matrix44.z_rotate(direction.angle) @ Matrix44.translate(*Vec3(table.get_insert_location())))


def parts_of(entity: Any) -> Parts | None:
    """None for an entity that has no picture."""
    kind = entity.dxftype()
    if kind.endswith("DIMENSION") and hasattr(entity, "get_geometry_block"):
        return _dimension(entity)
    if kind in ("MULTILEADER", "MLEADER"):
        return _multileader(entity)
    if kind == "ACAD_TABLE" and (parts := _table(entity)):
        return parts
    if kind == "LEADER":
        return Parts(
            (entity if entity.dxf.dimstyle in entity.doc.dimstyles else _styled_copy(entity)).virtual_entities()
        )
    if kind == "MLINE":
        return Parts(entity.virtual_entities())
    return Parts(ProxyGraphic(entity.proxy_graphic, entity.doc).virtual_entities()) if entity.proxy_graphic else None
