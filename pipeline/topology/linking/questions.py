"""What is still open when all is linked, and the order in which questions are put: each cause once, and first."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

import networkx as nx

from pipeline.model.findings import Finding, error
from pipeline.topology.linking.building import ROOM_M, Building
from pipeline.topology.linking.system import Link, System
from pipeline.topology.text.kinds import Projection
from pipeline.topology.view.fragment import Fragment

_MANY = 3
_LONGEST_LEG_KM = 10
_OF_HEIGHTS = ("riser-no-height", "riser-doubt", "point-no-height", "level-disagrees", "riser-perhaps",
               "height-unused")  # fmt: skip
_OF_LENGTHS = ("no-length", "no-lengths", "length-open", "slope-unknown", "slope-doubt", "length-huge")
_OF_LINKS = ("no-consumers", "view-unlinked", "only-on-plan", "row-undrawn", "row-count", "row-unplaced",
             "total-differs", "storeys-doubt", "typical-count", "repeat-open", "regulator-undrawn",
             "load-unattached", "plan-load", "plan-pressure")  # fmt: skip
_CONSEQUENCES = {
    "view-doubt": (*_OF_LENGTHS, *_OF_HEIGHTS, "row-no-rise", "row-rise"),
    "unit-disputed": _OF_LENGTHS,
    "unit-doubt": _OF_LENGTHS,
    "no-supply": ("detached", "pressure-unused", "port-open", "view-unlinked", "regulator-undrawn"),
    "port-open": _OF_LINKS,
    "port-doubt": _OF_LINKS,
    "riser-no-levels": _OF_LINKS,
    "riser-no-height": _OF_LINKS[:2] + _OF_LINKS[3:5],
    "riser-doubt": _OF_LINKS[:2] + _OF_LINKS[3:5],
    "level-disagrees": _OF_LINKS[:2] + _OF_LINKS[3:5],
    "storeys-doubt": ("typical-count", "row-count", "total-differs", "repeat-open"),
    "row-unplaced": _OF_LENGTHS[:2],
    "run-no-height": _OF_HEIGHTS,
    "floor-no-level": _OF_HEIGHTS,
    "caption-doubt": ("row-undrawn", "row-count", "total-differs"),
    "open-end": ("row-undrawn", "row-count", "total-differs"),
    "detached": ("row-undrawn", "row-count", "total-differs", "view-unlinked"),
    "pipe-unconnected": ("typical-count",),
    "load-unattached": ("total-differs", "row-undrawn"),
    "no-lengths": (),
}
_ONCE = ("unit-doubt", "row-unplaced", "pressure-doubt", "view-doubt")
"""One answer settles all of their kind."""


def open_ports(system: System) -> list[Finding]:
    ports = [place.port for _, place in system.places() if place.port and not place.supply]
    is_named = [bool(p.reference.folded or p.reference.rise) for p in ports]
    return [
        error("port-open", p.source, text=p.source.text) if named else error("open-end", p.source)
        for p, named in zip(ports, is_named, strict=True)
    ]


def missing_lengths(system: System, all_of_them: bool = False) -> list[Finding]:
    """A view that has hardly any lengths gets one question. A leg that another question is about gets none, or all."""
    by_fragment: dict[Fragment, dict[int, bool]] = {}
    unknown: dict[int, Link] = {}
    for link in system.links():
        by_fragment.setdefault(link.piece.fragment, {})[link.origin] = link.drawn.is_known
        is_spared = not all_of_them and (link.drawn.is_asked or system.place(link.end).port is not None)
        unknown |= {} if link.drawn.is_known or is_spared else {link.origin: link}
    findings = []
    for fragment, known in by_fragment.items():
        own = [link for link in unknown.values() if link.piece.fragment is fragment]
        if len(own) > _MANY and 2 * len(own) > len(known):
            findings.append(error("no-lengths", own[0].drawn.source, count=len(own)))
        else:
            findings += [error("no-length", link.drawn.source) for link in own]
    return findings


def huge_lengths(system: System) -> list[Finding]:
    """A slip of the unit. The longest is asked about: one answer often settles all."""
    longest = max((link.drawn for link in system.links()), key=lambda drawn: drawn.leg.length_m, default=None)
    is_huge = longest is not None and longest.leg.length_m > 1000 * _LONGEST_LEG_KM
    return [error("length-huge", longest.source, limit=_LONGEST_LEG_KM)] if longest and is_huge else []


def miscounted(system: System, building: Building) -> list[Finding]:
    """A typical floor must be in the network as often as its title, or a note, says."""
    copies, findings = Counter(link.origin for link in system.links()), []
    is_repeated = max(copies.values(), default=1) > 1
    for piece in system.pieces:
        title, times = piece.fragment.title, max(copies[id(leg)] for leg in piece.legs)
        stated = [number for number in (len(title.storeys), title.count or 0) if number > 1]
        is_whole_building = piece.is_supplied and piece is system.pieces[0] and (is_repeated or not title.is_typical)
        if (
            times
            and stated
            and not is_whole_building
            and not any(times % n == 0 or (n % times == 0 and times > 1 and n == title.count) for n in stated)
        ):
            findings.append(
                error("typical-count", piece.fragment.source, view=title.text, stated=stated[0], count=times)
            )
    alike = Counter((appliance.name, appliance.load) for appliance in system.appliances().values())
    if not findings and max(Counter(load for _, load in alike.elements()).values(), default=0) == 1:
        findings += [error("repeat-open", note.source, text=note.source.text) for note in building.repetitions[:1]]
    return findings


def off_their_floors(system: System, building: Building) -> list[Finding]:
    """On a riser diagram, branches are as far apart as their floors, give or take the height of a room."""
    links = system.links()
    if not all(link.drawn.is_known for link in links):
        return []
    heights_m = {node: 0.0 for node, place in system.places() if place.supply}
    for start, end in nx.edge_bfs(system.graph, list(heights_m)[:1]):
        heights_m[end] = heights_m[start] + system.graph.edges[start, end]["link"].drawn.leg.rise_m
    levels_m = {}
    for link in (link for link in links if link.end in system.taps and link.end in heights_m):
        storey = system.place(link.end).storey
        if (
            storey is not None
            and storey in building.levels_m
            and link.piece.fragment.projection is Projection.ELEVATION
        ):
            levels_m[link.end] = building.levels_m[storey]
    for low, high in pairwise(sorted(levels_m, key=lambda tap: (levels_m[tap], tap))):
        rise_m, floors_m = heights_m[high] - heights_m[low], levels_m[high] - levels_m[low]
        if floors_m and abs(rise_m - floors_m) > ROOM_M and (entering := system.entering(high)):
            return [error("floors-disagree", entering[0].drawn.source, rise=rise_m, floors=floors_m)]
    return []


def causes_first(findings: Iterable[Finding]) -> list[Finding]:
    """Without repeats, and without what only follows from another question."""
    unique = list(
        {(f.code, f.at, f.sheet, repr(f.values) if f.code not in _ONCE else ""): f for f in findings}.values()
    )
    asked = {finding.code for finding in unique if finding.severity == "error"}
    following: set[str] = set()
    for cause, consequences in _CONSEQUENCES.items():
        following.update(consequences if cause in asked and cause not in following else ())
    kept, seen = [], set()
    for finding in (finding for finding in unique if finding.code not in following):
        if finding.code not in _ONCE or finding.code not in seen:
            kept.append(finding)
        seen.add(finding.code)
    order = {code: number for number, code in enumerate(_CONSEQUENCES)}
    return sorted(kept, key=lambda finding: order.get(finding.code, len(order)))
