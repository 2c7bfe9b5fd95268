"""The account of a run table: each row and column is used, repeats what is, or becomes a question."""

import math
import re
from bisect import bisect_left
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace

from pipeline.model.findings import error, note
from pipeline.model.network import Load
from pipeline.model.quantities import find_quantities, fold
from pipeline.topology.tables.columns import LOAD_KINDS, Columns, Row
from pipeline.topology.tables.runs import ends_of, names_two_nodes
from pipeline.topology.text.columns import LOADS, Holds
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.storeys import find_count
from pipeline.topology.text.words import kind_named, says

_LENGTHS = (Holds.LENGTH, Holds.LEVEL_LENGTH, Holds.VERTICAL_LENGTH, Holds.RISE, Holds.DROP)
_WEIGHTY = (*_LENGTHS, *LOADS, Holds.CARRIED, Holds.ADOPTED, Holds.COUNT, Holds.REGULATOR)
_ONLY_ONE = (
    Holds.FROM,
    Holds.TO,
    *_LENGTHS,
    Holds.EXTRA_LENGTH,
    Holds.COUNT,
    Holds.REGULATOR,
    Holds.SUPPLY,
    Holds.BORE,
)
_NOT_USED = (Holds.UNKNOWN, Holds.DERIVED, Holds.PRESSURE, Holds.LEVEL)
_FIGURE, _FIGURE_ALONE = r"[-+]?[.,]?\d|=", r"[-+\d.,]+ ?\w*$"
_TIMES = re.compile(r"(?<![\w.,])(?<!\d )x ?\d+\b(?![.,]\d)|(?<![\w.,])\d+ ?x\b(?! ?\d)")
_A_SIZE = re.compile(r'(?:\w+ )?(?:(?:dn|ø) ?\d.*|\d+ ?x ?\d[.,]?\d?|[\d ./¼½¾]+")')
_A_STAGE = 1.5
"""Pressures further apart than this, in one network, have a regulator between them."""


@dataclass(frozen=True)
class SortedRows:
    runs: list[Row] = field(default_factory=list)
    totals: list[Row] = field(default_factory=list)
    remarks: list[Row] = field(default_factory=list)


def line_of(row: Row) -> str:
    return " ".join(cell.text for cell in row if cell.text)


def _is_filled(columns: Columns, index: int) -> bool:
    return any(re.search("[1-9]", row[index].text) for row in columns.rows)


def _forget(columns: Columns, index: int) -> None:
    columns.headings[index] = replace(columns.headings[index], holds=Holds.DERIVED)


def _holds_names(columns: Columns, index: int) -> bool:
    """As `Unidade` over flats does, `Equipo` under `Consumo`, and `Ponto` over words."""
    heading, texts = columns.headings[index], [fold(row[index].text) for row in columns.rows if row[index].text]
    if heading.unit or columns.all(Holds.NAME) or any(re.match(_FIGURE, t) or find_quantities(t) for t in texts):
        return False
    names_a_consumer = any(says("dwelling", text) or says("appliance", text) for text in texts)
    are_words = any(re.search("[a-z]{4}", text) for text in texts)
    return (heading.holds in (Holds.COUNT, Holds.LOAD) and names_a_consumer) or (
        heading.holds is Holds.TAG and are_words
    )


def _gives_way(columns: Columns, index: int) -> bool:
    """To another column of its kind: a run's number to its nodes, a type to a name, the output to the heat input."""
    heading = columns.headings[index]
    others, words = [other for other in columns.all(heading.holds) if other != index], fold(heading.text)
    if heading.holds is Holds.RUN:
        has_nodes = {k: any(names_two_nodes(row[k].text) for row in columns.rows) for k in (index, *others)}
        return not has_nodes[index] and any(has_nodes.values())
    is_lesser = words == "tipo" or (heading.holds is Holds.LOAD and re.search(r"\butil\b", words) is not None)
    return is_lesser and any(columns.headings[other].unit == heading.unit for other in others)


