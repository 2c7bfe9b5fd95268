"""Settles the gases, and the power of each consumer."""

import math
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from pipeline.catalog.gases import from_composition, mole_fractions
from pipeline.model.findings import Finding, Phrase, Refusal, error, note, phrase, warning
from pipeline.model.network import Consumer, Load, Network
from pipeline.model.quantities import fold
from pipeline.model.settings import Settings
from pipeline.model.sizing import Gas
from pipeline.model.units import AIR_DENSITY_0C_KG_M3, restate_flow
from pipeline.sizing.appliances import Occupancy, is_large
from pipeline.sizing.rules import RuleSet

_PLAUSIBLE_MJ_M3 = {"ng": (10.0, 60.0), "lpg": (60.0, 135.0)}
"""No code limit: bounds wide enough for town gas and for butane, which catch a wrong unit or a wrong gas."""


@dataclass(frozen=True, slots=True)
class Demand:
    shared_kw: float = 0.0
    """Under the simultaneity factor."""
    continuous_kw: float = 0.0
    appliances: int = 0
    """How many make up `shared_kw`."""
    floor_kw: float = 0.0
    """The most that one branch adopts of `shared_kw`: a pipe never carries less than a pipe that it feeds."""
    dwellings: frozenset[str] = frozenset()

    def __add__(self, other: "Demand") -> "Demand":
        return Demand(
            self.shared_kw + other.shared_kw, self.continuous_kw + other.continuous_kw,
            self.appliances + other.appliances, max(self.floor_kw, other.floor_kw),
            self.dwellings | other.dwellings if other.dwellings else self.dwellings,
        )  # fmt: skip

    @property
    def installed_kw(self) -> float:
        return self.shared_kw + self.continuous_kw


def flow_m3h(power_kw: float, gas: Gas) -> float:
    return power_kw * 3.6 / gas.lower_heating_mj_m3


def choose_gases(rules: RuleSet, settings: Settings) -> tuple[list[Gas], list[Phrase]]:
    """A composition or a heating value describes the first gas."""
    keys = ["ng", "lpg"] if settings.gas == "both" else [settings.gas or "ng"]
    gases = [rules.gas(key) for key in keys]
    borrowed = [
        phrase("assume.gas-borrowed", gas=phrase(f"gas.{key}"), source=source)
        for key in keys
        if (source := rules.record.gases[key].borrowed)
    ]
    if settings.composition:
        fractions = mole_fractions(settings.composition, "composition")
        gases[0] = from_composition(keys[0], fractions, gases[0].reference_c)
        if gases[0].lower_heating_mj_m3 < 1:
            raise Refusal(error("gas-inert"))
    given = {"lpg": settings.lpg_heating_value_mj_m3}
    given[keys[0]] = given.get(keys[0]) or settings.heating_value_mj_m3
    for index, gas in enumerate(gases):
        if heating := given.get(gas.key):
            low, high = _PLAUSIBLE_MJ_M3[gas.key]
            if not low <= heating <= high:
                raise Refusal(error("heating-odd", heating=heating, gas=phrase(f"gas.{gas.key}"), low=low, high=high))
            gases[index] = replace(gas, lower_heating_mj_m3=heating, higher_heating_mj_m3=None)
    return gases, borrowed


def _named(consumer: Consumer, patterns: tuple[str, ...]) -> bool:
    return any(given == consumer.node or fnmatchcase(fold(consumer.name), fold(given)) for given in patterns)


def _power_kw(load: Load, gas: Gas) -> list[float]:
    """By each figure that the load states, the power first."""
    density = AIR_DENSITY_0C_KG_M3 * gas.relative_density / restate_flow(1.0, 0.0, gas.reference_c)
    reference_c = gas.reference_c if load.flow_reference_c is None else load.flow_reference_c
    flows = [restate_flow(load.flow_m3h or 0.0, reference_c, gas.reference_c), (load.mass_kg_h or 0.0) / density]
    return [power for power in (load.power_kw, *(flow * gas.lower_heating_mj_m3 / 3.6 for flow in flows)) if power]


def consumer_powers_kw(
    network: Network, rules: RuleSet, gas: Gas, settings: Settings
) -> tuple[list[float], list[Finding]]:
    found, findings, given = [], [], settings.reading.loads
    for pattern in (*given, *settings.continuous, *settings.pressures):
        if not any(_named(consumer, (pattern,)) for consumer in network.consumers):
            findings.append(warning("setting-unmatched", name=pattern))
    for consumer in network.consumers:
        load = next((given[key] for key in given if _named(consumer, (key,))), consumer.load)
        if load != consumer.load:
            findings.append(note("load-from-project", consumer.source, name=consumer.name))
        powers = _power_kw(load, gas)
        if not powers and (listed := rules.appliance_kw(consumer.name)):
            powers = [listed]
            findings.append(note("load-from-table", consumer.source, name=consumer.name, power=listed))
        if not powers:
            findings.append(error("no-load", consumer.source, name=consumer.name))
        elif max(powers) > 2 * min(powers):
            findings.append(
                error("loads-conflict", consumer.source, name=consumer.name, low=min(powers), high=max(powers))
            )
        elif not math.isclose(min(powers), max(powers), rel_tol=0.15):
            powers = [max(powers)]
            findings.append(warning("loads-disagree", consumer.source, name=consumer.name, power=powers[0]))
        found.append(powers[0] if powers else 0.0)
    return found, findings


def with_working_pressures(network: Network, settings: Settings) -> Network:
    """The project file's come before the drawing's."""
    consumers = []
    for consumer in network.consumers:
        given = (working for key, working in settings.pressures.items() if _named(consumer, (key,)))
        consumers.append(replace(consumer, working=next(given, consumer.working)))
    return replace(network, consumers=tuple(consumers)) if settings.pressures else network


def consumer_demands(
    network: Network, powers_kw: list[float], occupancy: Occupancy, rules: RuleSet, settings: Settings
) -> tuple[list[Demand], list[Finding]]:
    rule, demands, findings = rules.record.simultaneity if settings.simultaneity else None, [], []
    for index, (consumer, power_kw) in enumerate(zip(network.consumers, powers_kw, strict=True)):
        dwelling = occupancy.dwellings[index]
        is_listed = consumer.continuous or _named(consumer, settings.continuous)
        is_domestic = occupancy.is_domestic(index, consumer, power_kw)
        if rule and not is_listed and is_domestic and (dwelling or not rule.shared_pipes_only):
            demands.append(Demand(power_kw, appliances=1, dwellings=frozenset([dwelling] if dwelling else [])))
            continue
        demands.append(Demand(continuous_kw=power_kw))
        if rule and not (is_listed or occupancy.is_commercial) and is_large(power_kw) and len(powers_kw) > 1:
            findings.append(note("large-consumer", consumer.source, name=consumer.name))
    return demands, findings
