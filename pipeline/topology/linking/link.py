"""Fragments, tables and notes in; one Network and its questions out."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pipeline.model.answers import Outcome
from pipeline.model.findings import Finding, Source, error, has_errors, note
from pipeline.model.network import Network
from pipeline.model.settings import ReadingHints
from pipeline.topology.linking.answered import Answering
from pipeline.topology.linking.branch_tables import apply_branches
from pipeline.topology.linking.building import Building
from pipeline.topology.linking.choosing import Choice, choose, is_aside, is_sound
from pipeline.topology.linking.comparing import Ends, compare, lend_figures, twins
from pipeline.topology.linking.flats import with_flats_as_ports
from pipeline.topology.linking.loads import give_loads, name_by_rows, open_load, rows_for, total_differs
from pipeline.topology.linking.merging import close_rings, merge_same_points
from pipeline.topology.linking.network import build_network
from pipeline.topology.linking.pressures import give_pressures, open_pressure
from pipeline.topology.linking.questions import (
    causes_first,
    huge_lengths,
    miscounted,
    missing_lengths,
    off_their_floors,
    open_ports,
)
from pipeline.topology.linking.run_tables import Listed, apply_rows, still_disputed
from pipeline.topology.linking.sections import lend_verticals
from pipeline.topology.linking.system import System, pieces_of
from pipeline.topology.linking.told import heights_unused
from pipeline.topology.tables.schedules import Schedules
from pipeline.topology.text.building import BuildingNotes
from pipeline.topology.text.kinds import Projection
from pipeline.topology.text.names import words_of
from pipeline.topology.text.notes import NotedPressure
from pipeline.topology.text.references import Way
from pipeline.topology.view.fragment import Fragment, OpenFigure


@dataclass(frozen=True)
class Job:
    fragments: Sequence[Fragment]
    schedules: Schedules
    building: BuildingNotes
    pressures: Sequence[NotedPressure]
    loose_loads: Sequence[OpenFigure]
    """Of views in which no pipe was found."""
    hints: ReadingHints
    unseen: Callable[[list[str]], list[Finding]]
    """The questions about what could not be read on these layers."""


@dataclass(frozen=True)
class Linked:
    network: Network
    findings: list[Finding]
    used: list[Fragment]
    compared: list[Fragment]
    outcomes: list[Outcome]


def _building(job: Job) -> Building:
    levels = dict(job.building.floor_levels_m) | job.schedules.floor_levels_m
    levels |= {storey: metres for fragment in job.fragments for storey, metres in fragment.floor_levels_m}
    return Building(
        levels,
        job.building.storey_height_m,
        job.building.repetitions,
        job.building.is_ground_typical,
        bool(job.schedules.unread_lengths),
    )


def _of_views(main: System, listed: list[Listed]) -> list[Finding]:
    risen = {at for entry in listed for at in entry.risen}
    findings = [finding for fragment in main.fragments for finding in fragment.findings]
    return [f for f in findings if not (f.code in ("riser-no-height", "riser-perhaps") and f.at in risen)]


def _of_run_tables(job: Job, listed: list[Listed], main: System) -> list[Finding]:
    """A row that is found in no view matters if others are found, or if lengths are missing."""
    used = {piece.legs[0].source for piece in main.pieces}
    own = [entry for entry in listed if entry.piece.legs[0].source in used]
    found = {number for entry in listed for number in entry.rows}
    missing = [row for number, row in enumerate(job.schedules.runs) if number not in found and row.length_m]
    matters = found or not all(link.drawn.is_known for link in main.links())
    unplaced = [error("row-unplaced", row.source, run=row.name) for row in missing if matters]
    return [f for entry in own for dispute in entry.disputes for f in still_disputed(dispute, main)] + unplaced


def _may_feed(other: System, main: System) -> list[Finding]:
    """A view with the supply and none of the appliances is what lies before them, if either view sends to another."""
    ours, inlet = main.appliances(), main.pieces[0].inlet
    has_the_supply = any(place.supply and not place.port for _, place in other.places())
    if not has_the_supply or any(twins(appliance, ours) for appliance in other.appliances().values()):
        return []
    sent = [place.port.reference for _, place in other.places() if place.port]
    names = [place.supply.name for system in (main, other) for _, place in system.places() if place.supply]
    starts_elsewhere = (
        not inlet and len(names) == 2 and all(names) and not set(words_of(names[0])) & set(words_of(names[1]))
    )
    if any(reference.to_typical or (reference.way is Way.OUT and starts_elsewhere) for reference in sent):
        return open_ports(other)
    return [error("view-unlinked", inlet.source, text=inlet.source.text)] if inlet else []


def _has_the_heights(other: System, main: System) -> bool:
    """It shows verticals on the way to appliances that the design has from a plan without any."""
    ours = main.appliances()
    found = {twin for appliance in other.appliances().values() for twin in twins(appliance, ours)}
    pieces = {link.piece for twin in found for link in main.entering(twin)}
    is_flat = any(piece.is_plan and not any(leg.is_vertical for leg in piece.legs) for piece in pieces)
    return is_flat and not other.pieces[0].is_plan and any(link.drawn.is_vertical for link in other.links())


def _of_other_views(job: Job, choice: Choice) -> tuple[list[Finding], dict[Ends, Source]]:
    main, findings, on_plan = choice.main, [], dict[Ends, Source]()
    shown = {fragment.projection for fragment in main.fragments}
    seen: dict[Projection, Counter[frozenset[int]]] = defaultdict(Counter)
    for other in (system for system in choice.others if not is_aside(system.pieces[0].fragment)):
        first = other.pieces[0]
        name_by_rows(other, job.schedules.loads)
        if first.fragment in main.fragments:  # a piece of the same view that nothing reaches
            findings += (
                [error("view-unlinked", first.inlet.source, text=first.inlet.source.text)] if first.inlet else []
            )
            continue
        if unlinked := _may_feed(other, main):
            findings += unlinked
            continue
        is_loose = not first.is_supplied and first.fragment.projection in shown and first not in main.shown_again
        if (is_loose and other.appliances()) or _has_the_heights(other, main):
            where = first.inlet.source if first.inlet else first.legs[0].source
            findings.append(error("view-unlinked", where, text=where.text or first.fragment.title.text))
            continue
        is_listed = {n for n, a in other.appliances().items() if rows_for(a, other.place(n).name, job.schedules.loads)}
        comparison = compare(
            main,
            other,
            is_listed,
            is_sound(other) and first.is_supplied,
            seen[first.fragment.projection] if first.is_plan else Counter(),
        )
        is_new = comparison.findings and all(finding.code == "only-on-plan" for finding in comparison.findings)
        is_unreached = is_new and not first.is_supplied and len(comparison.findings) == len(other.appliances())
        if is_unreached and any(finding.severity == "error" for finding in comparison.findings):
            where = first.inlet.source if first.inlet else first.legs[0].source
            findings.append(error("view-unlinked", where, text=where.text or first.fragment.title.text))
        else:
            findings += [note("plan-compared"), *comparison.findings]
        on_plan |= comparison.on_plan
    return findings, on_plan


def _of_open_figures(job: Job, main: System) -> list[Finding]:
    appliances, findings = list(main.appliances().values()), []
    for fragment in job.fragments:
        is_used = fragment in main.fragments
        for figure in fragment.open_figures if is_used or not is_aside(fragment) else ():
            is_only_view = is_used and not any(
                other.source == fragment.source and other is not fragment for other in job.fragments
            )
            findings += (
                open_load(figure, appliances, is_only_view)
                if figure.load
                else open_pressure(figure, main)
                if is_used
                else []
            )
        findings += [finding for total in fragment.totals if is_used for finding in total_differs(total, appliances)]
    findings += [finding for figure in main.joint_pressures for finding in open_pressure(figure, main)]
    return findings + [finding for figure in job.loose_loads for finding in open_load(figure, appliances, False)]


def _of_ends(main: System) -> list[Finding]:
    first, findings = main.pieces[0], []
    if not any(place.supply for _, place in main.places()) and first.inlet:
        findings.append(error("no-supply", first.inlet.source))
    if not main.appliances():
        findings.append(error("no-consumers", first.legs[0].source))
    return findings + open_ports(main)


def link(job: Job) -> Linked:
    """Needs at least one fragment. The network is whole only if no finding is an error."""
    building = _building(job)
    drawn = [piece for fragment in job.fragments for piece in pieces_of(fragment)]
    listed = [apply_rows(piece, job.schedules.runs, job.building.lengths_hold_verticals) for piece in drawn]
    pieces = with_flats_as_ports([entry.piece for entry in listed], job.schedules.loads)
    branched = [apply_branches(piece, job.schedules.branches) for piece in pieces]
    pieces = [piece for piece, _ in branched]
    choice = choose(pieces, building)
    main = choice.main
    for piece in pieces:  # what has come off is shown with the rest, and asked about
        if piece.fragment in main.fragments and not (piece.inlet or piece.is_supplied or piece in main.pieces):
            main.add_piece(piece)
    for other in (system for system in choice.others if not is_aside(system.pieces[0].fragment)):
        lend_figures(main, other)
    sections = [system for system in choice.others if system.pieces[0].fragment.title.is_section]
    main.findings += [finding for section in sections for finding in lend_verticals(main, section)]
    answering = Answering(main, job.hints.answers)
    answering.apply()
    close_rings(main)
    findings = _of_views(main, listed) + [f for piece, own in branched if piece in main.pieces for f in own]
    findings += [
        *main.findings,
        *choice.findings,
        *job.schedules.findings,
        *_of_ends(main),
        *miscounted(main, building),
        *off_their_floors(main, building),
        *huge_lengths(main),
        *heights_unused(main, job.building, building),
    ]
    findings += give_loads(main, job.schedules.loads, job.hints.loads)
    findings += give_pressures(main, [*job.pressures, *job.schedules.pressures], job.hints.has_pressure)
    compared, on_plan = _of_other_views(job, choice)
    findings += compared + _of_run_tables(job, listed, main) + missing_lengths(main) + _of_open_figures(job, main)
    findings += job.unseen(sorted({layer for fragment in main.fragments for layer in fragment.layers}))
    findings = causes_first(answering.still_open(findings))
    findings += [] if has_errors(findings) else missing_lengths(main, all_of_them=True)
    assumptions = [*(phrase for fragment in main.fragments for phrase in fragment.assumptions), *main.assumptions]
    merge_same_points(main)
    network = build_network(main, job.schedules.names.nodes, on_plan, assumptions)
    others = [f for system in choice.others for f in system.fragments if f not in main.fragments and not is_aside(f)]
    return Linked(network, findings, main.fragments, list(dict.fromkeys(others)), answering.outcomes)