def settle_headings(columns: Columns, hidden: frozenset[int]) -> None:
    """Gives a run table's own meaning to headings that on a sheet mean something else, and drops hidden columns."""
    each_units = {columns.headings[index].unit for index in columns.all(Holds.UNIT_LOAD)}
    for index, heading in enumerate(columns.headings):
        is_a_height = heading.holds is Holds.HEIGHT or (heading.holds is Holds.LEVEL and "elev" in fold(heading.text))
        is_the_only_length = heading.holds is Holds.TOTAL_LENGTH and not columns.all(Holds.LENGTH, Holds.LEVEL_LENGTH)
        if (is_a_height and not columns.all(Holds.RISE)) or is_the_only_length:
            columns.headings[index] = replace(heading, holds=Holds.RISE if is_a_height else Holds.LENGTH)
        elif _gives_way(columns, index):
            _forget(columns, index)
        elif heading.holds is Holds.LOAD and heading.unit in each_units:
            columns.headings[index] = replace(heading, holds=Holds.TOTAL_LOAD)
        elif _holds_names(columns, index):
            columns.headings[index] = replace(heading, holds=Holds.NAME)
    for index in sorted(hidden):
        heading = columns.headings[index]
        kin = (*LOADS, Holds.CARRIED) if heading.holds in LOADS else (heading.holds,)
        if heading.holds in (*_WEIGHTY, Holds.FROM, Holds.TO, Holds.RUN) and hidden.issuperset(columns.all(*kin)):
            is_needed = _is_filled(columns, index) or heading.holds not in _WEIGHTY
            columns.findings += [error("column-hidden", file=columns.file, name=heading.text)] if is_needed else []
        else:
            _forget(columns, index)
    for holds in (holds for holds in _ONLY_ONE if len(columns.all(holds)) > 1):
        columns.findings.append(
            error("column-twice", file=columns.file, name=columns.headings[columns.all(holds)[1]].text)
        )


def _has_figures(columns: Columns, row: Row) -> bool:
    """In the first column a footnote may start with its number."""
    return any(re.match(_FIGURE if index else _FIGURE_ALONE, row[index].text) for index in columns.all(*_WEIGHTY))


def _is_commented_out(ends: tuple[str, str], nodes: Counter[str]) -> bool:
    """Unless nodes are named so, as `#1`."""
    return ends[0].startswith("#") and not ends[1].startswith("#") and nodes[ends[0]] < 2


def sort_rows(columns: Columns) -> SortedRows:
    out = SortedRows()
    nodes = Counter(name for row in columns.rows for name in ends_of(columns, row) or ())
    keys = columns.all(Holds.FROM, Holds.TO, Holds.RUN)
    for row in columns.rows:
        ends, line, has_figures = ends_of(columns, row), fold(line_of(row)), _has_figures(columns, row)
        is_joined = ends is not None and any(nodes[name] > 1 for name in ends) and not line.startswith("#")
        says_total = (says("total", line) or "subtotal" in line) and not is_joined
        is_nameless = not any(row[index].text for index in (*keys, *columns.all(Holds.NAME)))
        is_a_bare_run = ends is not None and len(line.split()) <= 3 and not says("notes", line) and line[0] != "#"
        if has_figures and (says_total or is_nameless):
            out.totals.append(row)
        elif has_figures and any(row[index].is_hidden for index in (*keys, *columns.all(*_WEIGHTY))):
            columns.findings.append(error("row-hidden", file=columns.file, row=row[0].row))
        elif has_figures and ends and _is_commented_out(ends, nodes):
            columns.findings.append(error("row-commented", file=columns.file, row=row[0].row))
        elif has_figures or is_joined or is_a_bare_run:
            out.runs.append(row)
        elif not row[0].is_hidden:
            out.remarks.append(row)
    return out


def _figure(columns: Columns, row: Row, index: int) -> float:
    """In any unit, as long as it is the same for the whole column."""
    known = len(columns.findings)
    if columns.headings[index].holds is Holds.LENGTH:
        figure = columns.metres(row, Holds.LENGTH) or 0.0
    else:
        figure = (columns.load(row, [index], "kw") or Load()).figure
    del columns.findings[known:]
    return figure


def hold_totals(columns: Columns, rows: SortedRows, loads: list[Load | None]) -> None:
    """A row without nodes must be the sum of the rows above it, or of those since the total before.

    One that is called a total may be less, as after a factor.
    """
    numbers, of_consumers = [row[0].row for row in rows.runs], [(load or Load()).figure for load in loads]
    for index in columns.all(Holds.LENGTH, *LOADS) if rows.totals else ():
        listed, since = [_figure(columns, row, index) for row in rows.runs], 0
        readings = [listed] if columns.headings[index].holds is Holds.LENGTH else [listed, of_consumers]
        for total in rows.totals:
            stated, above = _figure(columns, total, index), bisect_left(numbers, total[0].row)
            sums = [sum(figures[first:above]) for figures in readings for first in (0, since)]
            is_a_sum = any(math.isclose(stated, value, rel_tol=0.01) for value in sums)
            is_called_one = re.search("total|soma|suma", fold(line_of(total))) is not None
            if stated and not is_a_sum and (not is_called_one or stated > max(sums)):
                columns.ask(total, index, "cell-total")
            since = above


