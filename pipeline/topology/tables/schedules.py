"""What the tables of a sheet list: runs by their nodes, loads by tag or name, floor levels and regulators."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from pipeline.model.findings import Finding
from pipeline.model.quantities import fold
from pipeline.topology.cells import Cells
from pipeline.topology.tables.columns import Columns, Row
from pipeline.topology.tables.load_rows import LoadRow, read_loads
from pipeline.topology.tables.runs import RunRow, ends_of, read_run
from pipeline.topology.text.columns import FIGURES, LOADS, Holds, read_heading
from pipeline.topology.text.loads import caption_load
from pipeline.topology.text.meaning import interpret
from pipeline.topology.text.names import ListedHeight, Names, tags_of
from pipeline.topology.text.notes import NotedPressure, PressureOf, Sentence
from pipeline.topology.text.references import find_flat, find_marks
from pipeline.topology.text.storeys import find_storeys
from pipeline.topology.text.words import name_key, says


@dataclass(frozen=True)
class BranchRow:
    """The pipe from a meter to its flat."""

    name: str
    flat: str
    marks: frozenset[str]
    length_m: float
    is_upstairs: bool
    run: RunRow


def _tees(runs: list[tuple[str, str]]) -> frozenset[str]:
    """A node that only starts runs, or only ends them, may be the meter that each appliance's way is measured from."""
    starts, ends = Counter(start for start, _ in set(runs)), Counter(end for _, end in set(runs))
    return frozenset(node for node in starts if ends[node] and starts[node] + ends[node] > 2)


def _first_node(runs: list[tuple[str, str]]) -> str:
    firsts = {start for start, _ in runs} - {end for _, end in runs}
    return firsts.pop() if len(firsts) == 1 else ""


@dataclass(frozen=True)
class Schedules:
    runs: list[RunRow] = field(default_factory=list)
    loads: list[LoadRow] = field(default_factory=list)
    branches: list[BranchRow] = field(default_factory=list)
    floor_levels_m: dict[int, float] = field(default_factory=dict)
    pressures: list[NotedPressure] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    unread_lengths: list[str] = field(default_factory=list)
    """The titles of tables that give lengths, and not by runs that we can find."""

    @property
    def names(self) -> Names:
        return Names(
            frozenset(end for run in self.runs for end in run.ends or ()),
            frozenset(name_key(run.name) for run in self.runs if not run.ends),
            frozenset(tag for row in self.loads for tag in row.tags),
            tuple(dict.fromkeys(row.name for row in self.loads if row.name)),
            _tees([run.ends for run in self.runs if run.ends]),
            bool(self.runs) and all(run.rise_m is not None for run in self.runs),
            tuple(ListedHeight(row.tags, row.name, *row.height, row.source) for row in self.loads if row.height),
            _first_node([run.ends for run in self.runs if run.ends]),
            tuple((name_key(row.tag), row.name) for row in self.loads if row.tag),
        )


def _run(columns: Columns, row: Row, bare_unit: str) -> RunRow:
    """With its ends as keys."""
    run, known = read_run(columns, row, bare_unit), len(columns.findings)
    carried = columns.load(row, columns.all(*LOADS) or columns.all(Holds.CARRIED))
    del columns.findings[known:]  # what a run carries is worked out anew
    return replace(run, ends=run.ends and (name_key(run.ends[0]), name_key(run.ends[1])), carried=carried)


def _outlet_pressures(columns: Columns) -> list[NotedPressure]:
    outlets = [
        i
        for i in columns.all(Holds.PRESSURE, Holds.REGULATOR)
        if any(says(k, fold(columns.headings[i].text)) for k in ("outlet", "regulated", "service"))
    ]
    found = []
    for row in columns.rows if outlets else ():
        with suppress(ValueError, IndexError):
            mbar = columns.quantities(row, outlets[0], ("pressure",))[0].value(columns.mark)
            found.append(NotedPressure(mbar, PressureOf.REGULATOR, tags_of(row[0].text), columns.source(row)))
    return found


def _floor_levels(columns: Columns) -> dict[int, float]:
    levels = {}
    for row in columns.rows:
        text = fold(columns.text(row, Holds.STOREY) or row[0].text)
        storeys = find_storeys(text) or find_storeys(f"{text} pav") or find_storeys(f"piso {text}")
        if len(storeys) == 1 and (metres := columns.metres(row, Holds.LEVEL)) is not None:
            levels[storeys[0]] = metres
    return levels


