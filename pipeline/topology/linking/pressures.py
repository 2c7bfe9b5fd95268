"""Gives supplies and regulators the pressures that only the notes state, and holds other pressures against them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from pipeline.model.findings import Finding, error
from pipeline.model.quantities import fold
from pipeline.topology.linking.system import System
from pipeline.topology.text.notes import NotedPressure, PressureOf
from pipeline.topology.text.words import says
from pipeline.topology.view.fragment import Feed, OpenFigure

_A_STAGE_LOWER = 0.7
"""A pressure under this share of another is that of another stage."""


def _among(mbar: float, others: Iterable[float]) -> bool:
    return any(math.isclose(mbar, other, rel_tol=0.03) for other in others)


def _distinct(noted: Iterable[NotedPressure]) -> list[float]:
    values: list[float] = []
    for pressure in noted:
        values += [] if _among(pressure.mbar, values) else [pressure.mbar]
    return values


def _by_tag(feed: Feed, noted: Sequence[NotedPressure]) -> list[float]:
    return _distinct(pressure for pressure in noted if pressure.marks & feed.tags)


def _of_supply(noted: Sequence[NotedPressure], outlets: list[float], has_regulators: bool) -> list[float]:
    """The figures that could be the supply's; those that are said to be, if there are any."""
    free = [
        pressure for pressure in noted if not _among(pressure.mbar, outlets) and pressure.mbar > max(outlets, default=0)
    ]
    groups = [(PressureOf.SUPPLY,), (PressureOf.EITHER, PressureOf.UNSAID, PressureOf.MAINS)]
    if not has_regulators:
        groups = [(PressureOf.SUPPLY, PressureOf.EITHER), (PressureOf.UNSAID, PressureOf.MAINS), (PressureOf.USE,)]
    elif outlets:
        groups.insert(1, (PressureOf.EITHER,))
    values = next(filter(None, (_distinct(p for p in free if p.of in group) for group in groups)), [])
    is_two_stages = has_regulators and not outlets and len(values) == 2
    return [max(values)] if is_two_stages else values


def _feeds(system: System) -> tuple[dict[int, Feed], dict[int, Feed]]:
    places = system.places()
    return {n: p.supply for n, p in places if p.supply}, {n: p.regulator for n, p in places if p.regulator}


def _settle_supplies(system: System, noted: Sequence[NotedPressure], is_set: bool) -> list[Finding]:
    supplies, regulators = _feeds(system)
    outlets = [feed.pressure_mbar for feed in regulators.values() if feed.pressure_mbar]
    of_others = [pressure for pressure in noted if pressure.of is not PressureOf.SUPPLY]
    outlets += [mbar for feed in regulators.values() for mbar in _by_tag(feed, of_others)]
    findings = []
    for node, feed in supplies.items():
        values = _by_tag(feed, noted) or _of_supply(noted, outlets, bool(regulators))
        if feed.pressure_mbar is None and len(values) == 1:
            system.set_place(node, replace(system.place(node), supply=replace(feed, pressure_mbar=values[0])))
        elif is_set:
            continue
        elif feed.pressure_mbar is None and noted:
            findings.append(
                error("pressure-doubt", feed.source, text="; ".join(dict.fromkeys(p.source.text for p in noted)))
            )
        elif feed.pressure_mbar and len(supplies) == 1 and not _among(feed.pressure_mbar, (p.mbar for p in noted)):
            said = [p for p in noted if p.of is PressureOf.SUPPLY and not _among(p.mbar, outlets)]
            said = [
                p for p in said if p.mbar < 4 * feed.pressure_mbar
            ]  # a higher one is the mains', before the regulator
            findings += [
                error("pressure-disagrees", p.source, text=p.source.text, pressure=feed.pressure_mbar) for p in said[:1]
            ]
    return findings


def _settle_regulators(system: System, noted: Sequence[NotedPressure]) -> list[Finding]:
    supplies, regulators = _feeds(system)
    highest = max((feed.pressure_mbar or math.inf for feed in supplies.values()), default=math.inf)
    lower = [pressure for pressure in noted if pressure.mbar < 0.97 * highest and pressure.of is not PressureOf.SUPPLY]
    of_all = [feed for feed in regulators.values() if says("regulators", fold(feed.name))]
    lower += [
        NotedPressure(k.pressure_mbar, PressureOf.REGULATOR, frozenset(), k.source) for k in of_all if k.pressure_mbar
    ]
    findings = []
    for node, feed in (item for item in regulators.items() if item[1].pressure_mbar is None):
        values = _by_tag(feed, lower) or _distinct(p for p in lower if p.of is PressureOf.REGULATOR)
        values = values or _distinct(p for p in lower if p.of is not PressureOf.USE) or _distinct(lower)
        is_settled = len(values) == 1
        regulator = replace(feed, pressure_mbar=values[0] if is_settled else 0.0)
        system.set_place(node, replace(system.place(node), regulator=regulator))
        findings += [] if is_settled else [error("regulator-no-pressure", feed.source)]
    return findings


def _known(system: System) -> list[float]:
    return [feed.pressure_mbar for feeds in _feeds(system) for feed in feeds.values() if feed.pressure_mbar]


def _is_another_stage(mbar: float, known: list[float]) -> bool:
    """Under the supply's pressure, and far from all that the network has."""
    is_apart = all(min(mbar, other) < _A_STAGE_LOWER * max(mbar, other) for other in known)
    return is_apart and mbar < max(known, default=0.0)


def give_pressures(system: System, noted: Sequence[NotedPressure], is_set: bool) -> list[Finding]:
    """`is_set`: the user gives the supply pressure."""
    findings = _settle_supplies(system, noted, is_set) + _settle_regulators(system, noted)
    outlets = [pressure for pressure in noted if pressure.of in (PressureOf.REGULATOR, PressureOf.EITHER)]
    missing = [pressure for pressure in outlets if _is_another_stage(pressure.mbar, _known(system))]
    is_in_doubt = any(finding.code != "pressure-disagrees" for finding in findings)
    return findings + [error("regulator-undrawn", p.source, text=p.source.text) for p in missing[:1] if not is_in_doubt]


def open_pressure(figure: OpenFigure, system: System) -> list[Finding]:
    """A pressure that the network does not have may be that of a regulator which was not recognised."""
    known = _known(system)
    if not known or (_among(min(figure.pressures_mbar), known) and not figure.is_a_regulator):
        return []
    return [error("pressure-unused", figure.source, text=figure.source.text)]
