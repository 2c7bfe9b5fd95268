"""The least and the greatest pressure at each appliance and regulator of a zone."""

import math
from collections.abc import Mapping, Sequence

from pipeline.model.network import WorkingPressure
from pipeline.model.rules import Rules
from pipeline.model.sizing import Gas, Limits
from pipeline.sizing.equipment import RunLosses
from pipeline.sizing.physics import head_mbar_m
from pipeline.sizing.problem import Outlet
from pipeline.sizing.zones import Layout

_BAND_WITHOUT_A_RULE = (0.75, 1.15)
"""NBR 14570's, for an appliance that states only its nominal pressure."""
_SAME_HEAD_MBAR_M = 0.005
"""What 12 K between gas and air make. No drawn size is condemned for less: NBR 14570's own tower would be."""


def _from_the_source(layout: Layout, by_run: Sequence[float]) -> list[float]:
    """By node, the sum along the runs that first reach it."""
    sums = [0.0] * len(layout.nodes)
    for node, run in layout.feeding.items():
        sums[node] = sums[layout.starts[run]] + by_run[run]
    return sums


def range_mbar(working: WorkingPressure, rules: Rules, set_mbar: float) -> tuple[float, float]:
    """An appliance that states nothing is taken to be made for the pressure of its regulator."""
    band = rules.band or (_BAND_WITHOUT_A_RULE if working.nominal_mbar else None)
    nominal = working.nominal_mbar or set_mbar
    low, high = (share * nominal for share in band) if band else (0.0, math.inf)
    return working.min_mbar or low, working.max_mbar or high


def find_outlets(
    layout: Layout,
    rules: Rules,
    gas: Gas,
    limits: Limits,
    rises_m: Sequence[float],
    losses: RunLosses,
    appliances: Mapping[int, list[WorkingPressure]],
    regulators_mbar: Mapping[int, float],
    is_drawn: bool,
) -> dict[int, Outlet]:
    """`is_drawn`: the zone has sizes of the designer's."""
    heights_m, lost = _from_the_source(layout, rises_m), _from_the_source(layout, losses.all_mbar)
    before_the_limit = _from_the_source(layout, losses.meters_mbar)
    heads = limits.law.head_mbar_m, head_mbar_m(gas, limits.pressure_mbar)
    if is_drawn and abs(heads[0] - heads[1]) <= _SAME_HEAD_MBAR_M:
        heads = heads[0], heads[0]
    outlets = {}
    for node in sorted({*appliances, *regulators_mbar}):
        published, physical = (head * heights_m[node] for head in heads)
        if node in regulators_mbar:
            by_code, least, greatest = max(limits.regulator_min_mbar, regulators_mbar[node]), 0.0, math.inf
        else:
            ranges = [range_mbar(working, rules, limits.pressure_mbar) for working in appliances[node]]
            by_code, least, greatest = limits.min_mbar, max(low for low, _ in ranges), min(high for _, high in ranges)
        outlets[node] = Outlet(
            is_regulator=node in regulators_mbar,
            by_code_mbar=by_code,
            excused_mbar=before_the_limit[node] if limits.regime.after_meter else 0.0,
            own_least_mbar=least,
            head_allowance_mbar=max(0.0, published - physical),
            equipment_mbar=lost[node],
            at_rest_mbar=limits.pressure_mbar + max(published, physical),
            greatest_mbar=greatest,
        )
    return outlets
