"""Gives appliances the loads that tables list, and holds the tables and the open figures against the network."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from pipeline.model.findings import Finding, error, warning
from pipeline.model.network import Load
from pipeline.model.quantities import fold
from pipeline.topology.linking.system import System
from pipeline.topology.tables.load_rows import LoadRow
from pipeline.topology.text.names import likeness, tags_of
from pipeline.topology.text.words import name_key, says
from pipeline.topology.view.fragment import Appliance, OpenFigure

_STAND_IN = Load(power_kw=1.0)
"""For a load that has been asked about, so that it is not reported as missing too."""


def _narrowed(rows: list[LoadRow], appliance: Appliance, node_name: str) -> list[LoadRow]:
    """Of several with one name: the one that names its node, else the one whose load its own run carries."""
    at_node = [row for row in rows if node_name and name_key(node_name) in row.tags | row.places]
    carried = appliance.carried
    as_carried = [row for row in rows if carried and carried.power_kw and not carried.differs_from(row.load)]
    return at_node or as_carried or rows


def rows_for(appliance: Appliance, node_name: str, rows: Sequence[LoadRow]) -> list[LoadRow]:
    """By its tag, else by the name that is most alike. A table comes before a remark."""
    for own in ([row for row in rows if not row.is_remark], [row for row in rows if row.is_remark]):
        if tagged := [row for row in own if row.tags & appliance.tags]:
            return _narrowed(tagged, appliance, node_name)
        scores = {row: likeness(appliance.name, row.name) for row in own}
        if best := max(scores.values(), default=0):
            return _narrowed([row for row, score in scores.items() if score == best], appliance, node_name)
        if at_node := [row for row in own if node_name and name_key(node_name) in row.tags]:
            return at_node
    return []


def _named(appliance: Appliance, row: LoadRow) -> str:
    is_only_a_tag = not appliance.name or name_key(appliance.name) in row.tags
    return (
        " ".join(dict.fromkeys(filter(None, (appliance.name or row.tag, row.name))))
        if is_only_a_tag
        else appliance.name
    )


def _listed(appliance: Appliance, found: list[LoadRow], has_table: bool) -> tuple[Appliance, list[Finding]]:
    name, where = appliance.name or "?", appliance.source
    if appliance.load != Load():
        agreeing = [row for row in found if not appliance.load.differs_from(row.load)]
        is_contradicted = found and not agreeing and not found[0].is_remark and appliance.load != _STAND_IN
        return appliance, [error("row-load", where, name=name, text=found[0].source.text)] if is_contradicted else []
    if found and not any(found[0].load.differs_from(row.load) for row in found):
        return replace(appliance, name=_named(appliance, found[0]), load=found[0].load), []
    if appliance.carried and not found:
        return replace(appliance, load=appliance.carried), []
    if found or has_table:
        return replace(appliance, load=_STAND_IN), [error("row-doubt" if found else "row-missing", where, name=name)]
    return appliance, []


def _counts(rows: Sequence[LoadRow], used: Counter[LoadRow], drawn: Counter[LoadRow], system: System) -> list[Finding]:
    """A table may count one flat or the whole building, but then so for all of its rows."""
    findings, loads = [], [appliance.load for appliance in system.appliances().values()]
    for row in (row for row in rows if not row.is_remark):
        is_under_another_name = not used[row] and sum(
            not row.load.differs_from(load) and load != Load() for load in loads
        ) > sum(used[k] for k in rows if not k.load.differs_from(row.load))
        if not used[row] and not is_under_another_name and not says("spare", fold(row.name)):
            findings.append(error("row-undrawn", row.source, text=row.source.text))
        elif used[row] and row.count and used[row] != row.count:
            is_per_flat = (
                used[row] % row.count == 0
                and all(
                    used[k] > (k.count or 1)
                    for k in rows
                    if used[k] and k.source.sheet == row.source.sheet and not k.is_remark
                )
                or (used[row] > drawn[row] and used[row] % row.count == 0)
            )
            findings += [] if is_per_flat else [error("row-count", row.source, text=row.source.text, count=used[row])]
    return findings


def give_loads(system: System, rows: Sequence[LoadRow], given: Mapping[str, Load]) -> list[Finding]:
    """`given` are the loads of the project file, which come before any table."""
    findings, used, drawn, seen = [], Counter[LoadRow](), Counter[LoadRow](), set()
    has_table = any(not row.is_remark for row in rows)
    for node, appliance in system.appliances().items():
        place = system.place(node)
        found = rows_for(appliance, place.name, rows)
        agreeing = [row for row in found if not appliance.load.differs_from(row.load)] or found
        used.update(sorted(agreeing, key=lambda row: used[row] >= (row.count or 1))[:1])
        drawn.update(agreeing[:1] if appliance.source not in seen else [])
        seen.add(appliance.source)
        if not any(key == place.name or fnmatchcase(fold(appliance.name), fold(key)) for key in given):
            listed, questions = _listed(appliance, found, has_table)
            if not (questions and appliance.is_answered):
                system.set_place(node, replace(place, appliance=listed))
                findings += questions
    return findings or _counts(rows, used, drawn, system)


def name_by_rows(system: System, rows: Sequence[LoadRow]) -> None:
    """So that a view which gives only tags can be compared with one which gives only names."""
    for node, appliance in system.appliances().items():
        place = system.place(node)
        if found := [row for row in rows if row.tags & appliance.tags]:
            system.set_place(node, replace(place, appliance=replace(appliance, name=_named(appliance, found[0]))))


def is_same_appliance(name: str, appliance: Appliance) -> bool:
    return bool(name) and (bool(likeness(name, appliance.name)) or not tags_of(name).isdisjoint(appliance.tags))


def open_load(figure: OpenFigure, appliances: Sequence[Appliance], is_of_the_design: bool) -> list[Finding]:
    """A load at no end repeats an appliance of the same name and figure, or else is a question.

    Beside the pipe of a view that the design is read from, it may be a second such appliance whose branch is lost.
    """
    assert figure.load is not None
    named = [appliance for appliance in appliances if is_same_appliance(figure.name, appliance)]
    alike = [a for a in (named if figure.name else appliances) if not figure.load.differs_from(a.load)]
    where = figure.source
    if alike and figure.load != Load() and not (figure.by_pipe and is_of_the_design):
        return []
    if figure.by_pipe or is_of_the_design or named or says("appliance", fold(figure.name)):
        return [error("load-unattached", where, text=where.text)]
    return [warning("load-ignored", where, text=where.text)]


def total_differs(total: OpenFigure, appliances: Sequence[Appliance]) -> list[Finding]:
    """A larger total means that a load is missing. A smaller one may be a flat's, or have a factor in it."""
    powers = [appliance.load.power_kw for appliance in appliances]
    stated_kw, sum_kw = total.load.power_kw if total.load else None, sum(power or 0.0 for power in powers)
    if not stated_kw or not all(powers) or math.isclose(stated_kw, sum_kw, rel_tol=0.02):
        return []
    report = error if stated_kw > sum_kw else warning
    return [report("total-differs", total.source, text=total.source.text, power=sum_kw)]
