"""What the notes add to the level marks of a plan: the height at which the pipe runs, and that of its points."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pipeline.model.findings import Finding, error
from pipeline.topology.text.building import NotedHeight, Stage
from pipeline.topology.text.levels import Datum
from pipeline.topology.text.names import Names, words_of
from pipeline.topology.text.told_heights import Subject, ToldHeight
from pipeline.topology.text.words import pattern, says
from pipeline.topology.view.measures.risers import Risers
from pipeline.topology.view.measures.walking import SAME_LEVEL_M, Heights, Mark, Spot, Vertical
from pipeline.topology.view.pipe.flow import Stretch
from pipeline.topology.view.pipe.parts import Part
from pipeline.topology.view.pipe.roles import Role
from pipeline.topology.view.scene.scene import Scene


class _Runs(NamedTuple):
    """Where the pipe runs before the regulators of the network, and after them."""

    before: NotedHeight | None
    after: NotedHeight | None


def _mark(height: NotedHeight) -> Mark:
    return Mark(height.metres or 0.0, height.datum, height.source)


def _only(heights: list[NotedHeight]) -> NotedHeight | None:
    return heights[0] if len(heights) == 1 and heights[0].metres is not None else None


def _runs(heights: list[NotedHeight], has_stages: bool) -> _Runs:
    """A note on one stage comes before a note on all. Of two notes, the buried pipe is the first stage's."""
    if not has_stages:
        return _Runs(_only(heights), _only(heights))
    first, later, general = (
        [k for k in heights if k.stage is stage] for stage in (Stage.FIRST, Stage.LATER, Stage.ANY)
    )
    if len(heights) > 1 and not first:
        first = [height for height in general if (height.metres or 0.0) < 0]
        general = [height for height in general if height not in first]
    return _Runs(_only(first or general), _only(later or general))


def _is_level(stretch: Stretch, marks: dict[Spot, Mark]) -> bool:
    """Nothing says that its two ends are at different heights."""
    return len({marks[end].metres for end in (stretch.start, stretch.end) if end in marks}) < 2


def _first_stretches(
    part: Part, stretches: list[Stretch], risers: Risers, marks: dict[Spot, Mark]
) -> Iterator[Stretch]:
    """From a supply on past its regulator, if both are at one height and the pipe leaves it only after them."""
    regulators = {t.vertex for t in part.having(Role.REGULATOR) if part.graph.degree(t.vertex) == 2}
    onward = {stretch.start: stretch for stretch in stretches if stretch.start in regulators}
    for stretch in (stretch for stretch in stretches if stretch.start in part.roots):
        after = onward.get(stretch.end)
        is_noted_after = after is not None and any(vertex in risers.notes for vertex, _ in after.steps)
        is_noted_before = any(vertex in risers.notes for vertex, _ in stretch.steps)
        goes_on = is_noted_after and _is_level(stretch, marks) and not is_noted_before
        yield Stretch(stretch.steps + after.steps, False) if after and goes_on else stretch


def _drops_further_on(stretches: list[Stretch], risers: Risers, marks: dict[Spot, Mark], points: list[int]) -> bool:
    """On the way to every point, a riser's note says where the pipe goes to the height that it runs at."""
    past: set[int] = set()
    for stretch in stretches:
        inner = [vertex for vertex, _ in stretch.steps[1:]]
        if stretch.start in past or any(vertex in risers.notes and vertex in marks for vertex in inner):
            past.add(stretch.end)
    return bool(points) and past.issuperset(points)


def _spots(stretch: Stretch) -> list[Spot]:
    """Between its two ends."""
    spots: list[Spot] = [spot for vertex, edge in stretch.steps for spot in (edge, edge.other(vertex))]
    return spots[:-1]


def _points(part: Part) -> list[int]:
    return [terminal.vertex for terminal in part.having(Role.CONSUMER)]


def _over_floor(marks: dict[Spot, Mark], part: Part) -> list[Mark]:
    return [marks[point] for point in _points(part) if point in marks and marks[point].datum is Datum.FLOOR]


def _names(told: ToldHeight, name: str) -> bool:
    first = next(iter(words_of(name)), "")
    return len(first) > 3 and any(word.startswith(first[:-1]) for word in words_of(told.words))


def _names_a_kind(told: ToldHeight) -> bool:
    """`fogão` does, and `aparelho` does not."""
    return says("appliance", pattern("any_appliance").sub(" ", told.words))


def _of_points(part: Part, heights: Sequence[ToldHeight], listed: Names) -> dict[int, ToldHeight]:
    """By the appliance's name, else what is told of all points. None where two figures would do."""
    points = {t.vertex: listed.name_of(t.tags) or t.name for t in part.having(Role.CONSUMER)}
    found: dict[int, ToldHeight] = {}
    told = [height for height in heights if height.subject is Subject.POINT]
    general = [k for k in told if not _names_a_kind(k) and not any(_names(k, t) for t in points.values())]
    for vertex, name in points.items():
        own = [height for height in told if _names(height, name)] or general
        found |= {vertex: own[0]} if len({height.metres for height in own}) == 1 else {}
    return found


