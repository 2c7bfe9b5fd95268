"""Reads the gas network of a job's drawings: regions, then notes and tables, then each view, then the links."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from pipeline.drawing.primitives import Sheet
from pipeline.model import network as model
from pipeline.model.findings import Finding, Point, error, note
from pipeline.model.network import NamedCode, Network, Notes
from pipeline.model.settings import ReadingHints
from pipeline.topology.linking.link import Job, Linked, link
from pipeline.topology.pages import File, Page, notes_of, on_sheet, read_pages
from pipeline.topology.sheet.regions import Region
from pipeline.topology.sheet.unseen import check_unseen
from pipeline.topology.tables.schedules import Schedules, read_remarks, read_table
from pipeline.topology.text.building import read_building
from pipeline.topology.text.codes import find_codes
from pipeline.topology.text.kinds import Projection
from pipeline.topology.text.notes import NotedPressure, Sentence, read_pressures, read_settings
from pipeline.topology.text.words import says
from pipeline.topology.view.context import Context
from pipeline.topology.view.fragment import Fragment, Height
from pipeline.topology.view.reading import ViewReading, read_view
from pipeline.topology.view.scene.drafting import decimal_mark, read_drafting
from pipeline.topology.view.scene.legend import read_legends

_UNIT_NAMES = {1.0: "m", 0.01: "cm", 0.001: "mm", None: "m"}


class ReadSheet(NamedTuple):
    """A sheet that gets annotations."""

    number: int
    file: int
    sheet: Sheet
    text_height: float | None
    pipe: tuple[Point, ...] = ()
    """The corners of all the pipe that was found on it."""


@dataclass
class Reading:
    """`network` is what was understood. It may be sized only if no finding is an error."""

    network: Network | None
    findings: list[Finding]
    notes: Notes = field(default_factory=Notes)
    sheets: list[ReadSheet] = field(default_factory=list)
    """The main one first."""
    regions: list[model.Region] = field(default_factory=list)
    layers: list[str] = field(default_factory=list)


class _View(NamedTuple):
    page: Page
    region: Region
    reading: ViewReading


@dataclass(frozen=True)
class _Margins:
    """What all the notes, legends, tables and title blocks of the job say."""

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


def _read_margins(pages: list[Page], hints: ReadingHints, is_absolute: bool) -> _Margins:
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
    context = Context(hints, mark, legend, drafting, building, levels_m, schedules.names)
    pressures = read_pressures(listed + loose, mark, is_absolute)
    return _Margins(
        context,
        replace(notes, details=details, codes=_placed(codes, listed), rules=rules or notes.rules),
        schedules,
        pressures,
        regions,
        findings,
    )


def _speaks_of_gas(region: Region, context: Context) -> bool:
    def tells(folded: str) -> bool:
        return any(
            says(key, folded) for key in ("appliance", "supply", "comes_from", "goes_on", "riser_name", "riser_code")
        )

    names = context.names
    return any(
        k.says.figures or (not k.says.measures and (tells(k.says.folded) or names.lists_tag(k.text.text)))
        for k in region.labels
    )


def _is_network(region: Region, context: Context) -> bool:
    """A detail is read only if its title also names a view, as `detalhe isométrico do apartamento tipo` does."""
    title = region.title
    is_plain_detail = title.is_detail and not (title.is_typical or Projection.ISOMETRIC in title.projections)
    is_aside = is_plain_detail or says("location", title.text.lower()) or says("leftover", title.text.lower())
    return not is_aside and bool(region.sheet.strokes) and _speaks_of_gas(region, context)


def _read_views(pages: list[Page], files: Sequence[File], context: Context) -> list[_View]:
    candidates = [(page, region) for page in pages for region in page.views if _is_network(region, context)]
    candidates = [pair for pair in candidates if not pair[1].is_leftover] or candidates
    has_title_block = any(page.margins.title_blocks for page in pages)
    context = replace(context, is_only_view=len(candidates) == 1, has_title_block=has_title_block)

    def read(page: Page, region: Region, heights: dict[str, Height]) -> _View:
        hints = replace(context.hints, view=Projection.PLAN) if files[page.file].is_plan else context.hints
        reading = read_view(region, replace(context, hints=hints, port_heights=heights))
        return _View(page, region, on_sheet(reading, page.number))

    views, known = [read(page, region, {}) for page, region in candidates], dict[str, Height]()
    for _ in views:  # a plan that is fed across a match line is read again, with the height at which the pipe comes
        heights = {mark: height for view in views for mark, height in view.reading.heights_sent().items()}
        news, known = {mark for mark in heights if heights[mark] != known.get(mark)}, heights
        views = [read(v.page, v.region, known) if news & v.reading.marks_received() else v for v in views]
    return views


def _kind(region: Region, fragment: Fragment | None) -> Literal["isometric", "plan", "elevation", "detail"]:
    projections = {fragment.projection} if fragment else region.title.projections
    if region.title.is_detail and not fragment:
        return "detail"
    if not projections.isdisjoint({Projection.ISOMETRIC, Projection.MODEL}):
        return "isometric"
    if not projections.isdisjoint({Projection.ELEVATION, Projection.PLAN_OR_ELEVATION}):
        return "elevation"
    return "plan" if Projection.PLAN in projections else "detail"


def _regions_of_views(pages: list[Page], views: list[_View], counted: Sequence[Fragment]) -> list[model.Region]:
    fragments = {id(view.region): [f for f in view.reading.fragments if f in counted] for view in views}
    regions = []
    for region in (region for page in pages for region in page.views if not region.is_leftover):
        own = fragments.get(id(region), [])
        regions += [model.Region(_kind(region, fragment), region.title.text, True) for fragment in own]
        regions += (
            [model.Region(_kind(region, None), region.title.text, False)] if region.title.text and not own else []
        )
    return regions


def _sheets(pages: list[Page], views: list[_View], linked: Linked) -> list[ReadSheet]:
    """Those that hold the network or show it again, then those that a question points at."""
    heights: dict[int, float] = {}
    corners: dict[int, list[Point]] = {}
    for fragment in (*linked.used, *linked.compared):
        view = next(view for view in views if fragment in view.reading.fragments)
        heights.setdefault(view.page.number, view.region.h)
        corners.setdefault(view.page.number, []).extend(place.at for place in fragment.places.values())
    for finding in (finding for finding in linked.findings if finding.at and finding.severity == "error"):
        heights.setdefault(finding.sheet, pages[finding.sheet].margins.h)
    return [ReadSheet(n, pages[n].file, pages[n].sheet, h, tuple(corners.get(n, ()))) for n, h in heights.items()]


def _nothing_found(pages: list[Page], views: list[_View], hints: ReadingHints) -> Finding:
    if not views:
        return error("no-gas" if any(page.sheet.strokes for page in pages) else "no-lines")
    where = next((label.source for label in views[0].region.labels if label.says.figures), None)
    if where is None:
        return error("no-gas")
    code = "no-pipes-on-layers" if hints.pipe_layers else "no-pipes"
    return on_sheet(error(code, where, layers=", ".join(hints.pipe_layers)), views[0].page.number)


def _of_layout(pages: list[Page], layout: str) -> list[Page]:
    """Only the named sheet of the first file has views; the others still have their notes."""
    return [
        page if page.file or page.sheet.name.lower() == layout.lower() else replace(page, views=()) for page in pages
    ]


def read_files(files: Sequence[File], hints: ReadingHints) -> Reading:
    pages, is_absolute = read_pages(files, hints)
    unread = [ReadSheet(0, 0, pages[0].sheet, None)]
    if hints.layout and hints.layout.lower() not in (sheet.name.lower() for sheet in files[0].sheets):
        names = ", ".join(sheet.name for sheet in files[0].sheets)
        return Reading(None, [error("no-layout", layout=hints.layout, names=names)], sheets=unread)
    pages = _of_layout(pages, hints.layout) if hints.layout else pages
    margins = _read_margins(pages, hints, is_absolute)
    views = _read_views(pages, files, margins.context)
    fragments = [fragment for view in views for fragment in view.reading.fragments]
    if not fragments:
        findings = [_nothing_found(pages, views, hints), *check_unseen(pages[0].sheet, [])]
        page = pages[findings[0].sheet]
        regions = _regions_of_views(pages, views, []) + margins.regions
        return Reading(None, findings, margins.notes, [ReadSheet(page.number, page.file, page.sheet, None)], regions)
    loose_loads = [figure for view in views if view.region.title.projections for figure in view.reading.open_figures]
    loose_loads += [figure for view in views if not view.region.title.text for figure in view.reading.open_figures]
    linked = link(Job(fragments, margins.schedules, margins.context.building, margins.pressures, loose_loads, hints))
    layers = sorted({layer for fragment in linked.used for layer in fragment.layers})
    findings = margins.findings + linked.findings
    findings += [f for page in pages for f in on_sheet(check_unseen(page.sheet, layers), page.number)]
    leftovers = [
        on_sheet(view.source, page.number) for page in pages for view in page.views if view.is_leftover and view.labels
    ]
    findings += [
        note("leftover-ignored", where) for where in leftovers if not any(view.region.is_leftover for view in views)
    ]
    regions = _regions_of_views(pages, views, [*linked.used, *linked.compared]) + margins.regions
    return Reading(
        linked.network,
        findings,
        margins.notes,
        _sheets(pages, views, replace(linked, findings=findings)),
        regions,
        layers,
    )


def read_drawing(sheets: Sequence[Sheet], hints: ReadingHints) -> Reading:
    return read_files([File(sheets)], hints)
