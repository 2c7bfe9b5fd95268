"""Reads the gas network of a job's drawings: regions, then notes and tables, then each view, then the links."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from pipeline.drawing.primitives import Sheet
from pipeline.model import network as model
from pipeline.model.answers import About, Answer, Outcome, about
from pipeline.model.findings import Finding, Point, error, note
from pipeline.model.network import Network, Notes
from pipeline.model.settings import ReadingHints
from pipeline.topology import reach
from pipeline.topology.answering import by_view, with_job_answers, with_view_answers
from pipeline.topology.geometry import Rect
from pipeline.topology.linking.link import Job, Linked, link
from pipeline.topology.margins import read_margins
from pipeline.topology.pages import File, Page, on_sheet, read_pages
from pipeline.topology.sheet.regions import Region
from pipeline.topology.sheet.unseen import check_unseen
from pipeline.topology.text.kinds import Projection
from pipeline.topology.text.levels import Height
from pipeline.topology.text.words import says
from pipeline.topology.view.context import NO_MARK, Context
from pipeline.topology.view.fragment import Fragment, PlotScale
from pipeline.topology.view.reading import ViewReading, read_view

_SHOW_A_NETWORK = (About.END, About.LOAD, About.PRESSURE, About.VIEW, About.JOIN)


class ReadSheet(NamedTuple):
    """A sheet that gets annotations."""

    number: int
    file: int
    sheet: Sheet
    text_height: float | None
    pipe: tuple[Point, ...] = ()
    """The corners of all the pipe that was found on it."""
    plotted_at: PlotScale | None = None
    has_a_plan: bool = False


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
    outcomes: list[Outcome] = field(default_factory=list)


class _View(NamedTuple):
    page: Page
    region: Region
    reading: ViewReading
    hints: ReadingHints


def _speaks_of_gas(region: Region, context: Context) -> bool:
    def tells(folded: str) -> bool:
        return any(
            says(key, folded)
            for key in ("appliance", "supply", "station", "comes_from", "goes_on", "riser_name", "riser_code")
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


def _candidates(pages: list[Page], files: Sequence[File], context: Context) -> list[_View]:
    """The views that may hold the network, each with its own answers, not yet read."""
    views = []
    for page in pages:
        hints = replace(context.hints, view=Projection.PLAN) if files[page.file].is_plan else context.hints
        for region, answers in zip(page.views, by_view(hints.answers, page.number, page.views), strict=True):
            region, own_hints = with_view_answers(region, hints, answers)
            is_left_out = any(answer.text == "ignore" for answer in about(answers, About.VIEW))
            if not is_left_out and (about(answers, *_SHOW_A_NETWORK) or _is_network(region, context)):
                views.append(_View(page, region, ViewReading(), own_hints))
    return [view for view in views if not view.region.is_leftover] or views


def _read_views(pages: list[Page], files: Sequence[File], context: Context) -> list[_View]:
    candidates = _candidates(pages, files, context)
    whole_views = [view for view in candidates if view.region.title.is_detail or not view.region.title.may_be_a_detail]
    has_title_block = any(page.margins.title_blocks for page in pages)
    context = replace(context, is_only_view=len(whole_views or candidates) == 1, has_title_block=has_title_block)

    def read(view: _View, heights: dict[str, Height]) -> _View:
        reading = read_view(view.region, replace(context, hints=view.hints, port_heights=heights))
        return view._replace(reading=on_sheet(reading, view.page.number))

    views, known = [read(view, {}) for view in candidates], dict[str, Height]()
    for _ in views:  # a plan that is fed across a match line is read again, with the height at which the pipe comes
        heights = {mark: height for view in views for mark, height in view.reading.heights_sent().items()}
        if sum(view.reading.unmarked_exits() for view in views) > 1:
            heights.pop(NO_MARK, None)
        news, known = {mark for mark in heights if heights[mark] != known.get(mark)}, heights
        views = [read(view, known) if news & view.reading.marks_received() else view for view in views]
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
    fragments = {id(view.region.sheet): [f for f in view.reading.fragments if f in counted] for view in views}
    regions = []
    for region in (region for page in pages for region in page.views if not region.is_leftover):
        own = fragments.get(id(region.sheet), [])
        regions += [model.Region(_kind(region, fragment), region.title.text, True) for fragment in own]
        regions += (
            [model.Region(_kind(region, None), region.title.text, False)] if region.title.text and not own else []
        )
    return regions


def _sheets(pages: list[Page], views: list[_View], linked: Linked) -> list[ReadSheet]:
    """Those that hold the network or show it again, then those that a question points at."""
    heights: dict[int, float] = {}
    shown: dict[int, list[Fragment]] = {}
    for fragment in (*linked.used, *linked.compared):
        view = next(view for view in views if fragment in view.reading.fragments)
        heights.setdefault(view.page.number, view.region.h)
        shown.setdefault(view.page.number, []).append(fragment)
    for finding in (finding for finding in linked.findings if finding.at and finding.severity == "error"):
        heights.setdefault(finding.sheet, pages[finding.sheet].margins.h)
    sheets = []
    for number, h in heights.items():
        page, fragments = pages[number], shown.get(number, [])
        corners = tuple(place.at for fragment in fragments for place in fragment.places.values())
        scale = next((fragment.plotted_at for fragment in fragments if fragment.plotted_at), None)
        has_a_plan = any(fragment.projection is Projection.PLAN for fragment in fragments)
        sheets.append(ReadSheet(number, page.file, page.sheet, h, corners, scale, has_a_plan))
    return sheets


def _nothing_found(pages: list[Page], views: list[_View], hints: ReadingHints) -> Finding:
    if not views:
        return error("no-gas" if any(page.sheet.strokes for page in pages) else "no-lines")
    where = next((label.source for label in views[0].region.labels if label.says.figures), None)
    if where is None:
        return error("no-gas")
    code = "no-pipes-on-layers" if hints.pipe_layers else "no-pipes"
    return on_sheet(error(code, where, layers=", ".join(hints.pipe_layers)), views[0].page.number)


def _is_on_a_view(answer: Answer, pages: list[Page]) -> bool:
    def holds(view: Region, at: Point) -> bool:
        corners = [point for stroke in view.sheet.strokes for point in stroke.points] + [view.source.at or at] * bool(
            view.title.text
        )
        return bool(corners) and Rect.around(corners).grown(reach.PICTURE * view.h).holds(at)

    return (at := answer.at) is not None and any(holds(view, at) for view in pages[answer.sheet].views)


def _of_layout(pages: list[Page], layout: str) -> list[Page]:
    """Only the named sheet of the first file has views; the others still have their notes."""
    return [
        page if page.file or page.sheet.name.lower() == layout.lower() else replace(page, views=()) for page in pages
    ]


def read_files(files: Sequence[File], hints: ReadingHints) -> Reading:
    """The answers among the hints have been placed."""
    files, hints, outcomes = with_job_answers(files, hints)
    pages, is_absolute = read_pages(files, hints)
    unread = [ReadSheet(0, 0, pages[0].sheet, None)]
    if hints.layout and hints.layout.lower() not in (sheet.name.lower() for sheet in files[0].sheets):
        names = ", ".join(sheet.name for sheet in files[0].sheets)
        return Reading(None, [error("no-layout", layout=hints.layout, names=names)], sheets=unread)
    pages = _of_layout(pages, hints.layout) if hints.layout else pages
    margins = read_margins(pages, hints, is_absolute)
    views = _read_views(pages, files, margins.context)
    fragments = [fragment for view in views for fragment in view.reading.fragments]
    of_views = about(hints.answers, About.VIEW, About.SCALE, About.LABEL_UNIT)
    outcomes += [Outcome(answer) for answer in of_views if _is_on_a_view(answer, pages)]
    outcomes += [outcome for view in views for outcome in view.reading.outcomes]
    if not fragments:
        findings = [_nothing_found(pages, views, hints), *check_unseen(pages[0].sheet, [])]
        page = pages[findings[0].sheet]
        regions = _regions_of_views(pages, views, []) + margins.regions
        unread = [ReadSheet(page.number, page.file, page.sheet, None)]
        return Reading(None, findings, margins.notes, unread, regions, outcomes=outcomes)
    loose_loads = [figure for view in views if view.region.title.projections for figure in view.reading.open_figures]
    loose_loads += [figure for view in views if not view.region.title.text for figure in view.reading.open_figures]

    def unseen(layers: list[str]) -> list[Finding]:
        return [f for page in pages for f in on_sheet(check_unseen(page.sheet, layers), page.number)]

    building = margins.context.building
    linked = link(Job(fragments, margins.schedules, building, margins.pressures, loose_loads, hints, unseen))
    layers = sorted({layer for fragment in linked.used for layer in fragment.layers})
    findings = margins.findings + linked.findings
    leftovers = [
        on_sheet(view.source, page.number) for page in pages for view in page.views if view.is_leftover and view.labels
    ]
    leftovers += [on_sheet(grid.labels[0].source, page.number) for page in pages for grid in page.leftover_tables]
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
        outcomes + linked.outcomes,
    )


def read_drawing(sheets: Sequence[Sheet], hints: ReadingHints) -> Reading:
    return read_files([File(sheets)], hints)
