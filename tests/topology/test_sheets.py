"""Whole sheets: their regions, their links, and what is asked when a part is missing or contradicts another."""

import csv
import json
import re

import ezdxf
import pytest
from pypdf import PdfReader

import pipeline
from tests.generator import sheets
from tests.generator.judge import is_refused, read
from tests.generator.paper import Paper
from tests.generator.sheets import FAMILIES, generate_sheet, sheet_differences
from tests.support import codes, gasiso


def questions(document):
    return codes(read(document).findings, "error")


def text_of(document, start):
    return next(text for text in document.modelspace().query("TEXT") if start in text.dxf.text)


def retyped(family, seed, old, new):
    document, _ = generate_sheet(family, seed)
    text = text_of(document, old)
    text.dxf.text = text.dxf.text.replace(old, new) or "-"
    return document


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(8))
def test_a_sheet_reads_as_what_it_was_drawn_from(family, seed):
    document, truth = generate_sheet(family, seed)
    reading = read(document)
    assert codes(reading.findings, "error") == []
    assert sheet_differences(reading.network, truth) == []


@pytest.mark.parametrize("family", FAMILIES)
def test_losing_any_one_text_never_changes_the_reading_in_silence(family):
    document, truth = generate_sheet(family, 3)
    for text in document.modelspace().query("TEXT"):
        words, text.dxf.text = text.dxf.text, ""
        reading = read(document)
        has_no_pressure = reading.network and not all(supply.pressure_mbar for supply in reading.network.supplies)
        assert is_refused(reading) or has_no_pressure or not sheet_differences(reading.network, truth), words
        text.dxf.text = words


def test_the_regions_are_listed_and_the_title_block_fills_the_cover(tmp_path):
    generate_sheet(sheets.lpg_kitchen, 1, work="Cantina Aurora")[0].saveas(tmp_path / "a.dxf")
    result = pipeline.process(tmp_path / "a.dxf", tmp_path)
    assert sorted((view["kind"], view["title"], view["used"]) for view in result.data["views"]) == [
        ("detail", "DETALHE DO ABRIGO", False),
        ("isometric", "ISOMÉTRICO", True),
        ("legend", "LEGENDA", True),
        ("notes", "NOTAS", True),
        ("plan", "PLANTA BAIXA", True),
        ("table", "QUADRO DE CARGAS", True),
    ]
    cover = PdfReader(result.folder / "report.pdf").pages[0].extract_text()
    assert "Cantina Aurora" in cover and "03/2025" in cover
    assert json.loads(gasiso("inspect", tmp_path / "a.dxf", "--json").stdout)["views"] == result.data["views"]
    assert "DETALHE DO ABRIGO" in gasiso("inspect", tmp_path / "a.dxf").stdout


def test_a_tower_orders_every_floor_and_reports_like_flats_once(tmp_path):
    document, truth = generate_sheet(lambda paper: sheets.tower(paper, 9), 0)
    document.saveas(tmp_path / "a.dxf")
    result = pipeline.process(tmp_path / "a.dxf", tmp_path, lang="en")
    flats, runs = result.data["dwellings"], result.data["runs"]
    assert sorted(flat["storey"] for flat in flats) == list(range(1, 10))
    assert len({tuple(runs[index]["dn"] for index in flat["runs"]) for flat in flats}) == 1
    ordered = {
        kind: sum(k["quantity"] for k in result.data["bom"] if k["category"] == kind) for kind in ("pipe", "meter")
    }
    assert ordered == {"pipe": pytest.approx(truth.length_m), "meter": 9}
    with (result.folder / "bom.csv").open(encoding="utf-8-sig") as file:
        assert len(list(csv.reader(file))) == len(result.data["bom"]) + 1
    report = "".join(page.extract_text() for page in PdfReader(result.folder / "report.pdf").pages)
    assert "All 9 dwellings" in report and len(set(re.findall(r"Zone \d+", report))) == 2


@pytest.mark.parametrize(
    ("family", "old", "new", "asked"),
    [
        (sheets.in_two_parts, "VEM DE A", "VEM DE B", ["port-open"]),
        (sheets.loads_in_a_table, "300 mbar.", "300 mbar ou 21 mbar no medidor.", ["pressure-doubt"]),
        (sheets.lengths_in_a_table, "A-B", "A-Z", ["row-unplaced"]),
        (sheets.plans_of_storeys, "corre embutida no piso e", "é de cobre e", ["run-no-height"] * 2),
        (sheets.lpg_kitchen, "Forno", "Estufa 30 kW", ["only-on-plan"]),
        (sheets.tower, "3º AO", "4º AO", ["storeys-doubt"]),
    ],
)
def test_one_cause_gives_one_question(family, old, new, asked):
    assert [code for code in questions(retyped(family, 2, old, new)) if code != "row-undrawn"] == asked


