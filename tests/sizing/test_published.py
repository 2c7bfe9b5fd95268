"""The worked examples of the sources, and figures worked out by hand from their clauses."""

import pytest

from pipeline.catalog.gases import from_composition, mole_fractions
from pipeline.catalog.rules import network_rules
from pipeline.model.network import Consumer, Load
from pipeline.model.settings import ReadingHints
from pipeline.sizing.rules import rule_set
from tests.support import case_network, codes, network, printed, size

MJ_PER_KCAL = 4.1868e-3


def test_the_factory_reproduces_to_the_printed_digit():
    """From the printed flows. The printed powers are those flows rounded, which tips one pressure by 0.00002 mbar."""
    flows = {row["to"]: Load(flow_m3h=float(row["printed_flow_m3h"])) for row in printed("factory") if row["power_kw"]}
    sizing, findings = size(case_network("factory"), pressure_mbar=3500, reading=ReadingHints(loads=flows))
    assert set(codes(findings)) == {"load-from-project"}
    for row, pipe, state in zip(printed("factory"), sizing.sizes, sizing.cases[0].runs, strict=True):
        got = {
            "flow_m3h": state.flow_m3h,
            "theoretical_mm": state.theoretical_mm,
            "dn": pipe.dn,
            "inner_diameter_mm": pipe.inner_mm,
            "pressure_out_mbar": state.pressure_out_mbar,
            "velocity_m_s": state.velocity_m_s,
        }
        for name, value in got.items():
            figure = row[f"printed_{name}"]
            assert round(value, len(figure.partition(".")[2])) == float(figure), (row["from"], row["to"], name)


def test_walls_by_formula_and_by_law():
    wall = next(w for w in size(case_network("factory"), pressure_mbar=3500)[0].walls if w.size.dn == 150)
    assert (wall.formula_mm, wall.legal_mm) == (pytest.approx((1.5 * 3.5 + 1.01325) * 168.3 / (20 * 241 * 0.6)), 3.5)


@pytest.mark.parametrize(
    ("case", "mbar", "kcal_m3"),
    [("house-ng", 19.6, 9000), ("house-lpg", 28, 23000), ("tower-ng", 19.6, 9230), ("tower-lpg", 50, 24000)],
)
def test_annex_f(case, mbar, kcal_m3):
    sizing, findings = size(
        case_network(case),
        rules="br",
        gas=case.split("-")[1],
        pressure_mbar=mbar,
        heating_value_mj_m3=kcal_m3 * MJ_PER_KCAL,
    )
    assert findings == []
    for row, state in zip(printed(case), sizing.cases[0].runs, strict=True):
        assert state.pressure_in_mbar - state.pressure_out_mbar == pytest.approx(
            float(row["printed_loss_mbar"]), abs=0.02
        )
        assert state.flow_m3h == pytest.approx(float(row["printed_flow_m3h"]), abs=0.015)


def test_the_portuguese_gas_from_its_composition():
    gas = from_composition("ng", mole_fractions(network_rules("pt").gases["ng"].composition, ""), 0)
    got = (gas.lower_heating_mj_m3, gas.higher_heating_mj_m3, gas.relative_density, gas.wobbe_mj_m3)
    assert got == pytest.approx((37.91, 42.00, 0.65, 52.09), rel=0.003)


def test_the_brazilian_medium_pressure_formula_and_stages():
    sizing, _ = size(network([("A", "B", 100, 0, 25), ("B", "C", 5)], {"C": 200}, {"A": 1500}, {"B": 20}), rules="br")
    flow, (primary, secondary) = 200 * 3600 / 4.1868 / 8600, sizing.cases[0].zones
    outlet_kpa = (251.325**2 - 4.67e5 * 0.6 * 100 * flow**1.82 / 27.0**4.82) ** 0.5 - 101.325
    assert sizing.cases[0].runs[0].pressure_out_mbar == pytest.approx(10 * outlet_kpa)
    assert (primary.limits.min_mbar, secondary.limits.min_mbar) == (1350, 18)


def test_a_continuous_consumer_stays_out_of_the_factor():
    rows, loads = [("A", "B", 5), ("B", "C", 5), ("B", "D", 5), ("B", "E", 5)], {"C": 18.4336, "D": 18.4336, "E": 300}
    sizing, _ = size(network(rows, loads, {"A": 19.6}), rules="br", continuous=("E",))
    adopted_kcal_h = 29032 + 300 * 3600 / 4.1868  # annex F: 31700 kcal/h adopts 29032
    assert sizing.cases[0].runs[0].flow_m3h == pytest.approx(adopted_kcal_h / 8600, rel=1e-4)
    assert "large-consumer" in codes(size(network(rows, loads, {"A": 19.6}), rules="br")[1])


@pytest.mark.parametrize(
    ("name", "kw"),
    [
        ("Fogão 4 bocas", 8.1),
        ("FOGÃO 6 BOCAS S/ FORNO", 9.3),
        ("Aquecedor de passagem 15 L/min", 26.5),
        ("Secadora", 7.0),
        ("Forno", None),
    ],
)
def test_the_appliance_table(name, kw):
    assert rule_set("br").appliance_kw(name) == (pytest.approx(kw, abs=0.05) if kw else None)


def test_both_gases_take_the_larger_size_each_at_its_own_pressure():
    riser = network([("A", "B", 12, 12), ("B", "C", 4)], {"C": 30}, {"A": 19.6})
    alone = [size(riser, rules="br", gas=gas)[0].sizes for gas in ("ng", "lpg")]
    both, _ = size(riser, rules="br", gas="both")
    assert [case.supply_mbar for case in both.cases] == [(19.6,), (27.4,)]
    assert alone[0] != alone[1]
    assert [s.dn for s in both.sizes] == [max(a.dn, b.dn) for a, b in zip(*alone, strict=True)]
    assert both.cases[1].consumers[0].pressure_mbar >= 26


def test_normal_and_standard_volumes_are_not_mixed():
    base = network([("A", "B", 5)], {}, {"A": 19.6})
    normal = type(base)(
        base.nodes, base.runs, base.supplies, (Consumer("B", "B", Load(flow_m3h=10, flow_reference_c=0)),)
    )
    assert size(normal, rules="br")[0].cases[0].runs[0].flow_m3h == pytest.approx(10 * 293.15 / 273.15)
    assert size(normal, rules="pt")[0].cases[0].runs[0].flow_m3h == pytest.approx(10)
