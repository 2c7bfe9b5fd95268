"""OpenDocument spreadsheets, with what is hidden, merged or struck out."""

from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from pipeline.drawing.workbooks.grid import Grid, Merge, clean
from pipeline.model.tables import DateCell

_NAMESPACE = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}"
_TABLE, _OFFICE, _TEXT, _STYLE = (_NAMESPACE % name for name in ("table", "office", "text", "style"))


def _words(element: Element) -> str:
    """Spaces, tabs and line breaks are elements of their own."""
    inner = (" " * (child.tag != f"{_TEXT}span") + _words(child) + (child.tail or "") for child in element)
    return (element.text or "") + "".join(inner)


def _value(cell: Element) -> str | float:
    kind, shown = cell.get(f"{_OFFICE}value-type"), clean(" ".join(map(_words, cell.findall(f"{_TEXT}p"))))
    if kind in ("float", "currency", "percentage") and not shown.startswith(("#", "Err:")):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "date":
        return DateCell(cell.attrib[f"{_OFFICE}date-value"][:10])
    return shown or cell.get(f"{_OFFICE}string-value", "")


def _times(element: Element, name: str) -> int:
    return int(element.get(f"{_TABLE}number-{name}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _row(element: Element, number: int, struck: set[str], grid: Grid) -> None:
    column = 0
    for cell in element:
        value, columns = _value(cell) if cell.tag == f"{_TABLE}table-cell" else "", _times(cell, "columns-repeated")
        for row in range(number, number + _times(element, "rows-repeated")) if value != "" else ():
            grid.hidden_rows.update([row] if _is_hidden(element) else [])
            for at in range(column, column + columns):
                grid.put(row, at, value, cell.get(f"{_TABLE}style-name") in struck)
        down, across = _times(cell, "rows-spanned") - 1, _times(cell, "columns-spanned") - 1
        grid.merges += [Merge(number, column, number + down, column + across)] if down or across else []
        column += columns


def _sheet(table: Element, struck: set[str]) -> Grid:
    grid, column, number = Grid(), 0, 0
    for element in table.iter(f"{_TABLE}table-column"):
        span = range(column, column := column + _times(element, "columns-repeated"))
        grid.hidden_columns += [span] if _is_hidden(element) else []
    for element in table.iter(f"{_TABLE}table-row"):
        _row(element, number, struck, grid)
        number += _times(element, "rows-repeated")
    return grid


def _styles_with(root: Element, attribute: str, is_set: set[str]) -> set[str]:
    styles = root.iter(f"{_STYLE}style")
    return {s.attrib[f"{_STYLE}name"] for s in styles if any(part.get(attribute) in is_set for part in s)}


def read_ods(archive: ZipFile) -> list[Grid]:
    """The visible sheets."""
    root = fromstring(archive.read("content.xml"))
    hidden = _styles_with(root, f"{_TABLE}display", {"false"})
    struck = _styles_with(root, f"{_STYLE}text-line-through-style", {"solid"})
    tables = root.findall(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
    return [_sheet(table, struck) for table in tables if table.get(f"{_TABLE}style-name") not in hidden]
