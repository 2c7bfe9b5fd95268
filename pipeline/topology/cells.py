"""A table as the reader hands it on, wherever it stood."""

from dataclasses import dataclass

from pipeline.model.findings import Source


@dataclass(frozen=True)
class Cell:
    text: str = ""
    source: Source = Source()


@dataclass(frozen=True)
class Cells:
    title: str
    headings: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
