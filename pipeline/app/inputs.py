"""Opens the files of a job: the drawing or run table, the plan beside it, prices and equipment tables."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from ezdxf.document import Drawing

from pipeline.app.package import FURTHER_COPIES
from pipeline.catalog.equipment import Equipment, load_equipment
from pipeline.drawing.files import open_drawing, read_bytes
from pipeline.drawing.flatten import flatten
from pipeline.drawing.spreadsheets import open_table
from pipeline.model.findings import Finding, Refusal, error, has_errors
from pipeline.model.settings import ReadingHints
from pipeline.topology.pages import File, on_sheet
from pipeline.topology.reader import Reading, read_files
from pipeline.topology.tables.run_table import read_table_file
from pipeline.topology.tables.workbook import find_run_table

DRAWING_SUFFIXES = (".dxf", ".dwg")
TABLE_SUFFIXES = (".csv", ".xlsx", ".tsv", ".xlsm", ".xls", ".ods")


@dataclass(frozen=True)
class Drawings:
    """The files of one job."""

    main: Path
    plan: Path | None = None
    sheets: tuple[Path, ...] = ()

    @property
    def paths(self) -> list[Path]:
        return [self.main, *self.sheets, *filter(None, [self.plan])]

    @property
    def copies(self) -> list[str]:
        """The name of each one's annotated copy."""
        return ["annotated.dxf", *FURTHER_COPIES[: len(self.sheets)], *["plan-annotated.dxf"] * bool(self.plan)]


@dataclass
class Opened:
    """What was read, kept through a refusal. The documents are in the order of `drawings.paths`."""

    drawings: Drawings | None = None
    documents: list[Drawing] = field(default_factory=list)
    reading: Reading | None = None


def digest(path: Path) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest()


def read_input(drawings: Drawings, hints: ReadingHints, opened: Opened) -> Reading:
    paths = drawings.paths
    if len(drawings.sheets) > len(FURTHER_COPIES):
        raise Refusal(error("limit-sheets", limit=len(FURTHER_COPIES) + 1))
    if drawings.main.suffix.lower() in TABLE_SUFFIXES:
        if len(paths) > 1:
            raise Refusal(error("plan-with-table"))
        table = read_table_file(drawings.main.name, open_table(drawings.main))
        return Reading(table.network, table.findings, table.notes)
    files, documents, findings = list[File](), [], []
    for path in paths:
        document, found = open_drawing(path)
        findings += on_sheet(found, sum(len(file.sheets) for file in files))
        documents.append(document)
        files.append(File(flatten(document), is_plan=len(files) > len(drawings.sheets)))
    reading = read_files(files, hints)
    is_incomplete = has_errors(findings)  # what is missing from the reading may be what was lost from the file
    reading.findings = findings + [
        found for found in reading.findings if not is_incomplete or found.severity != "error"
    ]
    opened.drawings, opened.documents, opened.reading = drawings, documents, reading
    return reading


def is_run_table(path: Path) -> bool:
    try:
        find_run_table(path.name, open_table(path))
    except Refusal:
        return False
    return True


def read_equipment(folder: Path | None) -> tuple[Equipment, list[Finding]]:
    if folder and not folder.is_dir():
        raise Refusal(error("file-missing", file=str(folder)))
    files = sorted(folder.iterdir()) if folder else []
    return load_equipment(
        {f.name: open_table(f) for f in files if f.suffix.lower() in TABLE_SUFFIXES and f.name[0] not in ".~"}
    )
