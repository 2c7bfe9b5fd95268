"""NBR 15526, NAG-200 and an office's own rules, against their published figures and clauses worked by hand."""

import csv
import math
import shutil

import pytest
from pypdf import PdfReader

import pipeline
from pipeline.catalog.pipes import series
from pipeline.sizing.rules import formula_bore_mm, rule_set
from tests.generator import sheets
from tests.generator.sheets import generate_sheet
from tests.support import CASES, DRAWINGS, ROOT, case_network, codes, gasiso, network, printed, simple, size

KW_PER_KCAL_H = 4.1868 / 3600
EXAMPLE = ROOT / "pipeline" / "app" / "rules-example.toml"


def test_table_3_of_nag_200():
    rules, misses = rule_set("ar"), 0
    limits = rules.limits(rules.gas("ng"), 19)
    sizes = dict(zip((13, 19, 25, 32, 38, 51, 63, 76, 101), series("en10255"), strict=False))
    lines = (CASES / "nag200-table3.csv").read_text(encoding="utf-8").splitlines()
    cells = list(csv.DictReader(line for line in lines if line[0] != "#"))
    for cell in cells:
        bore_mm = formula_bore_mm(limits.regime, sizes[int(cell["column_mm"])])
        litres = 1000 * math.sqrt((19 - limits.min_mbar) / limits.law.resistance(float(cell["length_m"]), bore_mm))
        misses += litres != pytest.approx(float(cell["printed_l_h"]), rel=0.0105)
    assert len(cells) == 441 and misses <= 6


def test_the_argentine_house():
    sizing, findings = size(case_network("nag200-house"), rules="ar", pressure_mbar=19)
    assert findings == []
    assert [pipe.dn for pipe in sizing.sizes] == [int(row["printed_dn"]) for row in printed("nag200-house")]


def test_the_argentine_furnace():
    sizing, _ = size(network([("A", "B", 30)], {"B": 500_000 * KW_PER_KCAL_H}, {"A": 500}), rules="ar")
    assert (sizing.cases[0].runs[0].theoretical_mm, sizing.sizes[0].dn) == (pytest.approx(28.79, abs=0.03), 32)


@pytest.mark.parametrize(("mbar", "is_squared"), [(75, False), (76, True)])
def test_nbr_15526_changes_formula_above_7_5_kpa(mbar, is_squared):
    sizing, _ = size(network([("A", "B", 20, 0, 20)], {"B": 60}, {"A": mbar}), rules="br-15526")
    flow, kpa = 60 / KW_PER_KCAL_H / 8600, mbar / 10
    squared = math.sqrt((kpa + 101.325) ** 2 - 4.67e5 * 0.6 * 20 * flow**1.82 / 21.6**4.82) - 101.325
    linear = kpa - 0.6**0.8 * 20 * flow**1.8 / (0.00049284 * 21.6**4.8)
    assert sizing.cases[0].runs[0].pressure_out_mbar == pytest.approx(10 * (squared if is_squared else linear))


def test_nbr_15526_allows_more_loss_to_a_regulator_than_to_an_appliance():
    rows = [("A", "R", 300), ("R", "B", 5), ("A", "C", 300)]
    sizing, _ = size(network(rows, {"B": 80, "C": 80}, {"A": 350}, {"R": 22}), rules="br-15526")
    limits = {(check.topic, check.place): check.limit for check in sizing.checks}
    assert (limits["regulator_loss", "R"], limits["loss", "C"]) == pytest.approx((105, 35))
    assert sizing.cases[0].consumers[1].pressure_mbar >= 315
    alone, _ = size(network(rows[:2], {"B": 80}, {"A": 350}, {"R": 22}), rules="br-15526")
    assert 245 <= alone.cases[0].regulators[0].inlet_mbar < 315


def test_nbr_15526_limits_the_velocity():
    sizing, _ = size(network([("A", "B", 0.5)], {"B": 400}, {"A": 350}), rules="br-15526")
    run, smaller = sizing.cases[0].runs[0], series("nbr5580")[series("nbr5580").index(sizing.sizes[0]) - 1]
    assert run.velocity_m_s <= 20 < 354 * run.flow_m3h / ((0.35 + 1.033) * smaller.inner_mm**2)


def test_nbr_15526_has_a_factor_on_shared_pipes_only(tmp_path):
    house = pipeline.process(DRAWINGS / "house-iso.dxf", tmp_path, rules="br-15526").data
    assert {run["simultaneity"] for run in house["runs"]} == {1}
    generate_sheet(lambda paper: sheets.tower(paper, 6), 0)[0].saveas(tmp_path / "a.dxf")
    tower = pipeline.process(tmp_path / "a.dxf", tmp_path, rules="br-15526").data
    assert {tower["runs"][index]["simultaneity"] for flat in tower["dwellings"] for index in flat["runs"]} == {1}
    kcal_min = sum(consumer["power_kw"] for consumer in tower["consumers"]) / KW_PER_KCAL_H / 60
    assert tower["runs"][0]["simultaneity"] == pytest.approx(1 / (1 + 0.001 * (kcal_min - 349) ** 0.8712), abs=1e-5)


def noting(tmp_path, words, **options):
    pad, _ = simple(load="20 kW", supply=("Supply", "21 mbar"))
    pad.text(words, (0, -30))
    return pipeline.process(pad.save(tmp_path / "a.dxf"), tmp_path, lang="en", **options)


