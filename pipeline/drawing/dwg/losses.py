"""Sets what the file holds against what arrived, handle by handle."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from ezdxf.document import Drawing

from pipeline.drawing.dwg.contents import Contents, LayerState, Stored
from pipeline.drawing.dwg.kinds import BRACKETS, HARMLESS_ENTITIES, STYLE_OBJECTS, VITAL_OBJECTS
from pipeline.model.findings import Finding, Point, Source, error, note, warning


@dataclass(frozen=True)
class _Use:
    """How a block comes to be seen: from which place in model space, if from there."""

    is_model: bool = False
    at: Point | None = None


class _Reckoning:
    def __init__(self, document: Drawing, contents: Contents) -> None:
        self.document, self.contents = document, contents
        self.blocks = {block.block_record_handle: block for block in document.blocks}
        self.uses = _blocks_in_use(document)
        self.frozen = {layer.dxf.name.lower() for layer in document.layers if layer.is_frozen()}
        self.owners = dict(_owners(document))

    def entities_in_use(self) -> Iterator[Stored]:
        """An entity whose owner is unknown may be anywhere, so it counts. A part is lost with its whole."""
        for item in self.contents.objects.values():
            if not item.is_entity or item.kind in BRACKETS:
                continue
            whole = self._whole(item)
            block = whole.holder(self.document)
            unused = block in self.blocks and block not in self.uses
            if not unused and (whole is item or whole.handle in self.owners):
                yield item

    def _whole(self, item: Stored) -> Stored:
        """The insert of an attribute, the polyline of a vertex, or else the entity itself."""
        owner = self.contents.objects.get(item.owner or "")
        return owner if owner is not None and owner.is_entity else item

    def has_arrived(self, item: Stored) -> bool:
        """It must be where the file puts it, and as visible."""
        if item.handle not in self.owners:
            return False
        owner = self.owners[item.handle]
        entity: Any = self.document.entitydb[item.handle]
        if entity.dxftype() == "INSERT" and _block_shown_by(self.document, entity) is None:
            return False
        is_part = owner not in self.blocks
        in_place = item.holder(self.document) in (owner, None)
        return is_part or (in_place and item.invisible in (bool(entity.dxf.invisible), None))

    def is_harmless(self, item: Stored) -> bool:
        custom = self.contents.custom.get(item.handle)
        if custom is not None and (custom.graphics["invisible"] or custom.graphics["layer"].lower() in self.frozen):
            return True
        return item.kind in HARMLESS_ENTITIES

    def source(self, item: Stored) -> Source:
        whole = self._whole(item)
        use = self.uses.get(whole.holder(self.document) or "", _Use())
        return Source(item.handle, self.contents.places.get(whole.handle) if use.is_model else use.at)

    def object_has_arrived(self, item: Stored) -> bool:
        found: Any = self.document.entitydb.get(item.handle)
        if found is None or not found.is_alive:
            return item.handle in self.contents.external
        if found.dxftype() != "LAYER" or item.handle not in self.contents.layers:
            return True
        stated = self.contents.layers[item.handle]
        plotted = bool(found.dxf.plot)
        if found.dxf.name.lower() == "defpoints":  # never plotted, whatever its flag says
            plotted = stated.plotted
        return stated == LayerState(found.is_frozen(), found.is_off(), plotted)


def _owners(document: Drawing) -> Iterator[tuple[str, str]]:
    """The handle of each entity that a block or layout really lists, with that of its holder."""
    for block in document.blocks:
        entity: Any
        for entity in block:
            yield entity.dxf.handle, block.block_record_handle
            for part in _parts(entity):
                yield part.dxf.handle, entity.dxf.handle
            if entity.dxftype() == "MTEXT" and entity.has_columns:
                for column in entity.columns.linked_columns:
                    yield column.dxf.handle, entity.dxf.handle


def _parts(entity: Any) -> list[Any]:
    if entity.dxftype() == "INSERT":
        return list(entity.attribs)
    return list(entity.vertices) if entity.dxftype() == "POLYLINE" else []


def _blocks_in_use(document: Drawing) -> dict[str, _Use]:
    """By block record: the layouts, and every block that can be reached from them."""
    layouts = sorted(document.layouts, key=lambda layout: not layout.is_modelspace)
    uses = {layout.block_record_handle: _Use(layout.is_modelspace) for layout in layouts}
    waiting: deque[Any] = deque(layouts)
    while waiting:
        holder = waiting.popleft()
        use = uses[holder.block_record_handle]
        for entity in holder:
            block = _block_shown_by(document, entity)
            if block is not None and block.block_record_handle not in uses:
                at = use.at
                if use.is_model and entity.dxftype() == "INSERT":
                    point = entity.ocs().to_wcs(entity.dxf.insert)
                    at = (point.x, point.y)
                uses[block.block_record_handle] = _Use(at=at)
                waiting.append(block)
    return uses


def _block_shown_by(document: Drawing, entity: Any) -> Any:
    kind = entity.dxftype()
    if kind == "INSERT":
        return document.blocks.get(entity.dxf.get("name", ""))
    if kind.endswith("DIMENSION"):
        return document.blocks.get(entity.dxf.get("geometry", ""))
    if kind == "MULTILEADER" and entity.context.block is not None:
        return getattr(document.entitydb.get(entity.context.block.block_record_handle), "block_layout", None)
    return None


def _by_kind(items: Iterable[Stored]) -> str:
    return ", ".join(f"{kind} × {count}" for kind, count in sorted(Counter(item.kind for item in items).items()))


def reckon(document: Drawing, contents: Contents, pictured: set[str]) -> list[Finding]:
    """An error for the losses that could change the design, a warning for the rest, and the count."""
    reckoning = _Reckoning(document, contents)
    held = list(reckoning.entities_in_use())
    lost = [item for item in held if not reckoning.has_arrived(item)]
    harmless: list[Stored] = []
    vital: dict[str, list[Stored]] = defaultdict(list)
    for item in lost:
        (
            harmless if reckoning.is_harmless(item) else vital["dwg-lost-custom" if item.is_add_on else "dwg-lost"]
        ).append(item)
    for item in contents.objects.values():
        if item.kind in VITAL_OBJECTS | STYLE_OBJECTS and not reckoning.object_has_arrived(item):
            (vital["dwg-lost"] if item.kind in VITAL_OBJECTS else harmless).append(item)

    findings = []
    for code, items in sorted(vital.items()):
        sources = [reckoning.source(item) for item in items]
        where = next((source for source in sources if source.at), sources[0])
        findings.append(error(code, where, kinds=_by_kind(items), handle=where.handle))
    if harmless:
        findings.append(warning("dwg-skipped", kinds=_by_kind(harmless)))
    if drawn := [item for item in held if item.handle in pictured]:
        findings.append(warning("dwg-pictured", kinds=_by_kind(drawn)))
    return [*findings, note("dwg-converted", count=len(held) - len(lost), held=len(held))]
