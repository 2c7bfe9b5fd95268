"""Floors and flats that are drawn once: stubs marked `idem`, and the storeys that a break in a riser leaves out.

A *trunk* is a straight line of links, a riser or a header. A *tap* is a node of it that *branches* leave.
"""

import math
from dataclasses import replace
from itertools import accumulate

from pipeline.model.findings import error
from pipeline.model.network import turn_deg
from pipeline.topology.linking.building import Building
from pipeline.topology.linking.system import Link, System, in_line
from pipeline.topology.text.building import read_building
from pipeline.topology.text.notes import Sentence
from pipeline.topology.text.words import says
from pipeline.topology.view.fragment import Omission, Place, Port

_SAME_M = 0.021
_LOWEST_STOREY_M = 2.2
"""A length on a broken riser that gives less to each storey is that of one storey, or of what is drawn."""


def signature(system: System, first: Link) -> tuple[object, ...]:
    """Equal for branches with the same pipe and loads."""
    links = system.beyond(first)
    appliances = (system.place(link.end).appliance for link in links)
    loads = sorted((a.name, repr(a.load)) for a in appliances if a)
    return (*sorted(round(link.drawn.leg.length_m, 2) for link in links), *loads)


def _stub(system: System, end: int) -> list[Link]:
    """From its tap. At the top of a riser, the way from the last junction starts along the trunk."""
    chain = system.chain_to(end)
    feeding = system.entering(chain[0].start) if chain else []
    while len(chain) > 1 and (in_line(feeding[0], chain[0]) if feeding else chain[0].drawn.is_vertical):
        feeding, chain = chain[:1], chain[1:]
    return chain


def _trunk(system: System, tap: int) -> list[Link]:
    trunk = system.entering(tap)[:1]
    while trunk and (before := [k for k in system.entering(trunk[0].start) if in_line(k, trunk[0])]):
        trunk.insert(0, before[0])
    while trunk and (
        after := [k for k in system.leaving(trunk[-1].end) if in_line(k, trunk[-1]) and k.piece is trunk[-1].piece]
    ):
        trunk.append(after[0])
    return trunk


def _branches(system: System, trunk: list[Link]) -> dict[int, list[Link]]:
    """By tap, those that lead to appliances."""
    along = {(link.start, link.end) for link in trunk}
    taps = [link.end for link in trunk]
    taps += (
        [trunk[0].start]
        if trunk and system.graph.out_degree(trunk[0].start) > 1 and system.place(trunk[0].start).storey is not None
        else []
    )
    found = {
        tap: [k for k in system.leaving(tap) if (k.start, k.end) not in along and system.feeds_appliances(k)]
        for tap in taps
    }
    return {tap: branches for tap, branches in found.items() if branches}


def _is_finished(system: System, branch: Link) -> bool:
    return not any(system.place(link.end).port or link.drawn.omission for link in system.beyond(branch))


def _model(system: System, taps: dict[int, list[Link]], storeys: tuple[int, ...]) -> list[Link]:
    """The branches of the floor that is meant: the one named, or any if all are alike."""
    named = {tap: branches for tap, branches in taps.items() if system.place(tap).storey in storeys}
    if storeys and not named and all(system.place(tap).storey is not None for tap in taps):
        return []
    kinds = {
        tuple(sorted(map(repr, (signature(system, branch) for branch in own)))) for own in (named or taps).values()
    }
    model = next(iter((named or taps).values())) if len(kinds) == 1 else []
    return model if all(_is_finished(system, branch) for branch in model) else []


def _for_stub(system: System, stub: Link, model: list[Link], port: Port) -> list[Link]:
    """Of a floor with several flats, a stub stands for the one on its side, or if it is alone for the whole floor."""
    is_alone = (
        sum(
            bool(system.place(system.beyond(k)[-1].end).port)
            and not system.feeds_appliances(k)
            and not k.drawn.is_vertical
            for k in system.leaving(stub.start)
        )
        < 2
    )
    has_drawn_flats = any(not k.drawn.is_vertical and system.feeds_appliances(k) for k in system.leaving(stub.start))
    if len(model) == 1 or (is_alone and not has_drawn_flats and not says("dwelling", port.reference.folded)):
        return model
    alongside = [branch for branch in model if turn_deg(stub.drawn.leg, branch.drawn.leg) < 45]
    return alongside if len(alongside) == 1 else model[:1] if len({signature(system, k) for k in model}) == 1 else []


def _starts_alike(system: System, stub: list[Link], branch: Link) -> bool:
    """A length on the stub must be that of the start of the branch that takes its place."""
    stated_m = sum(link.drawn.leg.length_m for link in stub if not link.drawn.leg.scaled)
    chain = [branch]
    while len(onward := system.leaving(chain[-1].end)) == 1:
        chain += onward
    written, own = ([source.text for source in link.drawn.leg.sources] for link in (stub[0], branch))
    if len(stub) == 1 and len(own) > 1 and set(written) < set(own):  # the branch's first leg goes on past a meter
        return True
    return not stated_m or any(abs(m - stated_m) <= _SAME_M for m in accumulate(k.drawn.leg.length_m for k in chain))