@pytest.mark.parametrize(
    ("words", "rules", "verdict"),
    [
        ("Conforme NBR 14570", "br", "Designed: meets NBR 14570:2000"),
        ("Conforme ABNT NBR 15.526", "br-15526", "Designed: meets NBR 15526:2012"),
        ("Según NAG-200", "ar", "Designed: meets NAG-200:1982"),
        ("NBR 15526 e 15358", "br-15526", "Designed: meets NBR 15526:2012. Not checked against NBR 15358"),
        ("Según UNE 60670", "pt", "revoked Portaria 361/98. Not checked against UNE 60670"),
        ("Portaria n.º 424/2025", "pt", "Not checked against Portaria 424/2025"),
    ],
)
def test_a_code_on_the_sheet_selects_its_rules_or_is_named_as_lacking(tmp_path, words, rules, verdict):
    result = noting(tmp_path, words)
    assert (result.data["rules"], result.data["verdict"][-len(verdict) :]) == (rules, verdict)
    lacking = [f["message"] for f in result.data["findings"] if f["code"] == "code-lacking"]
    assert len(lacking) == ("Not checked" in verdict) and all(verdict.split("against ")[1] in text for text in lacking)
    for name in ("report.pdf", "drawing.pdf"):
        assert verdict[:24] in " ".join(
            " ".join(p.extract_text() for p in PdfReader(result.folder / name).pages).split()
        )
    assert verdict in (result.folder / "review.html").read_text(encoding="utf-8")


def test_the_report_lists_checks_sources_and_what_was_not_checked(tmp_path):
    result = noting(tmp_path, "NBR 15526")
    text = " ".join(PdfReader(result.folder / "report.pdf").pages[2].extract_text().split())
    assert "NBR 15526:2012, 6.3 (a)" in text and "≤ 2.1 mbar" in text and "secondary sources" in text
    assert "tests are not known" in text and result.data["tests"] == []


def test_the_example_of_own_rules_works_and_its_limits_hold(tmp_path):
    assert gasiso("init", tmp_path).returncode == 0
    text = (tmp_path / EXAMPLE.name).read_text(encoding="utf-8").replace('"Example rules" ', '"UNE 60670" ')
    (tmp_path / "own.toml").write_text(text.replace("loss_mbar = 1.5", "loss_mbar = 0.2"), encoding="utf-8")
    result = noting(tmp_path, "Según UNE 60670", rules=tmp_path / "own.toml")
    assert result.data["verdict"] == "Designed: meets UNE 60670" and "own.toml" in result.data["inputs"]
    assert 20.8 <= result.data["consumers"][0]["pressure_mbar"] < 21.2
    assert gasiso("run", tmp_path / "a.dxf", "--rules", tmp_path / "own.toml", "-o", tmp_path).returncode == 0


def test_own_rules_on_a_base_with_a_table_of_dwellings(tmp_path):
    rules = 'code = "Office"\nbased_on = "pt"\n[simultaneity]\nby_dwellings = { 2 = 0.8, 4 = 0.5 }\n'
    (tmp_path / "own.toml").write_text(rules)
    (tmp_path / "gasiso.toml").write_text('rules = "own.toml"\npressure = "21 mbar"\n')
    rows = "".join(f"B,{flat}{n},3,Cooker,10,{flat}\n" for flat in "xyz" for n in (1, 2))
    (tmp_path / "t.csv").write_text("from,to,length_m,name,power_kw,dwelling\nA,B,5,,,\n" + rows)
    run = pipeline.process(tmp_path / "t.csv", tmp_path).data["runs"][0]
    assert run["flow_m3h"] == pytest.approx(0.8 * 60 * 3.6 / 37.91)


@pytest.mark.parametrize(
    ("old", "new", "code", "place"),
    [
        ("loss_mbar = 1.5", "los_mbar = 1.5", "key-unknown", "loss_mbar"),
        ("velocity_m_s = 10", 'velocity_m_s = "fast"', "value-wrong", "velocity_m_s"),
        ("coefficient = 48.6e6", "coefficient = 48.6", "value-wrong", "coefficient"),
        ("{ 2 = 0.9,", "{ 2 = 90,", "value-wrong", "by_dwellings"),
        ('code = "Example rules"', "", "key-missing", "code"),
        ("[[regime]]   ", "[[regime]]\nup_to_mbar = 400 ", "rules-regimes", "regime"),
        ("[-25, 15]", "[15, 25]", "value-wrong", "band_percent"),
        ("steel = {}", "stell = {}", "key-unknown", "steel"),
    ],
)
def test_a_fault_in_a_rule_file_names_its_place(tmp_path, old, new, code, place):
    (tmp_path / "own.toml").write_text(EXAMPLE.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    shutil.copy(CASES / "nag200-house.csv", tmp_path)
    (finding,) = pipeline.process(tmp_path / "nag200-house.csv", tmp_path, rules=tmp_path / "own.toml").data["findings"]
    assert finding["code"] == code and place in finding["message"] and "own.toml" in finding["message"]


@pytest.mark.parametrize(
    ("rules", "material", "used", "bore_mm"),
    [
        ("pt", "copper", "copper-en", 16),
        ("pt", "en10255", "en10255", 16.1),
        ("br-15526", "copper-e", "copper-e", 20.8),
        ("ar", "thermofusion", "thermofusion", 18.19),
    ],
)
def test_the_pipes_of_each_country_are_sized_and_ordered(tmp_path, rules, material, used, bore_mm):
    result = noting(tmp_path, "-", rules=rules, material=material).data
    assert (result["status"], result["runs"][0]["material"]) == ("ok", used)
    assert bore_mm in [pipe.inner_mm for pipe in series(used)] and result["bom"][0]["code"].startswith(f"pipe/{used}/")


def test_nbr_14570_keeps_thin_copper_out():
    findings = size(network([("A", "B", 5)], {"B": 9}, {"A": 19.6}), rules="br", material="copper-e")[1]
    assert codes(findings) == ["material-replaced"]
