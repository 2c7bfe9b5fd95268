"""A row of a table that lists runs: its two nodes, its length, its rise and its size."""

import re
from dataclasses import dataclass

from pipeline.model.findings import Source
from pipeline.model.network import DrawnSize, Load
from pipeline.topology.tables.columns import Columns, Row
from pipeline.topology.text.columns import Holds

_NODE = r"[A-Za-z]{0,3}\d{0,3}['’]*"
_PAIR = re.compile(rf"({_NODE})\s*(?:-+>?|–|—|→|/|>| a | to )\s*({_NODE})|([A-Z]['’]*)\s?([A-Z]['’]*)")
_PARTINGS = (r"\s*(?:-+>|→|>)\s*", r"\s+(?:[-–—/]|a|ao|até|to|hasta|x)\s+", r"\s*[-–—/_]\s*")
"""Between names that may be words, from the surest."""


@dataclass(frozen=True)
class RunRow:
    name: str
    ends: tuple[str, str] | None
    """None where the run has a tag of its own."""
    length_m: float | None
    level_m: float | None
    """Its horizontal part, where the table gives that apart."""
    rise_m: float | None
    size: DrawnSize | None
    bore_mm: float | None
    source: Source
    carried: Load | None = None
    """No load, unless the run ends at an appliance."""
    last_size: DrawnSize | None = None
    """Where it changes its size on the way."""


def _parted(text: str) -> tuple[str, str] | None:
    if short := re.fullmatch(r"(\S{1,5}) [ey] (\S{1,5})", text):
        return short[1], short[2]
    for parting in _PARTINGS:
        if len(names := re.split(parting, text)) == 2 and all(names):
            return names[0], names[1]
    return None


def names_two_nodes(text: str) -> bool:
    return bool(_PAIR.fullmatch(text.strip()) and not text.strip().isalnum()) or _parted(text) is not None


def ends_of(columns: Columns, row: Row) -> tuple[str, str] | None:
    """As written."""
    start, end = (re.sub(r"^(\d+)\.0$", r"\1", columns.text(row, holds)) for holds in (Holds.FROM, Holds.TO))
    if start and end:
        return start, end
    text = columns.text(row, Holds.RUN) if columns.file else columns.text(row, Holds.RUN, Holds.TAG)
    if (match := _PAIR.fullmatch(text.strip())) and (start := match[1] or match[3]) and (end := match[2] or match[4]):
        return (
            None if end.isdigit() and start.upper() in ("T", "TR") and not columns.file else (start, end)
        )  # T-1: a tag
    has_a_word = re.fullmatch(r"[A-Z]\d?-[^\W\d]{4}.*|[^\W\d]{4,}-[A-Z]\d?", text)  # `C-Calefón`
    return _parted(text) if columns.file or has_a_word or re.search(r" [-–—>→] ", text) else None


def _rise_m(columns: Columns, row: Row, bare_unit: str) -> float | None:
    up, down = (columns.metres(row, holds, bare_unit) for holds in (Holds.RISE, Holds.DROP))
    start, end = (columns.metres(row, holds, bare_unit) for holds in (Holds.START_LEVEL, Holds.END_LEVEL))
    if start is not None and end is not None and up is None and down is None:
        return round(end - start, 6)
    return (up or 0.0) - abs(down or 0.0) if columns.all(Holds.RISE, Holds.DROP) else None


def read_run(columns: Columns, row: Row, bare_unit: str) -> RunRow:
    length_m, level_m = columns.metres(row, Holds.LENGTH, bare_unit), columns.metres(row, Holds.LEVEL_LENGTH, bare_unit)
    vertical_m, rise_m = columns.metres(row, Holds.VERTICAL_LENGTH, bare_unit), _rise_m(columns, row, bare_unit)
    if length_m is None and (level_m is not None or vertical_m is not None):
        length_m = (level_m or 0.0) + abs(vertical_m if vertical_m is not None else rise_m or 0.0)
    if level_m is None and length_m and vertical_m is not None:
        level_m = length_m - abs(vertical_m)
    by_nodes = "-".join(filter(None, (columns.text(row, Holds.FROM), columns.text(row, Holds.TO))))
    name = columns.text(row, Holds.RUN) or by_nodes or columns.text(row, Holds.TAG)
    size, bore_mm = columns.size(row), columns.bore_mm(row)
    if size and size.notation == "bore":
        bore_mm, size = size.value, None
    ends, source = ends_of(columns, row), columns.source(row)
    return RunRow(name, ends, length_m, level_m, rise_m, size, bore_mm, source, last_size=columns.last_size(row))