def _repeat_at_stubs(system: System) -> bool:
    """All stubs whose model is finished. They are chosen first, so that no copy is taken for what was drawn."""
    plans = []
    for node, place in system.places():
        port = place.port
        if port and port.reference.is_copy and len(port.reference.own_storeys) < 2 and (stub := _stub(system, node)):
            taps = _branches(system, _trunk(system, stub[0].start))
            drawn = {tap: own for tap, own in taps.items() if tap not in system.taps or not _is_copy(system, own[0])}
            model = _model(system, drawn or taps, port.reference.other_storeys) if taps else []
            chosen = _for_stub(system, stub[0], model, port) if model else []
            if chosen and all(_starts_alike(system, stub, branch) for branch in chosen):
                plans.append((stub[0], chosen, port))
    for stub_link, chosen, port in plans:
        system.remove_branch(stub_link)
        tap = system.place(stub_link.start)
        system.set_place(stub_link.start, replace(tap, storey=next(iter(port.reference.own_storeys), tap.storey)))
        for branch in chosen:
            system.copy_branch(branch, stub_link.start)
    return bool(plans)


def _is_copy(system: System, branch: Link) -> bool:
    return any(
        link.origin == branch.origin and link.end < branch.end
        for tap in system.taps
        if tap in system.graph
        for link in system.leaving(tap)
    )


def _omitted_storeys(system: System, link: Link, omission: Omission, building: Building) -> list[int | None] | None:
    """In the direction of flow. None if the sheet does not settle them."""
    reference, ends = omission.reference, [system.place(node).storey for node in (link.start, link.end)]
    stated = reference.own_storeys or (reference.other_storeys if len(reference.other_storeys) > 1 else ())
    storeys: list[int | None] = [storey for storey in stated if storey not in ends]
    if ends[0] is not None and ends[1] is not None:
        between = list(range(min(ends[0], ends[1]) + 1, max(ends[0], ends[1])))
        if stated and not set(between) <= set(stated):
            return None
        storeys = [*between]
    elif not stated and omission.spans:
        storeys = [None] * (omission.spans - 1)
    covering = [*(r.storeys for r in building.repetitions), *(p.fragment.title.storeys for p in system.pieces)]
    is_covered = omission.is_stated or any(set(storeys) <= set(own) for own in covering)
    pitch_m = link.drawn.leg.length_m / (len(storeys) + 1)
    is_as_noted = not building.storey_height_m or math.isclose(pitch_m, building.storey_height_m, rel_tol=0.02)
    fits = not link.drawn.is_known or (is_as_noted and pitch_m >= _LOWEST_STOREY_M)
    if not storeys or not is_covered or not fits or omission.spans not in (None, len(storeys) + 1):
        return None
    return storeys if link.drawn.leg.direction and link.drawn.leg.direction[2] > 0 else storeys[::-1]


def _noted_pitch_m(omission: Omission, building: Building) -> float | None:
    """From floor to floor, as the break's own note says or else the job's."""
    own = read_building([Sentence(omission.reference.folded, omission.source)], None).storey_height_m
    return (own or building.storey_height_m) if omission.is_stated else None


def _fill_break(system: System, link: Link, building: Building) -> bool:
    omission, leg = link.drawn.omission, link.drawn.leg
    assert omission is not None and leg.start and leg.end
    at = leg.end
    taps = _branches(system, _trunk(system, link.end))
    like = omission.reference.other_storeys if len(omission.reference.other_storeys) == 1 else ()
    around = {tap: taps[tap] for tap in (link.start, link.end) if tap in taps}
    if not omission.is_stated and len(around) < 2:  # a riser that passes floors without serving them
        is_waiting = any(
            system.place(k.end).port
            for node in (link.start, link.end)
            for b in system.leaving(node)
            for k in system.beyond(b)
        )
        system.put(link if is_waiting else replace(link, drawn=replace(link.drawn, omission=None)))
        return not is_waiting
    model = _model(system, taps if like else around, like) if len(around) == 2 else []
    storeys = _omitted_storeys(system, link, omission, building)
    if not model or not storeys:
        return False
    spans = len(storeys) + 1
    pitch_m = None if link.drawn.is_known else _noted_pitch_m(omission, building)
    if pitch_m and leg.direction and link.drawn.is_vertical:
        leg = replace(
            leg, length_m=spans * pitch_m, rise_m=spans * pitch_m * leg.direction[2], sources=(omission.source,)
        )
        link = replace(link, drawn=replace(link.drawn, is_known=True))
    share = replace(leg, length_m=round(leg.length_m / spans, 6), rise_m=round(leg.rise_m / spans, 6))
    system.graph.remove_edge(link.start, link.end)
    start = link.start
    for number, storey in enumerate([*storeys, None], start=1):
        end = link.end if number == spans else system.add_node(Place(at, storey=storey))
        drawn = replace(link.drawn, leg=share, omission=None, fittings=link.drawn.fittings if number == 1 else ())
        system.put(Link(start, end, drawn, link.piece, id(drawn)))
        for branch in model if number < spans else ():
            system.copy_branch(branch, end)
        start = end
    return True


def repeat_branches(system: System, building: Building, ask: bool = False) -> None:
    while _repeat_at_stubs(system) or any(_fill_break(system, k, building) for k in system.links() if k.drawn.omission):
        pass
    for omission in (link.drawn.omission for link in system.links() if ask and link.drawn.omission):
        system.findings.append(error("storeys-doubt", omission.source))
