"""A DWG file as an ezdxf document, with an account of what did not arrive in it."""

from pathlib import Path

from ezdxf.document import Drawing

from pipeline.drawing.dwg.contents import decode
from pipeline.drawing.dwg.header import checked_version
from pipeline.drawing.dwg.losses import reckon
from pipeline.drawing.dwg.mending import mend
from pipeline.drawing.dwg.pictures import draw_pictures
from pipeline.model.findings import Finding


def open_dwg(path: Path) -> tuple[Drawing, list[Finding]]:
    """After an error finding the document is fit to be shown, but not to be designed from."""
    content = path.read_bytes()
    version = checked_version(content, path.name)
    document, contents = decode(content, path.name)
    mend(document, contents)
    pictured = draw_pictures(document, contents, version)
    return document, reckon(document, contents, pictured)