def _with_ends(marks: dict[Spot, Mark], risers: Risers, part: Part, scene: Scene, out: Heights) -> dict[Spot, Mark]:
    building = scene.context.building
    marks, unnoted = dict(marks), [vertex for vertex in _points(part) if vertex not in out.verticals]
    for vertex, told in _of_points(part, building.told, scene.context.names).items():
        if told.datum and vertex in unnoted:
            marks.setdefault(vertex, Mark(told.metres, told.datum, told.source))
        elif vertex in unnoted and vertex not in marks:
            out.verticals[vertex] = Vertical(told.metres, told.source)
    of_regulators = {(k.metres, k.datum): k.source for k in building.told if k.subject is Subject.REGULATOR}
    for (metres, datum), source in of_regulators.items() if len(of_regulators) == 1 else ():
        marks = {t.vertex: Mark(metres, datum, source) for t in part.having(Role.REGULATOR) if datum} | marks
    bare = [vertex for vertex in unnoted if vertex not in marks and vertex not in out.verticals]
    if building.h_is_length:  # up or down, the figure does not say
        lengths = [mark for mark in marks.values() if mark.datum is Datum.FLOOR]
        out.findings.extend(error("riser-doubt", mark.source, text=mark.source.text) for mark in lengths[:1])
    if bare and (_over_floor(marks, part) or (building.rises_at_points and building.run_heights)):
        out.findings.extend(error("point-no-height", part.graph.vertex_source(vertex)) for vertex in bare)
    has_heights = building.run_heights or any(point in marks or point in out.verticals for point in _points(part))
    if building.supply_height and has_heights:
        unmarked = [t.vertex for t in part.having(Role.SUPPLY) if not t.reference and t.vertex not in risers.notes]
        marks = dict.fromkeys(unmarked, _mark(building.supply_height)) | marks
    return marks


def _is_off_the_notes(mark: Mark | None, heights: list[NotedHeight]) -> bool:
    """The pipe would keep the height of a supply or a regulator, and no note has it there."""
    if mark is None or not heights or any(height.datum is not mark.datum for height in heights):
        return False
    return not any(height.metres is None or abs(height.metres - mark.metres) <= SAME_LEVEL_M for height in heights)


def _asked(mark: Mark) -> Finding:
    return error("run-no-height", mark.source, text=mark.source.text)


def with_notes(
    marks: dict[Spot, Mark], risers: Risers, part: Part, scene: Scene, stretches: list[Stretch], out: Heights
) -> dict[Spot, Mark]:
    marks, points = _with_ends(marks, risers, part, scene, out), _points(part)
    over_floor = _over_floor(marks, part)
    heights = [height for height in scene.context.building.run_heights if points or not height.is_of_flats]
    raised = {terminal.vertex for terminal in part.having(Role.REGULATOR) if terminal.vertex in marks}
    runs = _runs(heights, bool(raised))
    for stretch in (stretch for stretch in stretches if stretch.start in raised):  # back from a regulator on the wall
        is_told = any(spot in marks or spot in out.verticals for spot in _spots(stretch))
        is_told = is_told or (stretch.end in marks and _is_level(stretch, marks))
        if runs.after and not any(edge in marks for _, edge in stretch.steps):
            marks = marks | {stretch.steps[-1][1]: _mark(runs.after)}
        elif not is_told and stretch.start not in risers.notes and _is_off_the_notes(marks[stretch.start], heights):
            out.findings.append(_asked(marks[stretch.start]))
    for stretch in _first_stretches(part, stretches, risers, marks):
        spots, own = _spots(stretch), marks.get(stretch.start)
        dips = sum(spot in out.verticals for spot in (stretch.start, *spots, stretch.end)) > 1
        is_marked = any(spot in marks for spot in spots) or (stretch.end in raised and dips)
        is_marked = is_marked or (_is_level(stretch, marks) and _drops_further_on(stretches, risers, marks, points))
        has_a_vertical = any(spot in out.verticals for spot in (stretch.start, *spots))
        is_told = is_marked or (own is not None and (stretch.start in risers.notes or has_a_vertical))
        if over_floor and not own and not has_a_vertical and part.terminals[stretch.start].role is Role.SUPPLY:
            out.findings.append(error("supply-no-height", part.graph.vertex_source(stretch.start)))
        if runs.before and not is_marked:
            marks = marks | {stretch.steps[-1][1]: _mark(runs.before)}
        elif over_floor and not is_told and not all(vertex in out.verticals for vertex in points):
            out.findings.append(_asked(over_floor[0]))
        elif not (own or is_told) and len({marks[point].metres for point in points if point in marks}) > 1:
            out.findings.append(_asked(next(marks[point] for point in points if point in marks)))
        elif own and not is_told and _is_off_the_notes(own, heights):
            out.findings.append(_asked(own))
    return marks
