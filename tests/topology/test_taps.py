"""Flats that leave a riser or a meter bank without a drawn branch. The true figures are those that each test draws."""

import pytest

from tests.generator.judge import paths, read
from tests.generator.paper import Paper
from tests.support import codes
from tests.topology.test_buildings import totals


def add_flat(paper, title="ISOMÉTRICO DO APTO TIPO", inlet=("vem da prumada",), length="4,00", appliance="Fogão"):
    """A level leg, and 1 m up."""
    paper.view(-25, 0)
    paper.line((0, 0), (35, 20), (35, 40))
    paper.beside(length, (0, 0), (35, 20))
    paper.beside("1,00", (35, 20), (35, 40))
    paper.caption((0, 0), *inlet, side=-1)
    paper.caption((35, 40), appliance, "9 kW")
    paper.title(title, "SEM ESCALA")


def riser(storeys=(1, 2, 3), steps=("3,00", "3,00", "3,00")):
    """6 m to its foot."""
    paper = Paper(0)
    paper.view(-60, 0)
    paper.line((-30, 0), (0, 0), (0, 90))
    paper.beside("6,00", (-30, 0), (0, 0))
    paper.caption((-30, 0), "Abrigo", "21 mbar", side=-1)
    for row, (storey, step) in enumerate(zip(storeys, steps, strict=True), start=1):
        paper.text(f"{storey}º PAV.", (-40, 30 * row - 4))
        paper.beside(step, (0, 30 * row - 30), (0, 30 * row))
    return paper


def test_a_circle_on_the_riser_with_a_flats_name_is_its_tap():
    paper = riser()
    for floor in (1, 2, 3):
        paper.symbol("riser", (0, 30 * floor))
        paper.caption((0, 30 * floor), f"Apto {floor}01")
    paper.title("ESQUEMA VERTICAL", "SEM ESCALA")
    add_flat(paper)
    assert totals(read(paper.finish())) == (3, 6 + 9 + 3 * 5)


def test_one_line_across_the_riser_is_the_stubs_of_two_flats():
    paper = riser()
    for floor in (1, 2, 3):
        paper.line((-12, 30 * floor), (12, 30 * floor))
        paper.caption((-12, 30 * floor), f"Apto {floor}01", side=-1)
        paper.caption((12, 30 * floor), f"Apto {floor}02")
    paper.title("ESQUEMA VERTICAL", "SEM ESCALA")
    add_flat(paper)
    assert totals(read(paper.finish())) == (6, 6 + 9 + 6 * 5)


def test_each_type_of_flat_goes_to_its_own_stubs():
    paper = riser()
    for floor, kind in enumerate("AAB", start=1):
        paper.line((0, 30 * floor), (12, 30 * floor))
        paper.caption((12, 30 * floor), f"ver apto tipo {kind}")
    paper.title("ESQUEMA VERTICAL", "SEM ESCALA")
    add_flat(paper, "APTO TIPO A")
    add_flat(paper, "APTO TIPO B", length="7,00", appliance="Forno")
    assert totals(read(paper.finish())) == (3, 6 + 9 + 2 * 5 + 8)


def test_the_height_of_one_storey_is_not_that_of_a_break():
    paper = riser(storeys=(1, 2, 7))
    for floor in (1, 2, 3):
        paper.line((0, 30 * floor), (12, 30 * floor))
        paper.caption((12, 30 * floor), "ver apto tipo")
    paper.text("3º ao 6º pav. idem", (14, 72))
    paper.title("ESQUEMA VERTICAL", "SEM ESCALA")
    add_flat(paper)
    assert "storeys-doubt" in codes(read(paper.finish()).findings, "error")


def bank(*captions):
    """2 m to the first meter's tee, 0.6 m to the next, and 0.5 m up to each."""
    paper = Paper(0)
    paper.view(-20, 0)
    paper.caption((0, 0), "Abrigo", "21 mbar", side=-1)
    for number, (lines, label) in enumerate(zip(captions, ("2,00", "0,60"), strict=True), start=1):
        paper.line((30 * number - 30, 0), (30 * number, 0), (30 * number, 20))
        paper.beside(label, (30 * number - 30, 0), (30 * number, 0))
        paper.beside("0,50", (30 * number, 0), (30 * number, 20))
        paper.symbol("meter", (30 * number, 20))
        paper.caption((30 * number, 20), *lines)
    paper.title("BATERIA DE MEDIDORES", "SEM ESCALA")
    return paper


def test_a_flat_goes_on_from_the_meter_that_it_names():
    paper = bank(("M1",), ("M2",))
    add_flat(paper, "ISOMÉTRICO 1", ("desde M1",))
    add_flat(paper, "ISOMÉTRICO 2", ("desde M2",), "7,00", "Forno")
    found = paths(read(paper.finish()).network)
    assert (*found["Fogão"], *found["Forno"]) == pytest.approx((9, 7.5, 1.5, 9, 11.1, 1.5))


