"""The rows of a table that lists loads, by tag or by name."""

import math
import re
from dataclasses import dataclass, replace

from pipeline.model.findings import Source, error
from pipeline.model.network import Load
from pipeline.topology.tables.columns import Columns, Row
from pipeline.topology.text.columns import Holds
from pipeline.topology.text.levels import Datum, Height
from pipeline.topology.text.meaning import interpret
from pipeline.topology.text.names import tags_of
from pipeline.topology.text.words import name_key


@dataclass(frozen=True, eq=False)
class LoadRow:
    tag: str
    name: str
    load: Load
    """Of one appliance."""
    count: int | None
    source: Source
    is_remark: bool = False
    """From a note or the legend, which need not list only what is drawn."""
    places: frozenset[str] = frozenset()
    """The names of nodes in its other cells, as the C of `Estar (C)`."""
    height: Height | None = None

    @property
    def tags(self) -> frozenset[str]:
        """Two of `FT` may be drawn as `FT1` and `FT2`."""
        is_a_tag = bool(self.name) and interpret(self.name).tag
        own = (
            {name_key(self.tag)}
            if self.tag
            else tags_of(self.name) - ({name_key(self.name)} if not is_a_tag else set())
        )
        numbers = range(1, self.count + 1) if self.count and self.count > 1 and self.tag.isalpha() else ()
        return frozenset({*own, *(name_key(f"{self.tag}{number}") for number in numbers)})


def _figure(load: Load | None) -> float:
    return load.figure if load else 0.0


def _is_indivisible(cell: str, count: int) -> bool:
    """19 kW is not three times the load of any appliance."""
    figure = re.fullmatch(r"([\d.,]+) ?[^\d]*", cell)
    return figure is not None and 100 * int(re.sub(r"\D", "", figure[1]) or 0) % count != 0


def _is_for_all(columns: Columns, indexes: list[int]) -> bool | None:
    """Whether a plain column of loads is for all of a row's appliances, by the table's total. None if it has none."""
    total = _figure(columns.load(columns.totals[-1], indexes)) if columns.totals else 0.0
    if (
        indexes
        and not total
        and any(_is_indivisible(row[indexes[0]].text, columns.count(row) or 1) for row in columns.rows)
    ):
        return False
    figures = [(_figure(columns.load(row, indexes)), columns.count(row) or 1) for row in columns.rows]
    if math.isclose(total, sum(figure * count for figure, count in figures), rel_tol=0.005):
        return False
    return True if math.isclose(total, sum(figure for figure, _ in figures), rel_tol=0.005) else None


def _unit_load(columns: Columns, row: Row, count: int) -> Load | None:
    each, plain, total = columns.all(Holds.UNIT_LOAD), columns.all(Holds.LOAD), columns.all(Holds.TOTAL_LOAD)
    if each or (plain and (total or count == 1)):
        is_total_alike = (
            plain
            and total
            and not each
            and count > 1
            and columns.headings[plain[0]].unit != columns.headings[total[0]].unit
            and columns.headings[total[0]].unit
        )
        if not is_total_alike:
            return columns.load(row, each + (plain if count == 1 or not each else []))
    is_for_all = bool(total) or _is_for_all(columns, plain)
    load = columns.load(row, total or plain)
    if load and is_for_all is None:
        source = columns.source(row)
        columns.findings.append(error("row-each-or-all", source, text=source.text, count=count))
    return load.times(1 / count) if load and is_for_all else load


def _height(columns: Columns, row: Row) -> Height | None:
    for holds, datum in ((Holds.HEIGHT, Datum.FLOOR), (Holds.LEVEL, Datum.SITE)):
        known, metres = len(columns.findings), columns.metres(row, holds)
        del columns.findings[known:]  # the point is asked about if its height matters
        if metres is not None:
            return Height(metres, datum)
    return None


def _several_tags(cell: str) -> list[str]:
    """`S1, S2 e S3`, or `S1 a S3`."""
    span = re.fullmatch(r"([A-Za-z]{1,3}-?)(\d{1,3}) ?(?: a | ao | al | até |\.{2,3}|…|[-–]) ?\1(\d{1,3})", cell)
    if span and int(span[2]) < int(span[3]):
        return [f"{span[1]}{number:0{len(span[2])}}" for number in range(int(span[2]), int(span[3]) + 1)]
    return re.split(r"\s*(?:,|;|/| e | y )\s*", cell)


def read_loads(columns: Columns) -> list[LoadRow]:
    rows = []
    for row in columns.rows:
        count = columns.count(row)
        tag, name = columns.text(row, Holds.TAG), columns.text(row, Holds.NAME)
        name = name or next(
            (row[i].text for i in columns.all(Holds.UNKNOWN, Holds.DWELLING) if row[i].text[:1].isalpha()), ""
        )
        if count != 0 and (load := _unit_load(columns, row, count or 1)) and (tag or name):
            tags = _several_tags(tag)
            places = frozenset(key for index in columns.all(Holds.UNKNOWN) for key in tags_of(row[index].text))
            whole = LoadRow(tag, name, load, count, columns.source(row), places=places, height=_height(columns, row))
            is_several = len(tags) > 1 and count in (None, len(tags))
            rows += [replace(whole, tag=one, count=1) for one in tags] if is_several else [whole]
    return rows