def hold_merges(columns: Columns, rows: list[Row]) -> None:
    """A merged length or rise is each run's if they leave one node. In a chain it could be a sum, as a load could."""
    for before, row in zip(rows, rows[1:], strict=False):
        starts = {(ends_of(columns, own) or ("",))[0] for own in (before, row)}
        for index in (index for index in columns.all(*_WEIGHTY) if row[index].is_merged):
            is_a_length = columns.headings[index].holds in _LENGTHS
            if re.search("[1-9]", row[index].text) and not (is_a_length and len(starts) == 1):
                columns.ask(row, index, "cell-merged")


def could_change_the_design(folded: str) -> bool:
    """Of a remark."""
    if not re.search(r"\d|idem|repet|repit", folded):
        return False
    kinds = {quantity.kind for quantity in find_quantities(folded)}
    has_a_load = not kinds.isdisjoint(LOAD_KINDS) and not says("total", folded)
    is_a_stage = kind_named(folded).kind is Kind.REGULATOR and "pressure" in kinds and not says("first_stage", folded)
    repeats = says("idem", folded) or says("repeated", folded) or _TIMES.search(folded)
    is_typical = find_count(folded) and (says("typical", folded) or says("alike", folded))
    return bool(has_a_load or is_a_stage or repeats or is_typical)


def _has_a_load(columns: Columns, row: Row) -> bool:
    return bool(re.search("[1-9]", columns.text(row, *LOADS)))


def _hold_pressures(columns: Columns, rows: list[Row], has_regulators: bool) -> None:
    """Pressures far apart, or one at a single node, may stand for a regulator."""
    for index in columns.all(Holds.PRESSURE) if not has_regulators else ():
        known = len(columns.findings)
        stated = [quantity for row in rows for quantity in columns.quantities(row, index, ("pressure",), "mbar")]
        figures = []
        with suppress(ValueError):
            figures = [quantity.value(columns.mark or ",") for quantity in stated]
        del columns.findings[known:]
        filled = [row for row in rows if not columns.is_blank(row[index])]
        is_at_a_node = len(filled) < len(rows) and any(not _has_a_load(columns, row) for row in filled)
        if figures and min(figures) > 10 and (is_at_a_node or max(figures) > _A_STAGE * min(figures)):
            columns.findings.append(error("column-stages", file=columns.file, name=columns.headings[index].text))


def _doubt_of(columns: Columns, index: int, rows: list[Row]) -> str | None:
    """Of a column that is not used: the question, if its figures could matter."""
    heading, texts = columns.headings[index], [row[index].text for row in rows]
    if re.match(r"sch(ed\w*)?\b", fold(heading.text)) and not set(map(fold, texts)) <= {"", "40", "std"}:
        return "column-unit"
    if heading.holds is Holds.UNKNOWN and sum(bool(_A_SIZE.fullmatch(fold(text))) for text in texts) > len(rows) / 2:
        return "column-unit"
    if not any(re.fullmatch(r"[-+]?[\d.,]*[1-9][\d.,]*( ?m| ?m?bar| ?kpa)?", fold(text)) for text in texts):
        return None
    if heading.holds is Holds.LEVEL:
        return "column-level" if len(set(texts)) > 1 and not columns.all(Holds.RISE, Holds.DROP) else None
    is_serial = texts == [str(number + 1) for number in range(len(rows))]
    is_weighty = not heading.text or heading.unit or says("weighty", fold(heading.text).replace("_", " "))
    return "column-unit" if heading.holds is Holds.UNKNOWN and is_weighty and not is_serial else None


def close_columns(columns: Columns, rows: list[Row], has_regulators: bool) -> None:
    _hold_pressures(columns, rows, has_regulators)
    unused = []
    for index in columns.all(*_NOT_USED):
        name = columns.headings[index].text
        if doubt := _doubt_of(columns, index, rows):
            columns.findings.append(error(doubt, file=columns.file, name=name or f"#{index + 1}"))
        elif name:
            unused.append(name)
    for index in columns.all(Holds.UNKNOWN):
        for row in (row for row in rows if could_change_the_design(fold(row[index].text))):
            columns.ask(row, index, "cell-remark")
    columns.findings += [note("column-unknown", file=columns.file, names=", ".join(unused))] if unused else []
