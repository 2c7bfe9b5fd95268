"""Opens CSV files and workbooks as rows of cells, whatever their encoding and separator."""

import codecs
import csv
import io
import unicodedata
import zipfile
from pathlib import Path

from pipeline.drawing.files import read_bytes
from pipeline.drawing.limits import MAX_WORKBOOK_MB
from pipeline.drawing.workbooks.grid import MAX_CELLS, Grid, TooLarge, clean
from pipeline.drawing.workbooks.ods import read_ods
from pipeline.drawing.workbooks.xlsx import read_xlsx
from pipeline.model.findings import Refusal, error
from pipeline.model.tables import Row

_COMPOUND_FILE, _ZIP_FILE = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


def decode_text(content: bytes) -> str:
    """UTF-8 or UTF-16 where the bytes say so; else the Windows code page of our users' countries."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = content.decode("utf-32", "replace")
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", "replace")
    elif content[:64].count(0) > len(content[:64]) / 4:
        text = content.decode(
            "utf-16-le" if content[1:64:2].count(0) > content[:64:2].count(0) else "utf-16-be", "replace"
        )
    else:
        text = content.decode("utf-8-sig", "replace")
        if 2 * text.count("\ufffd") > len(text) - len(text.encode("ascii", "ignore")):  # more than a stray byte
            text = content.decode("cp1252", "replace")
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).replace("\r\n", "\n").replace("\r", "\n")


def _csv_readings(path: Path, content: bytes) -> list[list[Row]]:
    text, readings = decode_text(content), []
    for separator in ";\t,|":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
        rows: list[Row] = []
        try:
            rows += (Row(reader.line_num, tuple(map(clean, cells)), separator) for cells in reader)
        except csv.Error as cause:
            if any(len(row.cells) > 2 for row in rows):
                raise Refusal(
                    error("table-broken", file=path.name, row=rows[-1].number + 1, cause=str(cause))
                ) from cause
        readings.append(rows)
    return readings


def _grids(path: Path, content: bytes) -> list[Grid]:
    if content.startswith(_COMPOUND_FILE):
        from pipeline.drawing.workbooks.xls import read_xls  # its library is slow to import

        return read_xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(entry.file_size for entry in archive.infolist() if entry.filename.endswith(".xml"))
        if unpacked > MAX_WORKBOOK_MB * 2**20:
            raise Refusal(error("limit-unpacked", file=path.name, limit=MAX_WORKBOOK_MB))
        return read_ods(archive) if "content.xml" in archive.namelist() else read_xlsx(archive)


def open_table(path: Path) -> list[list[Row]]:
    """Every way to read the file: one per sheet, or per separator. The caller takes the one with its header."""
    content = read_bytes(path)
    if not content.startswith((_COMPOUND_FILE, _ZIP_FILE)):
        return _csv_readings(path, content)
    try:
        return [grid.rows() for grid in _grids(path, content)]
    except TooLarge as cause:
        raise Refusal(error("limit-cells", file=path.name, limit=MAX_CELLS)) from cause
    except Refusal:
        raise
    except Exception as cause:  # a damaged workbook can break a parser in any way
        raise Refusal(error("not-table", file=path.name)) from cause
