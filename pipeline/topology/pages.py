"""The sheets of a job, each parted into regions, and what their margins tell every view."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, TypeVar

from pipeline.drawing.primitives import Sheet
from pipeline.model.findings import Finding, Source
from pipeline.model.settings import ReadingHints
from pipeline.topology import reach
from pipeline.topology.geometry import Rect
from pipeline.topology.sheet.grids import Grid
from pipeline.topology.sheet.headings import Heading
from pipeline.topology.sheet.labels import Label, as_absolute, notes_absolute, read_labels
from pipeline.topology.sheet.lists import sentences_of
from pipeline.topology.sheet.pictures import is_outside
from pipeline.topology.sheet.regions import (
    Margins,
    Region,
    find_margins,
    find_views,
    headings_of_viewports,
    titled_frames,
)
from pipeline.topology.text.notes import Sentence, setting_figures, split_sentences
from pipeline.topology.text.words import says
from pipeline.topology.view.scene.symbols import matches

Record = TypeVar("Record")
_WORDS_IN_A_SENTENCE = 6


@dataclass(frozen=True)
class File:
    sheets: Sequence[Sheet]
    """Model space first."""
    is_plan: bool = False


@dataclass(frozen=True)
class Page:
    number: int
    file: int
    labels: Sequence[Label]
    margins: Margins
    views: Sequence[Region]
    leftover_tables: Sequence[Grid] = ()

    @property
    def sheet(self) -> Sheet:
        return self.margins.sheet


def on_sheet(record: Record, number: int) -> Record:
    """A copy in which every source and finding says which sheet it is on."""
    changed: Any = record
    if not number:
        return record
    if isinstance(record, Source | Finding):
        changed = replace(record, sheet=number)
    elif is_dataclass(record) and not isinstance(record, type):
        changed = replace(record, **{f.name: on_sheet(getattr(record, f.name), number) for f in fields(record)})
    elif type(record) in (tuple, list):
        changed = type(changed)(on_sheet(item, number) for item in changed)
    elif isinstance(record, dict):
        changed = {key: on_sheet(value, number) for key, value in record.items()}
    return changed


def _labels(sheet: Sheet, hints: ReadingHints) -> list[Label]:
    ignored = {layer for layer in {text.style.layer for text in sheet.texts} if matches(layer, hints.ignore_layers)}
    return read_labels([text for text in sheet.texts if text.style.layer not in ignored])


def _plotted(margins: list[Margins]) -> list[list[Rect]]:
    """Of one file. Where a layout has a title block, the layouts with any text show what is meant to be plotted."""
    model, layouts = margins[0], margins[1:]
    viewports = model.sheet.viewports
    finished = {layout.sheet.name for layout in layouts if layout.sheet.texts}
    finished = finished if any(layout.title_blocks for layout in layouts) else set()
    plotted = [Rect(*viewport.box) for viewport in viewports if viewport.layout in finished]
    return [plotted or titled_frames(model), *map(titled_frames, layouts)]


def _page(
    number: int, file: int, labels: list[Label], margins: Margins, titles: list[Heading], plotted: list[Rect]
) -> Page:
    views = find_views(margins, titles, plotted)
    is_framed = any(view.labels and not view.is_leftover for view in views)
    aside = tuple(grid for grid in margins.grids if is_framed and is_outside(grid.rect, plotted))
    kept = tuple(grid for grid in margins.grids if grid not in aside)
    return Page(number, file, labels, replace(margins, grids=kept), views, aside)


def read_pages(files: Sequence[File], hints: ReadingHints) -> tuple[list[Page], bool]:
    """With whether a note says that pressures are absolute."""
    labels = [[_labels(sheet, hints) for sheet in file.sheets] for file in files]
    is_absolute = any(notes_absolute(own) for of_file in labels for own in of_file)
    pages: list[Page] = []
    for index, (file, of_file) in enumerate(zip(files, labels, strict=True)):
        of_file = [list(map(as_absolute, own)) for own in of_file] if is_absolute else of_file
        margins = list(map(find_margins, file.sheets, of_file))
        titles = [k for layout in margins[1:] for k in headings_of_viewports(layout, margins[0].sheet.viewports)]
        for own, margin, plotted in zip(of_file, margins, _plotted(margins), strict=True):
            pages.append(_page(len(pages), index, own, margin, titles if margin is margins[0] else [], plotted))
    return pages, is_absolute


def _is_a_loose_note(label: Label) -> bool:
    """A sentence, or a setting, that stands in a view."""
    folded = label.says.folded
    if label.pointer or label.says.measures or label.says.rise or says("other_fluid", folded):
        return False
    is_setting = label.says.quantity and (
        says("service", folded) and len(folded.split()) > 3 or bool(setting_figures(folded, ","))
    )
    return is_setting or folded.startswith(("nota", "obs", "note")) or len(folded.split()) >= _WORDS_IN_A_SENTENCE


def _pressures_in_rows(labels: Sequence[Label]) -> list[Sentence]:
    """A list of design data: `Pressão de operação`, and its figure some way to the right."""
    names = [k for k in labels if k.says.folded.startswith(("pressao ", "presion ")) and not k.says.pressures]
    figures = [label for label in labels if names and label.says.pressures and len(label.says.words) < 3]
    rows = []
    for name in names:
        level = [k for k in figures if abs(k.text.center[1] - name.text.center[1]) < name.text.height / 2]
        right = [k for k in level if 0 < k.rect.left - name.rect.right < reach.NEIGHBOURHOOD * name.text.height]
        rows += [Sentence(f"{name.text.text}: {right[0].text.text}", right[0].source)] if len(right) == 1 else []
    return rows


def notes_of(page: Page) -> tuple[list[Sentence], list[Sentence]]:
    """The sentences of its notes and legend, and those that stand loose in its views."""
    margins = page.margins
    blocks = [block.labels for block in margins.notes] + [legend.labels for legend in margins.legends]
    listed = [sentence for labels in blocks for sentence in sentences_of(labels)]
    aside = {k for view in page.views if view.is_leftover or view.title.is_detail for k in view.labels}
    aside |= {label for heading in margins.headings for label in heading.labels}
    loose = [k for k in margins.labels if k not in aside and _is_a_loose_note(k)]
    loose += [label for block in margins.title_blocks for label in block.labels if label.says.pressures]
    sentences = [sentence for label in loose for sentence in split_sentences(label.text.text, label.source)]
    sentences += _pressures_in_rows([label for label in margins.labels if label not in aside])
    return on_sheet(listed, page.number), on_sheet(sentences, page.number)