def listed(*rows, heading=("APARELHO", "QTD.", "POTÊNCIA (kW)"), captions=(("Forno",), ("Forno",))):
    """Two appliances 7 m from the supply."""
    paper = Paper(0)
    paper.view(-30, -40)
    paper.line((0, 0), (26, 15))
    paper.beside("4 m", (0, 0), (26, 15))
    for end, lines in zip(((26, 40), (26, -10)), captions, strict=True):
        paper.line((26, 15), end)
        paper.beside("3 m", (26, 15), end)
        paper.caption(end, *lines)
    paper.caption((0, 0), "Medidor", "300 mbar", side=-1)
    paper.title("ISOMÉTRICO", "SEM ESCALA")
    paper.tables.append(("CARGAS", [heading, *rows]))
    return paper.finish()


@pytest.mark.parametrize(
    ("rows", "heading"),
    [
        ([("Forno", "2", "20"), ("TOTAL", "2", "40")], ("APARELHO", "QTD.", "POTÊNCIA (kW)")),
        ([("Forno", "2", "40"), ("TOTAL", "2", "40")], ("APARELHO", "QTD.", "POTÊNCIA (kW)")),
        ([("Forno", "2", "20", "40")], ("APARELHO", "QTD.", "UNIT. (kW)", "TOTAL (kW)")),
        ([("Forno de convecção", "2", "20 kW", "40")], ("APARELHO", "QTD.", "POT. UNITÁRIA", "POT. ACUMULADA (kW)")),
    ],
)
def test_a_row_for_two_appliances(rows, heading):
    reading = read(listed(*rows, heading=heading))
    assert (codes(reading.findings), [c.load.power_kw for c in reading.network.consumers]) == ([], [20, 20])


@pytest.mark.parametrize(
    ("rows", "captions", "asked"),
    [
        ([("Forno", "2", "20")], (("Forno",), ("Forno",)), "row-each-or-all"),
        ([("Forno", "1", "20"), ("Fogão", "1", "9")], (("Forno", "25 kW"), ("Fogão",)), "row-load"),
        ([("Forno", "1", "20"), ("Fogão", "1", "9"), ("Chapa", "1", "7")], (("Forno",), ("Fogão",)), "row-undrawn"),
        ([("Forno", "1", "20"), ("Fogão", "1", "9")], (("Forno",), ("Caldeira",)), "row-missing"),
        ([("Forno a", "1", "20"), ("Forno grande", "1", "90")], (("Forno grande",), ("Forno",)), None),
        ([("Forno pequeno", "1", "20"), ("Forno grande", "1", "90")], (("Forno grande",), ("Forno",)), "row-doubt"),
        ([("Forno", "1", "20"), ("Fogão", "1", "9 ou 12")], (("Forno",), ("Fogão", "9 kW")), "cell-doubt"),
    ],
)
def test_a_table_of_loads_is_held_against_the_drawing(rows, captions, asked):
    assert questions(listed(*rows, captions=captions)) == ([asked] if asked else [])


def test_a_run_table_that_disagrees_with_a_label():
    document, _ = generate_sheet(sheets.lengths_in_a_table, 0)
    pipe = document.modelspace().query("LWPOLYLINE")[0]
    (ax, ay), (bx, by) = pipe.get_points("xy")
    height = text_of(document, "A-B").dxf.height
    document.modelspace().add_text("17 m", height=height).set_placement(((ax + bx) / 2, (ay + by) / 2 + height))
    assert questions(document) == ["row-length"]


def test_a_job_in_two_files(tmp_path):
    document, truth = generate_sheet(sheets.in_two_parts, 1)
    document.saveas(tmp_path / "whole.dxf")
    titles = [text_of(document, f"PARTE {part}").get_placement()[1].x for part in (1, 2)]
    network = read(document).network
    second = min(leg.start[0] for run in network.runs for leg in run.legs if leg.start[0] > sum(titles) / 2)
    cut = min(second, text_of(document, "VEM DE A").get_placement()[1].x) - 8 * text_of(document, "VEM").dxf.height
    for name, side in (("a", -1), ("b", 1)):
        part = ezdxf.readfile(tmp_path / "whole.dxf")
        for entity in list(part.modelspace()):
            x = entity.get_points("xy")[0][0] if entity.dxftype() == "LWPOLYLINE" else entity.dxf.insert.x
            if (x - cut) * side < 0 or x < 0 or entity.dxf.layer == "FOLHA":
                part.modelspace().delete_entity(entity)
        part.saveas(tmp_path / f"{name}.dxf")
    assert codes(pipeline.process(tmp_path / "a.dxf", tmp_path).data["findings"], "error") == ["port-open"]
    result = pipeline.process(tmp_path / "a.dxf", tmp_path, sheets=[tmp_path / "b.dxf"])
    assert sum(run["length_m"] for run in result.data["runs"]) == pytest.approx(truth.length_m)
    assert ezdxf.readfile(result.folder / "annotated-2.dxf").modelspace().query('TEXT[layer=="GASISO-RUNS"]')
    assert (
        gasiso("run", tmp_path / "a.dxf", "--sheet", tmp_path / "b.dxf", "-o", tmp_path).returncode == result.exit_code
    )
