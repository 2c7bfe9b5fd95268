"""Draws tables, and the entities of CAD add-ons, by the picture that the file stores for them."""

import re
import struct
from typing import Any

from ezdxf.document import Drawing
from ezdxf.entities import factory
from ezdxf.layouts import BlockLayout
from ezdxf.proxygraphic import ProxyGraphic, ProxyGraphicError
from ezdxf.tools.binarydata import BitStream

from pipeline.drawing.dwg.contents import Contents, Custom

_CLASS_NAME = re.compile(r"[A-Z]\w*Db[A-Z]\w+")
"""As in AcDbMLeader or AecbDbPipe."""
_UNDRAWN = ("UNKNOWN_TYPE", "PUSH_CLIP", "PUSH_MATRIX2")
"""Commands that change a picture and that ezdxf passes over in silence."""


def draw_pictures(document: Drawing, contents: Contents, version: str) -> set[str]:
    """Returns the handles of the add-on entities that are now drawn by their picture."""
    blocks = {block.block_record_handle: block for block in document.blocks}
    pictured = set()
    origins: dict[str, str] = {}
    changed = set()
    for handle, custom in contents.custom.items():
        item = contents.objects[handle]
        owner = blocks.get(item.holder(document))
        if handle in document.entitydb or owner is None:
            continue
        if custom.block in blocks and len(blocks[custom.block]):
            changed.add(owner.block_record_handle)
            owner.add_blockref(blocks[custom.block].name, (0, 0), {"handle": handle}).update_dxf_attribs(
                custom.graphics
            )
        elif item.is_add_on:
            parts = _parts(document, stored_picture(bytes.fromhex(custom.record), version))
            if parts and not _is_placeholder(parts, item.kind):
                _add_parts(owner, parts, custom, handle)
                changed.add(owner.block_record_handle)
                pictured.add(handle)
                origins |= {part.dxf.handle: handle for part in parts}
    for record in changed:
        _restore_order(blocks[record], origins)
    return pictured


def _restore_order(block: BlockLayout, origins: dict[str, str]) -> None:
    """CAD draws in the order of the handles, which decides what a mask covers."""
    entities = block.entity_space.entities
    entities[:] = sorted(block, key=lambda entity: int(origins.get(entity.dxf.handle, entity.dxf.handle), 16))


def stored_picture(record: bytes, version: str) -> bytes:
    """The proxy graphic, which follows the type, the handle and the extended data in any entity's record."""
    bits = BitStream(record)
    try:
        bits.read_modular_shorts()  # the record's size
        if version >= "AC1024":
            bits.read_unsigned_modular_chars()  # the size of its handle stream
            bits.read_object_type()
        else:
            bits.read_bit_short()
            if version >= "AC1015":
                bits.read_unsigned_long()  # the size of its data
        bits.read_handle()
        while extended_bytes := bits.read_bit_short():
            bits.read_handle()
            bits.skip(8 * abs(extended_bytes))
        if not bits.read_bit():
            return b""
        if version >= "AC1024":
            size = int.from_bytes(bytes(bits.read_unsigned_byte() for _ in range(bits.read_bits(3))), "little")
        else:
            size = bits.read_unsigned_long()
        return bytes(bits.read_unsigned_byte() for _ in range(size))
    except (EOFError, IndexError):
        return b""


def _parts(document: Drawing, picture: bytes) -> list[Any]:
    """The whole picture or nothing."""
    graphic = ProxyGraphic(picture, document)
    try:
        parts = list(graphic.virtual_entities())
        commands = [command for _, _, command in graphic.info()]
    except (ProxyGraphicError, struct.error):
        return []
    return [] if any(command.startswith(_UNDRAWN) for command in commands) else parts


def _is_placeholder(parts: list[Any], kind: str) -> bool:
    """With PROXYGRAPHICS off, CAD stores only a box with the name of the class."""
    texts = [part.dxf.text for part in parts if part.dxftype() == "TEXT"]
    return any(kind.lower() in text.lower() or _CLASS_NAME.match(text) for text in texts)


def _add_parts(owner: BlockLayout, parts: list[Any], custom: Custom, handle: str) -> None:
    """The first part takes the entity's handle, by which the designer can find it in CAD."""
    parts[0].dxf.handle = handle
    for part in parts:
        if part.dxf.layer == "0":
            part.dxf.discard("layer")
        own_color = part.dxf.hasattr("color") or part.dxf.hasattr("true_color")
        for name, value in custom.graphics.items():
            if not part.dxf.hasattr(name) and not (own_color and name.endswith("color")):
                part.dxf.set(name, value)
        factory.bind(part, owner.doc)
        owner.add_entity(part)
