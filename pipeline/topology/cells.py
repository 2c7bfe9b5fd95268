"""A table as the reader hands it on, wherever it stood."""

from dataclasses import dataclass

from pipeline.model.findings import Source


@dataclass(frozen=True)
class Cell:
    text: str = ""
    source: Source = Source()
    row: int = 0
    """This and the rest are a workbook's."""
    number: float | None = None
    is_date: bool = False
    is_merged: bool = False
    """It repeats the cell above."""
    is_hidden: bool = False
    """Or struck out."""


@dataclass(frozen=True)
class Cells:
    title: str
    headings: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    file: str = ""
    """Empty for a table on a sheet."""
    separator: str = ""
