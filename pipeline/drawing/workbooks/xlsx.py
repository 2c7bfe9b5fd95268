"""XLSX (ECMA-376). It is read here because the libraries either fill in every formatted cell or omit what is hidden."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from pipeline.drawing.workbooks.grid import Grid, Merge, clean
from pipeline.model.tables import DateCell

_DATE_FORMATS = {*range(14, 23), *range(45, 48)}
"""The built-in ones: part 1, 18.8.30."""
_TRUE = ("1", "true")
_DAY_ZERO, _LAST_DAY = date(1899, 12, 30), 2_958_465
_REFERENCE = re.compile(r"\$?([A-Z]{1,3})\$?(\d+)")


@dataclass(frozen=True)
class _Style:
    is_date: bool = False
    is_struck: bool = False


def _name(element: Element) -> str:
    """Strict and transitional files differ in their namespaces."""
    return element.tag.rpartition("}")[2]


def _place(reference: str) -> tuple[int, int]:
    match = _REFERENCE.fullmatch(reference)
    if match is None:
        raise ValueError(reference)
    column = sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(match[1])))
    return int(match[2]) - 1, column - 1


def _text(element: Element) -> str:
    parts = (*element.findall("{*}t"), *element.findall("{*}r/{*}t"))
    text = "".join(part.text or "" for part in parts)
    return clean(re.sub(r"_x([0-9A-F]{4})_", lambda match: chr(int(match[1], 16)), text))


def _shows_a_date(code: str) -> bool:
    return re.search("[dmy]", re.sub(r'"[^"]*"|\\.|\[[^]]*\]|[_*].', "", code.lower())) is not None


def _styles(root: Element) -> list[_Style]:
    codes = {int(f.attrib["numFmtId"]): f.get("formatCode", "") for f in root.findall("{*}numFmts/{*}numFmt")}
    struck = [
        (strike := font.find("{*}strike")) is not None and strike.get("val", "1") in _TRUE
        for font in root.findall("{*}fonts/{*}font")
    ]
    styles = []
    for style in root.findall("{*}cellXfs/{*}xf"):
        number, font = int(style.get("numFmtId", 0)), int(style.get("fontId", 0))
        is_date = _shows_a_date(codes[number]) if number in codes else number in _DATE_FORMATS
        styles.append(_Style(is_date, font < len(struck) and struck[font]))
    return styles


def _without_empty_results(grid: Grid) -> Grid:
    """Where other formulas have their results, one that may give an empty text and has none has given that."""
    for row in grid.values.values():
        for column in [column for column, value in row.items() if re.match(r'=.*""', str(value))]:
            del row[column]
    return grid


class _Book:
    def __init__(self, archive: ZipFile) -> None:
        self.archive, self.root = archive, fromstring(archive.read("xl/workbook.xml"))
        links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        self.parts = {link.attrib["Id"]: posixpath.join("/xl", link.attrib["Target"]).lstrip("/") for link in links}
        by_kind = {link.attrib["Type"].rpartition("/")[2]: self.parts[link.attrib["Id"]] for link in links}
        present = {
            kind: fromstring(archive.read(by_kind[kind]))
            for kind in ("sharedStrings", "styles")
            if by_kind.get(kind) in archive.namelist()
        }
        self.has_results = False
        self.strings = list(map(_text, present.get("sharedStrings", [])))
        self.styles = _styles(present["styles"]) if "styles" in present else []

    def _value(self, cell: Element, style: _Style) -> str | float:
        kind, stored, formula = cell.get("t", "n"), cell.findtext("{*}v") or "", cell.find("{*}f")
        if kind == "inlineStr":
            return "".join(map(_text, cell))
        if formula is not None and not stored and kind != "str":  # it was never calculated
            return f"={formula.text or '…'}"
        self.has_results |= formula is not None
        if kind == "s" and stored:
            return self.strings[int(stored)]
        if kind != "n" or not stored:
            return DateCell(stored[:10]) if kind == "d" else clean(stored)
        if style.is_date and 1 <= float(stored) <= _LAST_DAY:
            return DateCell(_DAY_ZERO + timedelta(days=int(float(stored))))
        return float(stored)

    def _row(self, element: Element, number: int, grid: Grid) -> None:
        column = -1
        for cell in element.findall("{*}c"):
            column = _place(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
            if len(cell):
                index = int(cell.get("s", 0))
                style = self.styles[index] if index < len(self.styles) else _Style()
                grid.put(number, column, self._value(cell, style), style.is_struck)
        if element.get("hidden") in _TRUE or element.get("ht") == "0":
            grid.hidden_rows.add(number)

    def _sheet(self, part: str) -> Grid:
        grid, number = Grid(), -1
        with self.archive.open(part) as file:
            for _, element in iterparse(file):
                name = _name(element)
                if name == "row":
                    number = int(element.get("r", number + 2)) - 1
                    self._row(element, number, grid)
                    element.clear()
                elif name == "col" and element.get("hidden") in _TRUE:
                    grid.hidden_columns.append(range(int(element.attrib["min"]) - 1, int(element.attrib["max"])))
                elif name == "mergeCell":
                    first, _, last = element.attrib["ref"].partition(":")
                    grid.merges.append(Merge(*_place(first), *_place(last or first)))
        return _without_empty_results(grid) if self.has_results else grid

    def sheets(self) -> Iterator[Grid]:
        for sheet in self.root.findall("{*}sheets/{*}sheet"):
            link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
            if sheet.get("state", "visible") == "visible":
                yield self._sheet(self.parts[link])


def read_xlsx(archive: ZipFile) -> list[Grid]:
    """The visible sheets."""
    return list(_Book(archive).sheets())
