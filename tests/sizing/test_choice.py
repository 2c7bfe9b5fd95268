import itertools
import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.catalog.pipes import series
from pipeline.model.findings import Refusal
from tests.sizing.oracle import tree_complies
from tests.support import case_network, codes, network, size


def random_tree(seed, runs):
    rng = random.Random(seed)
    rows = [
        (str(rng.randrange(1, k) if k > 1 else 0), str(k), rng.uniform(6, 40), rng.uniform(-5, 5))
        for k in range(1, runs + 1)
    ]
    supply = rng.choice((20, 300, 3500))
    leaves = {row[1] for row in rows} - {row[0] for row in rows}
    return rows, {leaf: rng.uniform(5, 40 if supply < 50 else 350) for leaf in sorted(leaves)}, supply


@given(seed=st.integers(0, 10_000))
def test_the_default_sizes_comply_and_never_grow(seed):
    rows, loads, supply = random_tree(seed, 12)
    sizes = size(network(rows, loads, {"0": supply}))[0].sizes
    assert tree_complies(rows, loads, supply, [pipe.inner_mm for pipe in sizes])
    assert all(sizes[int(start) - 1].dn >= pipe.dn for (start, *_), pipe in zip(rows[1:], sizes[1:], strict=True))


@pytest.mark.parametrize("seed", range(25))
def test_lightest_equals_brute_force(seed):
    rows, loads, supply = random_tree(seed, 4)
    masses = [
        sum(pipe.mass_kg_m * row[2] for pipe, row in zip(sizes, rows, strict=True))
        for sizes in itertools.product(series("steel")[:9], repeat=4)
        if all(sizes[int(row[0]) - 1].dn >= pipe.dn for row, pipe in zip(rows[1:], sizes[1:], strict=True))
        and tree_complies(rows, loads, supply, [pipe.inner_mm for pipe in sizes])
    ]
    sizing, _ = size(network(rows, loads, {"0": supply}), method="lightest")
    assert sizing.mass_kg((0, 1, 2, 3)) == pytest.approx(min(masses))


def test_the_factory_weighs_as_published_and_less_at_the_optimum():
    published, optimum = (
        size(case_network("factory"), pressure_mbar=3500, method=m)[0] for m in ("gradient", "lightest")
    )
    assert round(published.mass_kg(published.zones[0].runs)) == 4278
    assert optimum.mass_kg(optimum.zones[0].runs) < 0.85 * 4278
    assert optimum.gap == pytest.approx(0, abs=1e-6)


def test_out_of_time_it_keeps_compliant_sizes_and_states_the_gap():
    sizing, findings = size(case_network("factory"), pressure_mbar=3500, method="lightest", time_limit_s=0)
    assert codes(findings) == ["lightest-gap"]
    assert 0.15 <= sizing.gap < 1


def test_prices_replace_mass():
    prices = {("steel", pipe.dn): 1 if pipe.dn == 100 else 50 for pipe in series("steel")}
    assert size(network([("A", "B", 10)], {"B": 100}, {"A": 300}), prices, method="lightest")[0].sizes[0].dn == 100


def test_a_failing_drawn_size_names_the_smallest_that_passes():
    rows, loads = [("A", "B", 30, 0, 25), ("B", "C", 5, 0)], {"C": 500}
    sizing, findings = size(network(rows, loads, {"A": 300}))
    assert (sizing.sizes[0].dn, sizing.failing) == (25, {0})
    passing = next(
        p
        for p in series("steel")
        if tree_complies([r[:4] for r in rows], loads, 300, [p.inner_mm, sizing.sizes[1].inner_mm])
    )
    assert next(f for f in findings if f.code == "too-small").values["size"] == passing.label
    resized, findings = size(network(rows, loads, {"A": 300}), resize=True)
    assert (findings, resized.drawn_dn[0]) == ([], 25)


def test_the_rest_is_sized_around_a_drawn_size():
    rows, loads = [("A", "B", 40, 0), ("B", "C", 30, 0, 25)], {"C": 200}
    sizing, findings = size(network(rows, loads, {"A": 300}))
    assert (findings, sizing.sizes[1].dn) == ([], 25)
    assert tree_complies([row[:4] for row in rows], loads, 300, [pipe.inner_mm for pipe in sizing.sizes])


@given(seed=st.integers(0, 10_000))
def test_the_spare_load_is_the_most_that_still_complies(seed):
    rows, loads, supply = random_tree(seed, 7)
    sizing, _ = size(network(rows, loads, {"0": supply}))
    bores = [pipe.inner_mm for pipe in sizing.sizes]
    for name, state in zip(loads, sizing.cases[0].consumers, strict=True):
        assert tree_complies(rows, loads | {name: loads[name] + 0.99 * state.spare_kw}, supply, bores)
        assert not tree_complies(rows, loads | {name: (loads[name] + state.spare_kw) * 1.04}, supply, bores)


@pytest.mark.parametrize(
    ("rows", "settings", "code"),
    [
        ([("A", "B", 500, 0, 15), ("B", "C", 1)], {}, "collapse"),
        ([("A", "B", 60, -60), ("B", "C", 1)], {}, "too-steep"),
        ([("A", "B", 1e13), ("B", "C", 1)], {}, "infeasible"),
    ],
)
def test_what_cannot_be_served_names_consumer_and_bottleneck(rows, settings, code):
    with pytest.raises(Refusal) as refusal:
        size(network(rows, {"C": 100}, {"A": 20}), **settings)
    finding = refusal.value.findings[0]
    assert (finding.code, finding.values["name"], finding.values["run"]) == (code, "C", "A-B")


def test_materials_only_where_the_rules_allow_them():
    stages = network([("A", "B", 30), ("B", "C", 5)], {"C": 50}, {"A": 3500}, {"B": 20})
    sizing, findings = size(stages, material="copper")
    assert ([pipe.material for pipe in sizing.sizes], codes(findings)) == (
        ["steel", "copper-en"],
        ["material-replaced"],
    )
    buried = replace(stages, runs=(replace(stages.runs[0], buried=True), stages.runs[1]))
    assert [pipe.material for pipe in size(buried)[0].sizes] == ["pe", "steel"]
    assert "material-replaced" in codes(size(buried, rules="br", material="pe")[1], "error")


def test_outside_renouards_range_is_a_warning():
    assert "renouard-range" in codes(
        size(network([("A", "B", 1)], {"B": 900_000}, {"A": 4000}), rules="br", gas="ng", material="steel")[1]
    )


def test_a_main_thousands_of_tees_long():
    rows = [row for k in range(3000) for row in ((f"m{k}", f"m{k + 1}", 1), (f"m{k + 1}", f"c{k}", 1))]
    sizing, findings = size(network(rows, {f"c{k}": 5 for k in range(3000)}, {"m0": 3500}))
    assert findings == []
    assert sizing.cases[0].runs[0].flow_m3h == pytest.approx(3000 * 5 * 3.6 / 37.91)
