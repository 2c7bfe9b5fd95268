"""What a rule set makes of a gas, a zone, a run and a load."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from pipeline.catalog.pipes import family
from pipeline.catalog.rules import network_rules
from pipeline.model.findings import Refusal, error, phrase
from pipeline.model.quantities import fold
from pipeline.model.rules import Regime, Rules
from pipeline.model.sizing import FlowLaw, Gas, Limits, PipeSize
from pipeline.model.units import KW_PER_KCAL_H

_INCHES_BY_DN = {15: 0.5, 20: 0.75, 25: 1.0, 32: 1.25, 40: 1.5, 65: 2.5, 80: 3.0}
_NAMED_IN_INCHES = ("steel", "nbr5580", "en10255")


@dataclass(frozen=True, slots=True)
class Route:
    """What the equivalent length of a run is made of."""

    length_m: float
    extra_m: float | None
    """The designer's own figure for the fittings."""
    elbows: int
    tees: int
    valves: int
    goes_through: bool = False
    """It leaves its tee straight on."""


def _listed_m(table: Mapping[int, float], dn: int) -> float:
    """A size beyond the table takes the last row in proportion to its DN."""
    last = max(table)
    return next((metres for listed, metres in table.items() if listed >= dn), table[last] * dn / last)


def formula_bore_mm(regime: Regime, size: PipeSize) -> float:
    if not regime.nominal_bore or size.material not in _NAMED_IN_INCHES:
        return size.inner_mm
    return min(size.inner_mm, 25.4 * _INCHES_BY_DN.get(size.dn, size.dn / 25))


class RuleSet:
    def __init__(self, record: Rules) -> None:
        self.record, self.name = record, record.name

    def gas(self, key: str) -> Gas:
        if not (row := self.record.gases.get(key)):
            raise Refusal(error("rules-no-gas", file=self.name, gas=phrase(f"gas.{key}")))
        return Gas(
            key, row.lower_heating_mj_m3, row.relative_density, row.corrected_density, self.record.reference_c,
            row.higher_heating_mj_m3, row.composition,
        )  # fmt: skip

    def limits(self, gas: Gas, pressure_mbar: float) -> Limits:
        regime, row = self.record.regime(gas.key, pressure_mbar), self.record.gases[gas.key]
        density = gas.corrected_density if regime.corrected_density else gas.relative_density
        law = FlowLaw(
            regime.quadratic, regime.coefficient, density**regime.density_exponent, regime.flow_exponent,
            regime.diameter_exponent, row.head_mbar_m or row.head_per_density * (1 - gas.relative_density) + 0.0,
        )  # fmt: skip
        loss_mbar = min(regime.loss_mbar or pressure_mbar, pressure_mbar * (regime.loss_fraction or 1))
        min_mbar = max(pressure_mbar - loss_mbar, regime.min_end_mbar)
        to_regulator = regime.regulator_loss_fraction
        return Limits(
            regime, law, pressure_mbar, min_mbar, pressure_mbar * (1 - to_regulator) if to_regulator else min_mbar,
            self.record.velocity_at_outlet,
        )  # fmt: skip

    def allows(self, size: PipeSize, pressure_mbar: float, buried: bool) -> bool:
        materials = self.record.materials
        row = materials.get(size.material) or materials.get(family(size.material))
        if row is None or size.wall_mm < row.min_wall_mm:
            return False
        return pressure_mbar <= row.max_mbar and (buried or not row.buried_only)

    def equivalent_m(self, regime: Regime, route: Route, size: PipeSize) -> float:
        """A material without a table of its own takes steel's, at the size that it stands for."""
        if route.extra_m is not None:
            return route.length_m + route.extra_m
        if regime.length_factor:
            return route.length_m * regime.length_factor
        own = self.record.fittings.get(family(size.material))
        table, dn = (own, size.dn) if own else (self.record.fittings["steel"], size.steel_dn)
        counted = (
            (route.elbows, table.elbow),
            (route.tees, table.tee_through if route.goes_through else table.tee),
            (route.valves, table.valve),
        )
        return route.length_m + sum(count * _listed_m(lengths, dn) for count, lengths in counted if count)

    def simultaneity(self, power_kw: float, dwellings: int) -> float:
        """The share of the installed power of so many dwellings that burns at once."""
        rule = self.record.simultaneity
        if rule is None or (rule.shared_pipes_only and dwellings < 2):
            return 1.0
        if rule.by_dwellings:  # between two rows, the one for fewer
            return next((factor for count, factor in reversed([*rule.by_dwellings.items()]) if count <= dwellings), 1.0)
        kcal_min = power_kw / KW_PER_KCAL_H / 60
        band = next(band for band in rule.bands if kcal_min < band.below)
        return float(band.factor or 1 / (1 + band.a * (kcal_min - band.b) ** band.c))

    def appliance_kw(self, name: str) -> float | None:
        """The load of an appliance that is given only by name."""
        fitting = (row for row in self.record.appliances if all(re.search(words, fold(name)) for words in row.words))
        return next((row.power_kw for row in fitting), None)

    def zone_pressure(self, gas: Gas, stated_mbar: float, is_one_of_two: bool) -> float:
        """A low pressure belongs to one gas; on the other, the regulator is set to that gas's own usual pressure."""
        natural, lpg = (self.record.gases.get(key) for key in ("ng", "lpg"))
        regime = self.record.regime(gas.key, stated_mbar)
        if not (natural and natural.usual_mbar and lpg and lpg.usual_mbar) or regime.quadratic:
            return stated_mbar
        if not is_one_of_two and not (gas.key == "lpg" and lpg.design_mbar):
            return stated_mbar
        parting_mbar = self.record.regime("lpg", stated_mbar).min_end_mbar or min(26.0, lpg.usual_mbar)
        if (gas.key == "lpg") == (stated_mbar > parting_mbar):
            return stated_mbar
        return lpg.usual_mbar if gas.key == "lpg" else natural.usual_mbar


def rule_set(name: str) -> RuleSet:
    return RuleSet(network_rules(name))
