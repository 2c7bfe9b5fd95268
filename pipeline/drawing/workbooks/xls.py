"""Excel 97 to 2003."""

import io
from typing import Any

import xlrd

from pipeline.drawing.workbooks.grid import Grid, Merge, clean
from pipeline.model.tables import DateCell


def _value(cell: Any, book: Any) -> str | float:
    if cell.ctype == xlrd.XL_CELL_DATE:
        return DateCell(xlrd.xldate_as_datetime(cell.value, book.datemode).date())
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return float(cell.value) if cell.ctype == xlrd.XL_CELL_NUMBER else clean(str(cell.value))


def _sheet(sheet: Any, book: Any) -> Grid:
    grid = Grid(
        merges=[Merge(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells],
        hidden_rows={number for number, row in sheet.rowinfo_map.items() if row.hidden},
        hidden_columns=[range(number, number + 1) for number, column in sheet.colinfo_map.items() if column.hidden],
    )
    for number in range(sheet.nrows):
        for column in (column for column, value in enumerate(sheet.row_values(number)) if value != ""):
            cell = sheet.cell(number, column)
            font = book.font_list[book.xf_list[cell.xf_index].font_index]
            grid.put(number, column, _value(cell, book), bool(font.struck_out))
    return grid


def read_xls(content: bytes) -> list[Grid]:
    """The visible sheets."""
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    return [_sheet(sheet, book) for sheet in book.sheets() if not sheet.visibility]
