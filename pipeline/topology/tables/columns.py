"""The cells of a table by what their columns hold, as figures in our units."""

import re
from collections.abc import Iterator

from pipeline.model.findings import Finding, Source, error
from pipeline.model.network import DrawnSize, Load
from pipeline.model.quantities import (
    NUMBER,
    Quantity,
    as_load,
    decimal_mark_of,
    find_quantities,
    find_sizes,
    fold,
    parse_number,
)
from pipeline.topology.cells import Cell, Cells
from pipeline.topology.text.columns import Heading, Holds, read_heading
from pipeline.topology.text.words import all_of, says

Row = tuple[Cell, ...]
_BLANK = re.compile(r"[\s\-–—.x]*")


class Columns:
    """A cell that cannot be read gives None, and a question in `findings`."""

    def __init__(self, cells: Cells, mark: str | None) -> None:
        self.title, self.headings = cells.title, [read_heading(text) for text in cells.headings]
        if not cells.headings[0] and not self.all(Holds.TAG):
            self.headings[0] = Heading("", Holds.TAG)
        self.totals = [row for row in cells.rows if any(says("total", fold(cell.text)) for cell in row[:3])]
        self.rows = [row for row in cells.rows if row not in self.totals]
        numbers = [number for row in cells.rows for cell in row for number in re.findall(NUMBER, cell.text)]
        self.mark = decimal_mark_of(numbers) or mark
        self.findings: list[Finding] = []

    def all(self, *holds: Holds) -> list[int]:
        return [index for index, heading in enumerate(self.headings) if heading.holds in holds]

    def first(self, *holds: Holds) -> int | None:
        return next(iter(self.all(*holds)), None)

    def text(self, row: Row, *holds: Holds) -> str:
        return next((row[index].text for index in self.all(*holds) if row[index].text), "")

    def source(self, row: Row) -> Source:
        first = next(cell.source for cell in row if cell.text)
        return Source(first.handle, first.at, " ".join(cell.text for cell in row if cell.text))

    def ask(self, cell: Cell, heading: Heading) -> None:
        self.findings.append(error("cell-doubt", cell.source, text=cell.text, column=heading.text))

    def quantities(self, row: Row, index: int, default_unit: str = "") -> list[Quantity]:
        """By the unit in the cell, else in the heading, else in the table's title."""
        folded, heading = fold(row[index].text), self.headings[index]
        if _BLANK.fullmatch(folded):
            return []
        unit = heading.unit or read_heading(self.title).unit or default_unit
        found = find_quantities(folded) or (
            find_quantities(f"{folded} {unit}") if re.fullmatch(rf"[+-]? ?(?:{NUMBER})", folded) else []
        )
        if not found:
            self.ask(row[index], heading)
        return found

    def metres(self, row: Row, holds: Holds, bare_unit: str = "m") -> float | None:
        if (index := self.first(holds)) is None:
            return None
        text, heading = fold(row[index].text), self.headings[index]
        sign = -1 if text.startswith("-") or says("down", text) else 1
        terms = re.findall(NUMBER, text)
        if not terms:
            return None
        unit = next(iter(re.findall(r"(?<![a-z])(mm|cm|m)\b", text)), heading.unit or bare_unit)
        try:
            if len(terms) > 1 and not re.fullmatch(rf"(?:{NUMBER})(?: ?\+ ?(?:{NUMBER}))+ ?m?", text):
                raise ValueError(text)
            return sign * sum(find_quantities(f"{term} {unit}")[0].value(self.mark) for term in terms)
        except (ValueError, IndexError):
            self.ask(row[index], heading)
            return None

    def count(self, row: Row) -> int | None:
        index = self.first(Holds.COUNT)
        if index is None or _BLANK.fullmatch(row[index].text):
            return None
        if match := re.fullmatch(r"(\d+)(?:[.,]0+)? ?[a-z.]*", fold(row[index].text)):
            return int(match[1])
        self.ask(row[index], self.headings[index])
        return None

    def load(self, row: Row, indexes: list[int]) -> Load | None:
        stated = [q for index in indexes for q in self.quantities(row, index) if q.kind in ("power", "flow", "mass")]
        try:
            return as_load(stated, self.mark) if stated else None
        except ValueError:
            self.ask(row[indexes[0]], self.headings[indexes[0]])
            return None

    def _spellings(self, row: Row, index: int) -> Iterator[str]:
        text, heading = fold(row[index].text), fold(self.headings[index].text)
        yield text
        is_in_inches = re.search(r'pol|pulg|"', heading) or re.search(r"\d/[248]\b", text)
        yield f'{text}"' if is_in_inches else f"dn{text}" if "dn" in heading else f"ø{text}"

    def size(self, row: Row) -> DrawnSize | None:
        for index in self.all(Holds.SIZE):
            sizes = next(filter(None, map(find_sizes, self._spellings(row, index))), None)
            if sizes:
                words = fold(" ".join(row[other].text for other in self.all(Holds.SIZE, Holds.MATERIAL)))
                size, material = sizes[0][0], next(iter(all_of("label_material", words)), None)
                return DrawnSize(size.value, size.notation, row[index].source, size.wall_mm, material)
        return None

    def bore_mm(self, row: Row) -> float | None:
        text = self.text(row, Holds.BORE)
        return parse_number(text, self.mark) if re.fullmatch(r"\d{1,3}(?:[.,]\d\d?)?", text) else None