@pytest.mark.parametrize(
    ("flats", "errors"), [(("Casa 1", "Casa 2"), []), (("Apto 101", "Apto 201"), ["row-no-rise"] * 2)]
)
def test_a_table_gives_the_pipe_from_each_meter(flats, errors):
    paper = bank(("M1", flats[0]), ("M2", flats[1]))
    add_flat(paper, "ISOMÉTRICO CASA TIPO", ("Entrada",))
    rows = [("Medidor", "Unidade", "Comprimento (m)"), ("M1", flats[0], "4,50"), ("M2", flats[1], "8,50")]
    paper.tables.append(("RAMAIS", rows))
    reading = read(paper.finish())
    assert codes(reading.findings, "error") == errors
    assert errors or totals(reading) == (2, 3.6 + 13 + 2 * 5)


@pytest.mark.parametrize(("note", "errors"), [("sobe p/ EL. +1,00", []), ("sobe", ["riser-no-height"])])
def test_a_plan_rises_to_the_regulator_that_an_isometric_starts_at(note, errors):
    paper = Paper(0)
    paper.view(-30, 0)
    paper.line((0, 0), (60, 0))
    paper.beside("12,00 m", (0, 0), (60, 0))
    paper.caption((0, 0), "Central GLP", "1,5 bar", "EL. -0,60", side=-1)
    paper.caption((60, 0), "R2 (ver isométrico)", note)
    paper.title("IMPLANTAÇÃO", "SEM ESCALA")
    add_flat(paper, "ISOMÉTRICO", ("R2 - regulador", "28 mbar"))
    paper.symbol("regulator", (0, 0))
    reading = read(paper.finish())
    assert codes(reading.findings, "error") == errors
    assert errors or paths(reading.network)["Fogão"] == pytest.approx((9, 12 + 1.6 + 5, 2.6))


def test_floors_one_over_another_are_no_plan_whatever_the_title_says():
    paper = Paper(0)
    paper.view(-60, 0)
    paper.line((0, 0), (0, 90), (30, 90))
    paper.beside("9,00", (0, 0), (0, 90))
    paper.beside("3,00", (0, 90), (30, 90))
    paper.caption((0, 0), "Abrigo", "21 mbar", side=-1)
    paper.caption((30, 90), "Caldeira", "30 kW")
    for floor in (1, 2, 3):
        paper.text(f"{floor}º PAV. +{3 * floor},00", (-14, 30 * floor - 4))
    paper.title("PLANTA", "ESC. 1:50")
    assert codes(read(paper.finish()).findings, "error") == ["view-doubt"]


def test_the_ends_of_a_site_plan_lead_to_the_typical_house():
    paper = Paper(0)
    paper.view(-30, 0)
    paper.caption((0, 0), "Abrigo", "21 mbar", side=-1)
    for x in (40, 80):
        paper.line((x - 40, 0), (x, 0), (x, 25))
        paper.beside("10,00", (x - 40, 0), (x, 0))
        paper.beside("5,00", (x, 0), (x, 25))
        paper.text("K", (x + 2, 26))
    paper.title("IMPLANTAÇÃO", "SEM ESCALA")
    add_flat(paper, "ISOMÉTRICO DA CASA TIPO", ("K (entrada)",))
    paper.notes += ["Saída do abrigo no nível +0,90.", "Rede enterrada no nível -0,60."]
    assert totals(read(paper.finish())) == (2, 1.5 + 2 * (15 + 5))


def test_the_foot_of_a_riser_follows_from_the_heights_of_the_supply_and_the_branches():
    paper = Paper(0)
    paper.view(-60, -10)
    paper.line((-30, 0), (0, 0), (0, 60), (30, 60))
    paper.line((0, 30), (30, 30))
    paper.beside("6,00", (-30, 0), (0, 0))
    paper.caption((-30, 0), "Abrigo", "21 mbar", "h=0,70", side=-1)
    for floor, name in enumerate(("TÉRREO", "1º PAV.", "2º PAV.")):
        paper.text(f"{name} +{3 * floor},00", (-20, 30 * floor - 6))
    for floor, name in ((1, "Fogão"), (2, "Forno")):
        paper.beside("4,00", (0, 30 * floor), (30, 30 * floor))
        paper.caption((30, 30 * floor), name, "9 kW")
    paper.title("ESQUEMA VERTICAL", "SEM ESCALA")
    paper.notes.append("Derivações a 0,90 m do piso.")
    assert paths(read(paper.finish()).network)["Fogão"] == pytest.approx((9, 6 + 3.2 + 4, 3.2))
