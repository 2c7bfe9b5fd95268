"""The load at the end of each row of a run table, whether its columns give that or what each run carries."""

import math
import re
from dataclasses import dataclass

from pipeline.model.findings import error, note
from pipeline.model.network import Load
from pipeline.model.quantities import fold
from pipeline.topology.tables.columns import Columns, Row
from pipeline.topology.text.columns import LOADS, Holds
from pipeline.topology.text.words import pattern, says

_ROUNDING = 0.015
_COUNT_IN_A_NAME = re.compile(r"(\d{1,3}) ?x? +[a-z]{4}")
_OUR_OWN_HEADING = re.compile(r"[a-z]+(_[a-z0-9]+)+")
"""`power_kw` and its like are documented as a consumer's own load."""


@dataclass(frozen=True)
class Branching:
    """By row."""

    onward: list[list[int]]
    """The rows that start where it ends."""
    names: list[str]
    is_a_tree: bool

    def names_a_consumer(self, row: int) -> bool:
        name, beyond = fold(self.names[row]), [fold(self.names[other]) for other in self.onward[row]]
        if len(beyond) > 1 and all(other and other in name for other in beyond):  # it lists what the run serves
            return False
        return bool(pattern("appliance").match(name.lstrip("#0123456789 ")) or says("dwelling", name))


@dataclass(frozen=True)
class _Column:
    index: int
    loads: list[Load | None]

    def figure(self, row: int) -> float:
        return load.figure if (load := self.loads[row]) else 0.0

    def beyond(self, row: int, tree: Branching) -> float:
        return sum(map(self.figure, tree.onward[row]))

    def is_a_sum(self, row: int, tree: Branching) -> bool:
        return math.isclose(self.figure(row), self.beyond(row, tree), rel_tol=_ROUNDING)


def _default_unit(columns: Columns, index: int, noted_unit: str) -> str:
    return "m3/h" if not noted_unit and says("plain_flow", fold(columns.headings[index].text)) else noted_unit


def _is_carried(column: _Column, tree: Branching, columns: Columns, is_the_only: bool) -> bool:
    """Of a column whose heading does not say. Where its figures do not settle it, that is asked."""
    inner = [row for row, onward in enumerate(tree.onward) if onward and column.beyond(row, tree)]
    filled = [row for row in inner if column.figure(row)]
    unnamed = [row for row in filled if not tree.names_a_consumer(row)]
    if not tree.is_a_tree or not unnamed:
        return False
    heading, sums = columns.headings[column.index].text, [row for row in unnamed if column.is_a_sum(row, tree)]
    at_a_tee = any(sum(bool(column.figure(k)) for k in tree.onward[row]) > 1 for row in sums)
    is_everywhere = filled == inner
    if is_everywhere and (not is_the_only or (sums == unnamed and (at_a_tee or any(tree.names)))):
        return True
    is_large = any(column.figure(row) >= max(map(column.figure, tree.onward[row])) for row in unnamed)
    if at_a_tee or (is_large and not _OUR_OWN_HEADING.fullmatch(heading) and any(not tree.names[k] for k in unnamed)):
        columns.findings.append(error("column-own-or-carried", file=columns.file, name=heading))
    return False


def _follows(column: _Column, said: _Column, tree: Branching) -> bool:
    """Whether a column is carried too, as a flow beside an accumulated power is: else it has what that one gains."""
    rows = [row for row in range(len(column.loads)) if said.figure(row)]
    ends = [row for row in rows if not tree.onward[row] and column.figure(row)]
    inner = [row for row in rows if tree.onward[row]]
    if not tree.is_a_tree or not ends or not all(map(column.figure, inner)):
        return False
    ratio = column.figure(ends[0]) / said.figure(ends[0])
    return bool(inner) and all(
        math.isclose(column.figure(row), ratio * said.figure(row), rel_tol=2 * _ROUNDING)
        or (said.is_a_sum(row, tree) and column.figure(row) >= max(map(column.figure, tree.onward[row])))
        for row in inner
    )


