"""What all the notes, legends, tables and title blocks of a job say."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pipeline.model import network as model
from pipeline.model.findings import Finding
from pipeline.model.network import NamedCode, Notes
from pipeline.model.settings import ReadingHints
from pipeline.topology.pages import Page, notes_of, on_sheet
from pipeline.topology.tables.schedules import Schedules, read_remarks, read_table
from pipeline.topology.text.building import read_building
from pipeline.topology.text.codes import find_codes
from pipeline.topology.text.notes import NotedPressure, Sentence, read_pressures, read_settings
from pipeline.topology.text.references import find_marks
from pipeline.topology.text.words import pattern
from pipeline.topology.view.context import Context
from pipeline.topology.view.scene.drafting import decimal_mark, read_drafting
from pipeline.topology.view.scene.legend import read_legends

_UNIT_NAMES = {1.0: "m", 0.01: "cm", 0.001: "mm", None: "m"}


@dataclass(frozen=True)
class JobMargins:
    context: Context
    notes: Notes
    schedules: Schedules
    pressures: list[NotedPressure]
    regions: list[model.Region]
    findings: list[Finding]


def _placed(codes: Sequence[NamedCode], listed: Sequence[Sentence]) -> tuple[NamedCode, ...]:
    """Only the sentences of notes know their sheet; a code that is named elsewhere goes without a place."""
    places = {sentence.source for sentence in listed}
    return tuple(code if code.source in places else NamedCode(code.name, code.rules) for code in codes)


def read_margins(pages: list[Page], hints: ReadingHints, is_absolute: bool) -> JobMargins:
    leftover = {label for page in pages for view in page.views if view.is_leftover for label in view.labels}
    labels = [label for page in pages for label in page.labels if label not in leftover]
    mark = hints.decimal_mark or decimal_mark(labels)
    listed, loose = ([sentence for own in both for sentence in own] for both in zip(*map(notes_of, pages), strict=True))
    prose = "\n".join(
        dict.fromkeys(label.says.folded for label in labels if not label.says.measures or label.says.rise)
    )
    notes, findings = read_settings(listed + loose, prose, mark)
    named = [label for label in labels if label.says.words and not label.says.measures]
    codes, rules = find_codes([*listed, *(Sentence(label.text.text, label.source) for label in named)])
    details = {
        key: text for page in reversed(pages) for b in page.margins.title_blocks for key, text in b.fields.items()
    }
    general = [label for page in pages for block in page.margins.notes for label in block.labels]
    general += [label for page in pages for block in page.margins.title_blocks for label in block.labels]
    general += [label for page in pages if page.number and not page.margins.headings for label in page.margins.labels]
    drafting, schedules, regions = read_drafting(general), Schedules(), []
    for page in pages:
        for grid in page.margins.grids:
            is_used = read_table(on_sheet(grid.cells, page.number), mark, _UNIT_NAMES[drafting.label_unit_m], schedules)
            regions.append(model.Region("table", grid.cells.title, is_used))
        regions += [model.Region("legend", legend.title.text, True) for legend in page.margins.legends]
        regions += [model.Region("notes", block.title, True) for block in page.margins.notes]
    read_remarks(listed, mark, schedules)
    building = read_building(listed + loose, mark)
    legend = read_legends([legend for page in pages for legend in page.margins.legends], hints)
    levels_m = dict(building.floor_levels_m) | schedules.floor_levels_m
    risers = [label.text.text for label in named if pattern("riser_name").match(label.says.folded)]
    context = Context(
        hints, mark, legend, drafting, building, levels_m, schedules.names, riser_marks=find_marks(risers)
    )
    pressures = read_pressures(listed + loose, mark, is_absolute)
    return JobMargins(
        context,
        replace(notes, details=details, codes=_placed(codes, listed), rules=rules or notes.rules),
        schedules,
        pressures,
        regions,
        findings,
    )
