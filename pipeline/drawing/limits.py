"""Bounds on the input, far above real drawings. They are checked before the work that they would cause."""

from ezdxf.document import Drawing
from ezdxf.layouts import BaseLayout

from pipeline.model.findings import Refusal, Source, error

MAX_FILE_MB = 300
MAX_ENTITIES = 3_000_000
"""In one sheet, after every block is expanded."""
MAX_NESTING = 32
FREE_ENTITIES, ENTITIES_PER_STORED = 100_000, 25
"""A small file may not expand to more than the first, plus the second for each entity that it really holds."""
MAX_WORKBOOK_MB = 60
"""Of its sheets, unpacked."""


def check_expansion(document: Drawing, layout: BaseLayout) -> None:
    """Count what the blocks expand to without expanding them."""
    limit = min(MAX_ENTITIES, FREE_ENTITIES + ENTITIES_PER_STORED * sum(map(len, document.blocks)))
    known: dict[str, tuple[int, int]] = {}

    def measure(entities: BaseLayout, path: tuple[str, ...]) -> tuple[int, int]:
        count, depth = len(entities), 0
        for insert in (entity for entity in entities if entity.dxftype() == "INSERT"):
            name = insert.dxf.get("name", "")
            where = Source(insert.dxf.handle)
            if name not in known and name not in path and len(path) < MAX_NESTING:
                block = document.blocks.get(name)
                known[name] = (0, 0) if block is None else measure(block, (*path, name))
            if name not in known or len(path) + known[name][1] >= MAX_NESTING:
                raise Refusal(error("limit-nesting", where, block=name, limit=MAX_NESTING))
            copies = max(1, insert.dxf.row_count) * max(1, insert.dxf.column_count)
            count += copies * (known[name][0] + 1) - 1
            depth = max(depth, known[name][1] + 1)
            if count > limit:
                break
        if count > limit:
            raise Refusal(error("limit-entities", limit=limit))
        return count, depth

    measure(layout, ())