def _from_carried(column: _Column, tree: Branching, columns: Columns, rows: list[Row]) -> list[Load | None]:
    """What a run carries more than those beyond it is taken at its end, unless a factor may be in the figures."""
    is_adopted = columns.headings[column.index].holds is Holds.ADOPTED
    loads: list[Load | None] = []
    for row, load in enumerate(column.loads):
        excess = column.figure(row) - column.beyond(row, tree)
        if (
            not load
            or column.is_a_sum(row, tree)
            or (tree.onward[row] and is_adopted and not tree.names_a_consumer(row))
        ):
            loads.append(None)
        elif excess < 0 or (tree.onward[row] and is_adopted):
            columns.ask(rows[row], column.index, "cell-carried")
            loads.append(None)
        else:
            loads.append(load.times(round(excess, 9) / load.figure))
    return loads


def _hold_against(carried: _Column, own: list[Load | None], tree: Branching, columns: Columns, rows: list[Row]) -> None:
    """A run that carries more than its end and the runs beyond it take has a load that the table leaves out."""
    for row, load in enumerate(carried.loads):
        at_end = own[row] or Load()
        if load and load.power_kw and (at_end.power_kw or not at_end.figure):
            taken_kw = carried.beyond(row, tree) + at_end.figure
            if load.power_kw > (1 + _ROUNDING) * taken_kw > 0:
                columns.ask(rows[row], carried.index, "cell-carried")


def _counted(columns: Columns, row: Row, own: list[int], noted_unit: str) -> Load | None:
    """Its load times its quantity. A column of totals must say the same."""
    totals = [index for index in own if columns.headings[index].holds is Holds.TOTAL_LOAD]
    each, count = [index for index in own if index not in totals], columns.count(row)
    if count is None and (in_name := _COUNT_IN_A_NAME.match(fold(columns.text(row, Holds.NAME)))) and each:
        count = int(in_name[1]) if columns.all(Holds.UNIT_LOAD) or totals else None
        if count is None and int(in_name[1]) > 1 and not re.search("[x×]", row[each[0]].text):
            columns.ask(row, columns.all(Holds.NAME)[0], "cell-each-or-all")
    unit = _default_unit(columns, own[0], noted_unit) if own else ""
    load, total = columns.load(row, each, unit), columns.load(row, totals, unit)
    load = load.times(count) if load and count is not None else load
    if load and total and load.differs_from(total):
        columns.ask(row, totals[0], "cell-loads-differ")
    return total or load


def own_loads(columns: Columns, rows: list[Row], tree: Branching, noted_unit: str) -> list[Load | None]:
    """`noted_unit` is for headings that name none."""

    def read(index: int) -> _Column:
        return _Column(index, [columns.load(row, [index], _default_unit(columns, index, noted_unit)) for row in rows])

    plain = sorted(map(read, columns.all(*LOADS)), key=lambda k: not any(load and load.power_kw for load in k.loads))
    plain = [column for column in plain if any(column.loads)]
    said = list(map(read, columns.all(Holds.CARRIED)))
    guessed = [k for k in plain[bool(said) :] if _is_carried(k, tree, columns, k is plain[0])]
    guessed += [k for k in plain[:1] if said and _follows(k, said[0], tree)]
    own = [column.index for column in plain if column not in guessed]
    carried = [*said, *guessed]
    carried += list(map(read, columns.all(Holds.ADOPTED))) if not (own or carried) else []
    names = ", ".join(columns.headings[column.index].text for column in guessed)
    columns.findings += [note("column-carried", file=columns.file, names=names)] if guessed else []
    if not own and carried:
        if not tree.is_a_tree:
            columns.findings.append(
                error("column-ring", file=columns.file, name=columns.headings[carried[0].index].text)
            )
        return _from_carried(carried[0], tree, columns, rows)
    loads = [_counted(columns, row, own, noted_unit) for row in rows]
    for column in carried if tree.is_a_tree else ():
        _hold_against(column, loads, tree, columns, rows)
        loads = [load or (None if tree.onward[row] else column.loads[row]) for row, load in enumerate(loads)]
    return loads
