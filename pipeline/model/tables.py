"""The rows of a file, and a price list or equipment table read from them without guessing."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from pipeline.model.findings import Finding, Refusal, error, note
from pipeline.model.quantities import AmbiguousNumber, decimal_mark_of, parse_number

HEADER_WITHIN = 60
_BLANKS = ("", "-", "–", "—")


@dataclass(frozen=True)
class Row:
    number: int
    """As the spreadsheet or the editor counts it."""
    cells: tuple[str | float, ...]
    """A float where the spreadsheet holds a number; otherwise the text, stripped."""
    separator: str = ""
    is_hidden: bool = False
    hidden_columns: frozenset[int] = frozenset()
    struck: frozenset[int] = frozenset()
    merged_from_above: frozenset[int] = frozenset()
    """These repeat the value of their merged cell."""
    merged_from_left: frozenset[int] = frozenset()
    """These are empty."""


class DateCell(str):
    """A cell that the spreadsheet holds as a date, in ISO form."""


def _without_currency(text: str) -> str:
    return re.sub(r"(?i)(?:r|us|ar|u)?\$|€|\b(?:eur|brl|ars|usd)\b", "", text).replace("−", "-").strip()


def as_text(cell: str | float) -> str:
    return cell if isinstance(cell, str) else f"{cell:.12g}"


def uneven_rows(file: str, rows: list[Row], width: int) -> list[Finding]:
    """Of a CSV file. Some programs leave out empty cells at the end of every row; one short row has lost something."""
    long = [row for row in rows if row.separator and any(cell != "" for cell in row.cells[width:])]
    short = [row for row in rows if row.separator and 1 < len(row.cells) < width]
    findings = [error("row-long", file=file, row=row.number) for row in long]
    return findings + [
        error("row-short", file=file, row=row.number) for row in short if len(short) == 1 < len(rows) - 1
    ]


class Table:
    """`column_of` gives the name that a heading stands for, or None."""

    def __init__(
        self, file: str, readings: list[list[Row]], column_of: Callable[[str], str | None], required: tuple[str, ...]
    ) -> None:
        self.file = file
        self.findings: list[Finding] = []
        best: tuple[int, int, list[Row], list[str | None]] = (0, 0, [], [])
        complete = 0
        for rows in readings:
            headers = [[column_of(as_text(cell)) for cell in row.cells] for row in rows[:HEADER_WITHIN]]
            complete += any(set(required) <= set(names) for names in headers)
            for index, names in enumerate(headers):
                score = 100 * len(set(required) & set(names)) + len(set(names) - {None})
                best = (score, index, rows, names) if score > best[0] else best
        _, index, rows, names = best
        if missing := [name for name in required if name not in names]:
            raise Refusal(error("column-missing", file=file, names=", ".join(missing)))
        if complete > 1 and not rows[index].separator:
            raise Refusal(error("sheets-several", file=file))
        header = rows[index]
        self.headings = {name: as_text(header.cells[at]) for at, name in enumerate(names) if name}
        self.columns = {name: at for at, name in enumerate(names) if name}
        if twice := [name for name in self.columns if names.count(name) > 1]:
            raise Refusal(error("column-twice", file=file, name=twice[0]))
        if unknown := [
            as_text(cell) for cell, name in zip(header.cells, names, strict=True) if cell != "" and not name
        ]:
            self.findings.append(note("column-unknown", file=file, names=", ".join(unknown)))
        body = [row for row in rows[index + 1 :] if any(cell != "" for cell in row.cells) and row.cells != header.cells]
        self.rows = [row for row in body if not as_text(row.cells[0]).startswith("#")]
        width = max(at for at, cell in enumerate(header.cells) if cell != "") + 1
        self.findings += uneven_rows(file, self.rows, width)
        self.mark: str | None = None

    def settle_decimal_mark(self, numeric: tuple[str, ...]) -> None:
        """From the figures of the numeric columns; where they are silent, a comma-separated file means a point."""
        cells = [self.cell(row, name) for row in self.rows for name in numeric]
        texts = [_without_currency(cell) for cell in cells if isinstance(cell, str)]
        figures = [text for text in texts if re.fullmatch(r"[-+]?[\d.,]+", text)]
        self.mark = decimal_mark_of(figure.lstrip("+-") for figure in figures)
        if self.mark is None and self.rows and self.rows[0].separator == "," and not any("," in f for f in figures):
            self.mark = "."

    def cell(self, row: Row, name: str) -> str | float:
        at = self.columns.get(name, len(row.cells))
        return row.cells[at] if at < len(row.cells) and row.cells[at] not in _BLANKS else ""

    def text(self, row: Row, name: str) -> str:
        return as_text(self.cell(row, name))

    def complain(self, code: str, row: Row, name: str) -> None:
        column = self.headings.get(name, name)
        self.findings.append(error(code, file=self.file, row=row.number, column=column, text=self.text(row, name)))

    def number(self, row: Row, name: str, lowest: float = 0.0) -> float | None:
        """None for an empty cell, and for a bad one, which is reported."""
        cell = self.cell(row, name)
        if cell == "":
            return None
        try:
            value = cell if isinstance(cell, float) else parse_number(_without_currency(cell), self.mark)
        except AmbiguousNumber:
            self.complain("cell-ambiguous", row, name)
        except ValueError:
            self.complain("cell-number", row, name)
        else:
            if math.isfinite(value) and lowest <= value < 1e9:
                return value
            self.complain("cell-range", row, name)
        return None