def _branches(columns: Columns, bare_unit: str) -> list[BranchRow]:
    rows = []
    for row in columns.rows:
        words = [row[index].text for index, heading in enumerate(columns.headings) if heading.holds not in FIGURES]
        named = [f"{columns.headings[index].text} {row[index].text}" for index in columns.all(Holds.DWELLING)]
        storeys = [f"{row[index].text} piso {row[index].text}" for index in columns.all(Holds.STOREY)]
        run, flat, marks = read_run(columns, row, bare_unit), find_flat(words) or find_flat(named), find_marks(words)
        is_upstairs = any(any(find_storeys(fold(text))) for text in words + storeys) or len(flat) > 2
        if run.length_m and (flat or marks):
            rows.append(BranchRow(" ".join(words[:2]), flat, marks, run.length_m, is_upstairs, run))
    return rows


def _lists_runs(columns: Columns) -> bool:
    has_figures = columns.all(Holds.LENGTH, Holds.LEVEL_LENGTH, Holds.SIZE)
    is_keyed = columns.all(Holds.RUN) or (columns.all(Holds.FROM) and columns.all(Holds.TO))
    return bool(
        has_figures and (is_keyed or (columns.all(Holds.LENGTH) and all(ends_of(columns, row) for row in columns.rows)))
    )


def _with_its_one_length(cells: Cells) -> Cells:
    """A total length is the pipe's own where the table knows of no other, and of no fittings."""
    holds = [read_heading(text).holds for text in cells.headings]
    others = {Holds.LENGTH, Holds.LEVEL_LENGTH, Holds.EQUIVALENT_LENGTH, Holds.EXTRA_LENGTH, Holds.ELBOWS}
    if holds.count(Holds.TOTAL_LENGTH) != 1 or others.intersection(holds):
        return cells
    headings = (
        re.sub(r"(?i) total", "", text) if own is Holds.TOTAL_LENGTH else text
        for text, own in zip(cells.headings, holds, strict=True)
    )
    return replace(cells, headings=tuple(headings))


def read_table(cells: Cells, mark: str | None, bare_unit: str, into: Schedules) -> bool:
    """Whether it lists anything that we use. `bare_unit` is that of lengths whose heading names none."""
    columns = Columns(_with_its_one_length(cells), mark)
    pressures = _outlet_pressures(columns)
    is_of_regulators = bool(pressures) and not any(
        says("appliance", fold(cell.text)) for row in cells.rows for cell in row
    )
    if _lists_runs(columns):
        into.runs.extend(_run(columns, row, bare_unit) for row in columns.rows if sum(bool(c.text) for c in row) > 1)
    elif columns.all(*LOADS) and not is_of_regulators and (loads := read_loads(columns)):
        into.loads.extend(loads)
    elif columns.all(Holds.LEVEL) and (levels := _floor_levels(columns)):
        into.floor_levels_m.update(levels)
    elif not pressures and not (columns.findings and columns.all(Holds.LOAD, Holds.UNIT_LOAD)):
        has_lengths = columns.all(Holds.LENGTH, Holds.LEVEL_LENGTH, Holds.VERTICAL_LENGTH)
        if not has_lengths or says("materials", fold(cells.title)):
            return False
        into.unread_lengths.append(cells.title)
        into.branches.extend(branches := _branches(columns, bare_unit))
        return bool(branches)
    into.pressures.extend(pressures)
    into.findings.extend(columns.findings)
    return True


def _items(text: str) -> list[str]:
    """`Potências: fogão 10 kW, esquentador 24 kW` is two."""
    lead, colon, rest = text.partition(": ")
    is_introduction = (
        colon and not interpret(lead).tag and not says("appliance", fold(lead)) and not interpret(lead).loads
    )
    return re.split(r"(?<=[Wh)])(?:, | e | y )(?=\D+\d)", rest if is_introduction else text)


def read_remarks(sentences: Iterable[Sentence], mark: str | None, into: Schedules) -> None:
    """`FG - Fogão 10 kW` in the notes or the legend."""
    for sentence in sentences:
        for item in _items(sentence.text):
            meaning = interpret(item.strip(" ."))
            tagged = re.match(r"([A-Z]{1,3}-?\d{0,3}|\d{1,2}) ?[-:=–] +(.*)", meaning.words)
            if meaning.loads and not says("total", meaning.folded) and (tagged or says("appliance", meaning.folded)):
                load, findings = caption_load([meaning], mark, sentence.source)
                tag, name = tagged.groups() if tagged else ("", meaning.words)
                into.loads.extend([] if findings else [LoadRow(tag, name, load, None, sentence.source, is_remark=True)])
