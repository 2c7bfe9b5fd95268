"""What a run table says outside its rows: in its title, its footnotes and the language of its headings."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from pipeline.model.findings import Source, error
from pipeline.model.network import Notes
from pipeline.model.quantities import find_quantities, fold
from pipeline.topology.tables.columns import LOAD_KINDS, Columns
from pipeline.topology.tables.ledger import SortedRows, could_change_the_design, line_of
from pipeline.topology.tables.workbook import Found
from pipeline.topology.text.codes import find_codes
from pipeline.topology.text.columns import Holds
from pipeline.topology.text.notes import PressureOf, Sentence, read_pressures, read_settings
from pipeline.topology.text.titles import find_label_unit_m
from pipeline.topology.text.words import all_of, says

_UNIT_NAMES = {1.0: "m", 0.01: "cm", 0.001: "mm", None: "m"}


@dataclass(frozen=True)
class Remarks:
    notes: Notes
    supply_mbar: float | None
    length_unit: str
    load_unit: str
    """These two are for headings that name none."""
    equivalents_are_totals: bool
    names: Counter[str]


def _load_unit(prose: str) -> str:
    """`Potências em kcal/h`."""
    for match in re.finditer(r"\b(?:em|en|in) (\S+)", prose):
        unit = match[1].rstrip(".,;)")
        if any(quantity.kind in LOAD_KINDS for quantity in find_quantities(f"1 {unit}")):
            return unit
    return ""


def _language(columns: Columns, of_prose: str | None) -> str | None:
    votes = Counter(code for heading in columns.headings for code in all_of("heading_language", fold(heading.text)))
    return votes.most_common(1)[0][0] if votes else of_prose


def _equivalents_are_totals(columns: Columns, rows: SortedRows, unit: str) -> bool:
    if not columns.all(Holds.EQUIVALENT_LENGTH):
        return False
    pairs = [
        [columns.metres(row, holds, unit) for holds in (Holds.LENGTH, Holds.EQUIVALENT_LENGTH)] for row in rows.runs
    ]
    return all(equivalent >= length for length, equivalent in pairs if length and equivalent is not None)


def read_table_remarks(found: Found, columns: Columns, rows: SortedRows) -> Remarks:
    """Lines that start with # are comments, and say nothing."""
    lines = [line for line in (*found.above, *map(line_of, rows.remarks)) if not line.startswith("#")]
    sentences, prose = [Sentence(line, Source(text=columns.file)) for line in lines], fold("\n".join(lines))
    notes, findings = read_settings(sentences, prose, columns.mark)
    columns.findings += findings
    for row in rows.remarks:
        if could_change_the_design(line := fold(line_of(row))) and not line.startswith("#"):
            columns.findings.append(error("row-remark", file=columns.file, row=row[0].row, text=line_of(row)))
    codes, rules = find_codes(sentences)
    noted = read_pressures(sentences, columns.mark, says("absolute", prose))
    supplied = {pressure.mbar for pressure in noted if pressure.of is PressureOf.SUPPLY}
    unit = _UNIT_NAMES[find_label_unit_m(prose)]
    return Remarks(
        replace(notes, codes=codes, rules=rules or notes.rules, language=_language(columns, notes.language)),
        supplied.pop() if len(supplied) == 1 else None,
        unit,
        _load_unit(prose),
        _equivalents_are_totals(columns, rows, unit),
        Counter(columns.text(row, Holds.NAME) for row in rows.runs),
    )
