"""Runs the decoders on a DWG file, and holds what they report."""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path
from typing import Any

from ezdxf.document import Drawing
from ezdxf.filemanagement import readfile

from pipeline.drawing import limits
from pipeline.drawing.dwg import decoder
from pipeline.drawing.dwg.kinds import STANDARD_CLASSES
from pipeline.model.findings import Point, Refusal, error

DECODER = [sys.executable, "-P", decoder.__file__]
PATIENCE_S, PATIENCE_S_PER_MB = 60, 30
"""A damaged file can send a decoder round in circles. A sound one takes a few seconds for each megabyte."""


class Space(IntEnum):
    """Where an entity says that it lies."""

    OWNER = 0
    PAPER = 1
    MODEL = 2
    UNKNOWN = 3


@dataclass(frozen=True, slots=True)
class Stored:
    """An entry of the file's object map."""

    handle: str
    kind: str
    is_entity: bool
    is_custom: bool
    space: Space
    owner: str | None
    invisible: bool | None

    @property
    def is_add_on(self) -> bool:
        return self.is_entity and self.is_custom and self.kind not in STANDARD_CLASSES

    def holder(self, document: Drawing) -> str | None:
        """The handle of the block record, insert or polyline that it belongs to."""
        if self.space is Space.MODEL:
            return str(document.modelspace().block_record_handle)
        if self.space is Space.PAPER:
            return str(document.blocks["*Paper_Space"].block_record_handle)
        return self.owner


@dataclass(frozen=True)
class LayerState:
    frozen: bool
    off: bool
    plotted: bool


@dataclass(frozen=True)
class Custom:
    """An entity of a kind that the file defines. It is drawn by a block, or by the picture in its record (hex)."""

    graphics: dict[str, Any]
    block: str | None = None
    record: str = ""


@dataclass(frozen=True)
class Contents:
    """Everything is keyed by handle, which the conversion keeps."""

    objects: dict[str, Stored]
    layers: dict[str, LayerState]
    places: dict[str, Point]
    unwritten: dict[str, dict[str, Any]]
    custom: dict[str, Custom]
    layer_fields: dict[str, dict[str, Any]]
    external: set[str]
    """Linetypes and styles that belong to an external reference, from which CAD loads them again."""


def decode(content: bytes, name: str) -> tuple[Drawing, Contents]:
    """The decoders get a copy under a plain name, so that no path can trouble them."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        folder = Path(temporary)
        (folder / decoder.DWG).write_bytes(content)
        report = _run_decoder(folder, name, PATIENCE_S + PATIENCE_S_PER_MB * len(content) / 2**20)
        try:
            document = readfile(folder / decoder.DXF)
        except Exception as cause:  # what a damaged file is converted to can break the parser in any way
            raise Refusal(error("dwg-failed", file=name, cause=str(cause) or type(cause).__name__)) from cause
    document.filename = None
    return document, Contents(
        objects={item["handle"]: Stored(**item | {"space": Space(item["space"])}) for item in report["objects"]},
        layers={handle: LayerState(**state) for handle, state in report["layers"].items()},
        places={handle: (x, y) for handle, (x, y) in report["places"].items()},
        unwritten=report["unwritten"],
        layer_fields=report["layer_fields"],
        external=set(report["external"]),
        custom={handle: Custom(**fields) for handle, fields in report["custom"].items()},
    )


def _run_decoder(folder: Path, name: str, patience_s: float) -> dict[str, Any]:
    command = [*DECODER, str(limits.MAX_ENTITIES)]
    try:
        done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=patience_s)
    except subprocess.TimeoutExpired as cause:
        raise Refusal(error("dwg-stalled", file=name, seconds=round(patience_s))) from cause
    if done.returncode:
        raise Refusal(error("dwg-crashed", file=name, status=str(done.returncode)))
    report: dict[str, Any] = json.loads((folder / decoder.REPORT).read_text(encoding="ascii"))
    if "fault" in report:
        code, values = report["fault"]
        raise Refusal(error(code, file=name, **values))
    return report
