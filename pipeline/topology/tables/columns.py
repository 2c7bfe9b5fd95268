"""The cells of a table, on a sheet or in a workbook, by what their columns hold and as figures in our units."""

import re
from collections.abc import Iterator
from dataclasses import replace

from pipeline.model.findings import Finding, Source, error
from pipeline.model.network import DrawnSize, Load
from pipeline.model.quantities import (
    NUMBER,
    AmbiguousNumber,
    Kind,
    Quantity,
    as_load,
    decimal_mark_of,
    find_quantities,
    find_sizes,
    fold,
    parse_number,
)
from pipeline.topology.cells import Cell, Cells
from pipeline.topology.text.columns import FIGURES, Heading, Holds, read_heading
from pipeline.topology.text.loads import caption_load
from pipeline.topology.text.meaning import interpret
from pipeline.topology.text.words import all_of, pattern, says

Row = tuple[Cell, ...]
LOAD_KINDS: tuple[Kind, ...] = ("power", "flow", "mass")
_BLANK = re.compile(r"[\s\-–—.]*|s/c")
_TERM = rf"(?:{NUMBER})(?: ?[a-z]{{1,6}}\.?)?"
_SUM = re.compile(rf"{_TERM}(?: ?\+ ?{_TERM})*")
_SIGNED = (Holds.RISE, Holds.VERTICAL_LENGTH, Holds.START_LEVEL, Holds.END_LEVEL)
_LARGEST = 1e9
_INCHES_UNDER = 8
_LEAST_KW = 0.1
"""A load under this, in kcal/h or BTU/h, has lost its thousands."""


def _folded(cell: Cell) -> str:
    """A number is written so that its point cannot be taken for a thousands mark."""
    if cell.number is not None:
        return f"{cell.number:.10f}"
    text = fold(cell.text)
    return f"{parse_number(text):.10f}" if re.fullmatch(r"[-+]?\d+([.,]\d+)?e[-+]?\d\d?", text) else text


