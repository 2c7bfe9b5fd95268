"""Finds the run table in a workbook or a CSV file: its headings, of up to three rows, and the rows under them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest

from pipeline.model.findings import Finding, Refusal, Source, error
from pipeline.model.tables import HEADER_WITHIN, DateCell, Row, as_text, uneven_rows
from pipeline.topology.cells import Cell, Cells
from pipeline.topology.text.columns import Holds, read_heading

_MOST_HEADING_ROWS = 3
_NEEDED = {
    Holds.FROM: "from (De, Desde)",
    Holds.TO: "to (Para, Hasta)",
    Holds.LENGTH: "length_m (Comprimento, Longitud)",
}
_FIGURE = re.compile(r"[-+]?[\d.,]+ ?m?")


@dataclass(frozen=True)
class Found:
    cells: Cells
    above: list[str]
    """The lines over the headings."""
    hidden_columns: frozenset[int]
    findings: list[Finding]


@dataclass(frozen=True)
class _Header:
    rows: list[Row]
    first: int
    depth: int
    headings: tuple[str, ...]

    @property
    def missing(self) -> list[str]:
        holds = {read_heading(text).holds for text in self.headings}
        has_length = not holds.isdisjoint((Holds.LENGTH, Holds.LEVEL_LENGTH, Holds.TOTAL_LENGTH))
        ends = [] if Holds.RUN in holds else [key for key in (Holds.FROM, Holds.TO) if key not in holds]
        return [_NEEDED[key] for key in ends + ([] if has_length else [Holds.LENGTH])]

    @property
    def rank(self) -> tuple[int, int, int]:
        return -len(self.missing), sum(bool(read_heading(text).holds) for text in self.headings), self.depth


def _spread(row: Row, under: list[str]) -> list[str]:
    """A heading over several columns is merged across them or, in a CSV file, followed by empty cells."""
    texts: list[str] = []
    for index, (cell, lower) in enumerate(zip_longest(row.cells, under, fillvalue="")):
        is_group = bool(texts and lower and row.separator and under[index - 1])
        texts.append(as_text(cell) or (texts[-1] if index in row.merged_from_left or is_group else ""))
    return texts


def _joined(upper: str, lower: str) -> str:
    """`Comprimento` over `real` is one heading, but `Nós` over `De` is only the lower one."""
    whole = " ".join(dict.fromkeys(filter(None, (upper, lower))))
    is_known, of_lower = read_heading(whole).holds, read_heading(lower)
    if not of_lower.holds or (is_known and not (is_known is Holds.RUN and of_lower.holds in (Holds.FROM, Holds.TO))):
        return whole
    return lower if of_lower.unit else f"{lower} {read_heading(upper).unit}".strip()


def _may_be_headings(row: Row) -> bool:
    return not any(isinstance(cell, float | DateCell) or _FIGURE.fullmatch(cell) for cell in row.cells)


def _is_more_than_a_line(row: Row) -> bool:
    """A title, or the name of a section of the table, is one text in the first column."""
    return any(cell != "" for cell in row.cells[1:])


def _headers(rows: list[Row]) -> Iterator[_Header]:
    for last, row in enumerate(rows[:HEADER_WITHIN]):
        headings = [as_text(cell) for cell in row.cells]
        for first in range(last, max(-1, last - _MOST_HEADING_ROWS), -1):
            if not _may_be_headings(rows[first]) or not _is_more_than_a_line(rows[first]):
                break
            if first < last:
                upper = _spread(rows[first], headings)
                headings = [_joined(*pair) for pair in zip_longest(upper, headings, fillvalue="")]
            yield _Header(rows, first, last - first + 1, tuple(headings))


def _cells(row: Row, width: int, file: str) -> tuple[Cell, ...]:
    source, found = Source(text=f"{file}:{row.number}"), []
    for index, value in enumerate((*row.cells, *[""] * width)[:width]):
        found.append(
            Cell(
                as_text(value), source, row.number, value if isinstance(value, float) else None,
                isinstance(value, DateCell), index in row.merged_from_above, row.is_hidden or index in row.struck,
            )
        )  # fmt: skip
    return tuple(found)


def find_run_table(file: str, readings: list[list[Row]]) -> Found:
    filled = [[row for row in rows if any(cell != "" for cell in row.cells)] for rows in readings]
    best = [max(headers, key=lambda k: k.rank) for rows in filled if (headers := list(_headers(rows)))]
    header = max(best, key=lambda header: header.rank, default=_Header([], 0, 0, ()))
    if header.missing:
        raise Refusal(error("column-missing", file=file, names=", ".join(header.missing)))
    own = header.rows[header.first : header.first + header.depth]
    if sum(not other.missing for other in best) > 1 and not own[0].separator:
        raise Refusal(error("sheets-several", file=file))
    repeats = {row.cells for row in own}
    body = [row for row in header.rows[header.first + header.depth :] if row.cells not in repeats]
    named = max(index for index, text in enumerate(header.headings) if text) + 1
    width = named if own[0].separator else len(header.headings)
    cells = Cells("", header.headings[:width], tuple(_cells(row, width, file) for row in body), file, own[0].separator)
    above = [" ".join(filter(None, map(as_text, row.cells))) for row in header.rows[: header.first]]
    listed = [row for row in body if not _may_be_headings(row) and _is_more_than_a_line(row)]
    return Found(cells, above, own[0].hidden_columns, uneven_rows(file, listed, named))
