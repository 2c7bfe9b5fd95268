"""Opening DXF and DWG files."""

import logging
from pathlib import Path

import ezdxf
from ezdxf.document import Drawing
from ezdxf.filemanagement import readfile

from pipeline.drawing.dwg import open_dwg
from pipeline.drawing.limits import MAX_ENTITIES, MAX_FILE_MB
from pipeline.model.findings import Finding, Refusal, error, warning

logging.getLogger("ezdxf").addHandler(logging.NullHandler())
_BINARY_MARK = b"AutoCAD Binary DXF"


def read_bytes(path: Path) -> bytes:
    """The content of any input file, or a refusal that says why not."""
    try:
        if not path.is_file():
            raise Refusal(error("file-folder" if path.is_dir() else "file-missing", file=str(path)))
        if path.stat().st_size > MAX_FILE_MB * 2**20:
            raise Refusal(error("limit-file", file=path.name, limit=MAX_FILE_MB))
        return path.read_bytes()
    except OSError as cause:
        raise Refusal(error("file-unreadable", file=str(path), cause=cause.strerror)) from cause


def open_drawing(path: Path) -> tuple[Drawing, list[Finding]]:
    """The document, and what was repaired or skipped on the way."""
    content = read_bytes(path)
    if content[:4] == b"AC10":
        return open_dwg(path)
    if not content.startswith(_BINARY_MARK) and b"SECTION" not in content[:65536]:
        raise Refusal(error("not-dxf", file=path.name))
    if content.count(b"\n  0\n") + content.count(b"\n  0\r\n") > MAX_ENTITIES:
        raise Refusal(error("limit-entities", limit=MAX_ENTITIES))
    entities_at = content.find(b"ENTITIES")
    if b"EOF" not in content[-4096:] and (entities_at < 0 or content.find(b"ENDSEC", entities_at) < 0):
        # What was cut off may be a branch: such a file is never repaired.
        raise Refusal(error("truncated", file=path.name, line=content.count(b"\n") + 1))
    try:
        return readfile(path, encoding=_undeclared_utf8(content)), []
    except Exception as cause:  # a damaged file can break the parser in any way
        return _recover(path, cause)


def _undeclared_utf8(content: bytes) -> str | None:
    """Some programs write UTF-8 into old DXF versions, whatever code page the header names."""
    if content.isascii():
        return None
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _recover(path: Path, first_cause: Exception) -> tuple[Drawing, list[Finding]]:
    from ezdxf import recover

    try:
        document, auditor = recover.readfile(path)
    except Exception as cause:
        raise Refusal(error("damaged", file=path.name, cause=str(cause) or type(cause).__name__)) from cause
    repairs = len(auditor.fixes) + len(auditor.errors)
    return document, [warning("repaired", file=path.name, cause=str(first_cause), count=repairs)]


def new_document() -> Drawing:
    """An empty drawing in millimetres, in a version that every CAD program opens."""
    return ezdxf.filemanagement.new("R2010", units=4)