class Columns:
    """A cell that cannot be read gives None, and a question in `findings`."""

    def __init__(self, cells: Cells, mark: str | None) -> None:
        self.title, self.file, self.headings = cells.title, cells.file, [read_heading(text) for text in cells.headings]
        if not cells.file and not self.all(Holds.TAG) and (not cells.headings[0] or self._opens_with_tags(cells)):
            self.headings[0] = Heading(cells.headings[0], Holds.TAG)
        is_total = [not cells.file and any(says("total", fold(cell.text)) for cell in row[:3]) for row in cells.rows]
        self.totals = [row for row, total in zip(cells.rows, is_total, strict=True) if total]
        self.rows = [row for row, total in zip(cells.rows, is_total, strict=True) if not total]
        typed = [row[index] for index in self.all(*FIGURES) for row in cells.rows if row[index].number is None]
        self.mark = decimal_mark_of(number for cell in typed for number in re.findall(NUMBER, cell.text)) or mark
        self.findings: list[Finding] = []

    def _opens_with_tags(self, cells: Cells) -> bool:
        firsts = [row[0].text for row in cells.rows if row[0].text.strip(" -") and not says("total", fold(row[0].text))]
        is_unknown = self.headings[0].holds is Holds.UNKNOWN and bool(self.all(Holds.NAME))
        return is_unknown and all(text[0].isalpha() and interpret(text).tag for text in firsts)

    def all(self, *holds: Holds) -> list[int]:
        return [index for index, heading in enumerate(self.headings) if heading.holds in holds]

    def first(self, *holds: Holds) -> int | None:
        return next(iter(self.all(*holds)), None)

    def is_blank(self, cell: Cell) -> bool:
        return _BLANK.fullmatch(cell.text) is not None or (not self.file and cell.text == "x")

    def text(self, row: Row, *holds: Holds) -> str:
        return next((row[index].text for index in self.all(*holds) if not self.is_blank(row[index])), "")

    def source(self, row: Row) -> Source:
        first = next(cell.source for cell in row if cell.text)
        return first if self.file else replace(first, text=" ".join(cell.text for cell in row if cell.text))

    def ask(self, row: Row, index: int, code: str = "cell-number", **values: object) -> None:
        """On a sheet the place says enough; in a file the message names the row and the fault."""
        cell, column = row[index], self.headings[index].text
        if self.file:
            code = "cell-date" if cell.is_date else "cell-formula" if cell.text.startswith("=") else code
            finding = error(code, file=self.file, row=cell.row, column=column, text=cell.text, **values)
        else:
            finding = error("cell-doubt", cell.source, text=cell.text, column=column)
        self.findings += [] if finding in self.findings[-20:] else [finding]

    def _ask_why(self, row: Row, index: int, cause: Exception) -> None:
        self.ask(row, index, "cell-ambiguous" if isinstance(cause, AmbiguousNumber) else "cell-number")

    def _with_its_unit(self, row: Row, index: int, default_unit: str) -> str:
        """The unit in the cell, else in the heading, else in the table's title."""
        folded, unit = _folded(row[index]), self.headings[index].unit or read_heading(self.title).unit or default_unit
        return f"{folded} {unit}" if folded[-1].isdigit() and not find_quantities(folded) else folded

    def quantities(self, row: Row, index: int, kinds: tuple[Kind, ...], default_unit: str = "") -> list[Quantity]:
        if self.is_blank(row[index]):
            return []
        text = self._with_its_unit(row, index, default_unit)
        found = [quantity for quantity in find_quantities(text) if quantity.kind in kinds]
        if not found or text.startswith(("-", "=")) or row[index].is_date:
            self.ask(
                row, index, "cell-range" if found else "cell-no-unit" if text.strip()[-1].isdigit() else "cell-number"
            )
            return []
        return found

    def pressure_mbar(self, row: Row, holds: Holds) -> float | None:
        """Of `300/21 mbar`, the outlet."""
        if (index := self.first(holds)) is None:
            return None
        try:
            return min((q.value(self.mark) for q in self.quantities(row, index, ("pressure",))), default=None) or None
        except ValueError as cause:
            self._ask_why(row, index, cause)
            return None

    def metres(self, row: Row, holds: Holds, bare_unit: str = "m") -> float | None:
        """`2,50`, `250 cm`, `1,20 + 3,00`, `desce 0,60`."""
        if (index := self.first(holds)) is None or self.is_blank(row[index]):
            return None
        text, heading = re.sub(r"^[hl] ?= ?", "", _folded(row[index])), self.headings[index]
        sign = -1 if re.search(r"^\(? ?-|- ?$", text) or says("down", text) else 1
        if holds in _SIGNED and re.fullmatch(r"\([\d.,]+ ?[cm]*\)", text):  # an accountant's minus, or only brackets
            self.ask(row, index)
            return None
        text = pattern("down").sub("", pattern("up").sub("", text)).strip("+-± ()")
        unit = next(iter(re.findall(r"[a-z]+", text)), heading.unit or bare_unit)
        try:
            terms = [find_quantities(f"{term} {unit}")[0] for term in re.findall(NUMBER, text)]
            is_plain = _SUM.fullmatch(text) and len(set(re.findall("[a-z]+", text))) < 2 and terms[0].kind == "length"
            metres = sum(term.value(self.mark) for term in terms)
            if not is_plain or metres > _LARGEST:
                raise ValueError(text)
        except (ValueError, IndexError) as cause:
            self._ask_why(row, index, cause)
            return None
        return sign * metres + 0.0

    def count(self, row: Row, holds: Holds = Holds.COUNT) -> int | None:
        """Of several such columns, the sum."""
        counts = []
        for index in (index for index in self.all(holds) if not self.is_blank(row[index])):
            if match := re.fullmatch(r"(?:x ?)?(\d{1,4})(?:[.,]0{1,2})? ?[a-z.]*", fold(row[index].text)):
                counts.append(int(match[1]))
            else:
                self.ask(row, index)
        return sum(counts) if counts else None

    def _load(self, row: Row, index: int, default_unit: str) -> Load | None:
        if not (stated := self.quantities(row, index, LOAD_KINDS, default_unit)):
            return None
        text = self._with_its_unit(row, index, default_unit)
        try:
            load = as_load(stated, self.mark)
            if len(stated) > 1 or stated[0].span != (0, len(text)):  # `2 x 24 kW`, `9 + 3 kW`
                meaning = interpret(text)
                load, doubts = caption_load([meaning], self.mark, row[index].source)
                if doubts or re.search(r"\d", meaning.words):
                    raise ValueError(text)
        except ValueError as cause:
            self._ask_why(row, index, cause)
            return None
        is_too_small = load.power_kw and load.power_kw < _LEAST_KW and stated[0].factor < 1
        if is_too_small or max(load.power_kw or 0, load.flow_m3h or 0, load.mass_kg_h or 0) > _LARGEST:
            self.ask(row, index, "cell-range")
        return load

    def load(self, row: Row, indexes: list[int], default_unit: str = "") -> Load | None:
        """One load, from its figures in several columns. Those of one kind must agree."""
        whole: Load | None = None
        for index in indexes:
            if (load := self._load(row, index, default_unit)) is None:
                continue
            if whole and whole.differs_from(load):
                self.ask(row, index, "cell-loads-differ")
            whole = load.completed_by(whole) if whole else load
        return whole

    def _spellings(self, row: Row, index: int) -> Iterator[str]:
        text, heading = fold(row[index].text), fold(self.headings[index].text)
        yield text
        if after_words := re.fullmatch(r"[a-z .]+ ([\d.,]+) ?mm", text):  # `Sigas 32 mm`
            yield f"ø{after_words[1]}"
        is_small = re.fullmatch(r"\d(?:[.,]\d+)?", text) and parse_number(text, ",") < _INCHES_UNDER
        if is_small or re.search(r'pol|pulg|inch|"', heading) or re.search(r"\d/[248]\b|[¼½¾]", text):
            yield f'{text}"'
        else:
            yield f"dn{text}" if "dn" in heading and not re.search("[x/]", text) else f"ø{text}"

    def material(self, row: Row) -> str | None:
        words = fold(" ".join(row[index].text for index in self.all(Holds.SIZE, Holds.MATERIAL)))
        headings = [fold(self.headings[index].text) for index in self.all(Holds.SIZE) if not self.is_blank(row[index])]
        return next((name for text in (words, *headings) for name in all_of("label_material", text)), None)

    def size(self, row: Row) -> DrawnSize | None:
        filled = [index for index in self.all(Holds.SIZE) if not self.is_blank(row[index])]
        for index in filled:
            sizes = (
                None if row[index].is_date else next(filter(None, map(find_sizes, self._spellings(row, index))), None)
            )
            if sizes and (len({size.value for size, _ in sizes}) == 1 or not self.file):
                size = sizes[0][0]
                return DrawnSize(size.value, size.notation, row[index].source, size.wall_mm, self.material(row))
        if filled and self.file and not (self.material(row) and not re.search(r"\d", row[filled[0]].text)):
            self.ask(row, filled[0], "cell-size")
        return None

    def last_size(self, row: Row) -> DrawnSize | None:
        """The second of `DN20 / DN32`, for a run that changes its size."""
        for index in (index for index in self.all(Holds.SIZE) if not self.file):
            sizes = [size for size, _ in find_sizes(_folded(row[index]))]
            if len(sizes) == 2 and sizes[0].notation == sizes[1].notation and sizes[0].value != sizes[1].value:
                return replace(sizes[1], source=row[index].source, material=self.material(row))
        return None

    def bore_mm(self, row: Row) -> float | None:
        if (index := self.first(Holds.BORE)) is None or (metres := self.metres(row, Holds.BORE, "mm")) is None:
            return None
        if not 0.001 <= metres <= 2:
            self.ask(row, index, "cell-range")
        return round(1000 * metres, 6)
