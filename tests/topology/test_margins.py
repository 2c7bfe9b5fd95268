"""Title blocks, details and notes that bear no heading. The true figures are those that each test draws."""

import pytest

from pipeline.topology.text.storeys import find_storeys
from pipeline.topology.text.titles import find_scale
from tests.generator.judge import paths, read
from tests.generator.paper import Paper
from tests.support import codes
from tests.topology.test_buildings import totals


def isometric(labels=("4,00", "1,50"), supply=("Medidor", "21 mbar")):
    paper = Paper(0)
    paper.view(-20, 0)
    paper.line((0, 0), (52, 30), (52, 55))
    paper.beside(labels[0], (0, 0), (52, 30))
    paper.beside(labels[1], (52, 30), (52, 55))
    paper.caption((0, 0), *supply, side=-1)
    paper.caption((52, 55), "Fogão", "9 kW")
    return paper


def framed_without_captions(paper):
    paper.origin = (0.0, 0.0)
    paper.box(0, -60, 260, 140)
    for row, words in enumerate(("Peça 4", "Rede de gás", "PADARIA CENTRAL")):
        paper.box(190, -60 + 5 * row, 260, -55 + 5 * row)
        paper.text(words, (192, -57.5 + 5 * row), "left")


def test_strips_in_the_corner_of_a_frame_are_a_title_block():
    paper = isometric()
    framed_without_captions(paper)
    paper.leftover()
    reading = read(paper.document)
    assert totals(reading) == (1, 5.5)
    assert "leftover-ignored" in codes(reading.findings, "note")


def test_sentences_that_stand_apart_are_notes():
    paper = isometric(("400", "150"))
    paper.title("ISOMÉTRICO", "SEM ESCALA")
    framed_without_captions(paper)
    paper.text("Medidas em centímetros.", (170, 100), "left")
    paper.text("Gás natural.", (170, 98), "left")
    assert totals(read(paper.document)) == (1, 5.5)


def test_a_small_title_with_a_large_scale_is_a_details():
    paper = isometric()
    framed_without_captions(paper)
    paper.box(150, 0, 180, 24, "DETALHE")
    paper.line((155, -4), (155, 18), (175, 18), (175, -4))
    paper.text("Medidor G4", (165, 10))
    paper.text("Nicho 1:10", (165, -8))
    reading = read(paper.document)
    assert totals(reading) == (1, 5.5)
    assert [(region.kind, region.used) for region in reading.regions if region.title == "Nicho 1:10"] == [
        ("detail", False)
    ]


@pytest.mark.parametrize(
    ("words", "ratio"), [("vala tipo 1/20", 20), ("manga 1:5 (mm)", 5), ("pendente 1:100", None), ("folha 1/10", None)]
)
def test_a_scale_closes_a_title(words, ratio):
    scale = find_scale(words)
    assert (scale and scale.ratio) == ratio


def test_a_scale_is_no_storey():
    assert find_storeys("planta do piso 0 - 1:50") == find_storeys("res-do-chao 1:50") == (0,)


def on_a_wall(title):
    """Up 2 m, and along 4 m."""
    paper = Paper(0)
    paper.view(-20, 0)
    paper.line((0, 0), (0, 32), (64, 32))
    paper.line((-10, -10), (80, -10), layer="PAREDES")
    paper.beside("2,00 m", (0, 0), (0, 32))
    paper.beside("4,00 m", (0, 32), (64, 32))
    paper.caption((0, 0), "Medidor", "21 mbar", side=-1)
    paper.caption((64, 32), "Forno", "20 kW")
    paper.title(title, "ESC. 1:25")
    return read(paper.finish())


@pytest.mark.parametrize("title", ["VISTA A", "VISTA PARED DE COCINA"])
def test_the_view_of_a_wall_is_an_elevation(title):
    assert paths(on_a_wall(title).network)["Forno"] == pytest.approx((20, 6, 2))


def test_a_titled_view_without_rooms_is_not_taken_for_a_plan():
    assert codes(on_a_wall("REDE DA PADARIA").findings, "error") == ["view-doubt"]


@pytest.mark.parametrize(
    ("notes", "mbar"),
    [
        (["Pressão de utilização: 20 mbar."], 20),
        (["Presión de red de la distribuidora: 4 bar.", "Presión regulada a la salida del gabinete: 22 mbar."], 22),
        (["El gabinete recibe 1,5 bar de la red y entrega 19 mbar."], 19),
    ],
)
def test_the_supplys_pressure_among_others_in_the_notes(notes, mbar):
    paper = isometric(supply=("Medidor",))
    paper.title("ISOMÉTRICO", "SEM ESCALA")
    paper.notes += notes
    assert read(paper.finish()).network.supplies[0].pressure_mbar == pytest.approx(mbar)


def test_a_noted_stage_that_the_network_lacks_is_a_question():
    paper = isometric(supply=("Medidor", "4 bar"))
    paper.symbol("regulator", (26, 15))
    paper.caption((26, 12), "Regulador", "21 mbar")
    paper.title("ISOMÉTRICO", "SEM ESCALA")
    paper.notes.append("Pressão regulada de 300 mbar.")
    assert "regulator-undrawn" in codes(read(paper.finish()).findings, "error")


@pytest.mark.parametrize(("count", "power", "errors"), [("3", "19,0", []), ("2", "24,0", ["row-each-or-all"])])
def test_a_load_that_cannot_be_shared_out_is_for_each(count, power, errors):
    paper = Paper(0)
    paper.view(-20, 0)
    paper.caption((0, 0), "Medidor", "21 mbar", side=-1)
    for number in range(1, int(count) + 1):
        start, end = (26 * number - 26, 15 * number - 15), (26 * number, 15 * number)
        paper.line(start, end, (end[0], end[1] + 25))
        paper.beside("2,00", start, end)
        paper.beside("1,00", end, (end[0], end[1] + 25))
        paper.caption((end[0], end[1] + 25), f"S{number}")
    paper.title("ISOMÉTRICO", "SEM ESCALA")
    rows = [("Tag", "Aparelho", "Potência (kW)", "Qt."), (f"S1 a S{count}", "Secadora", power, count)]
    paper.tables.append(("APARELHOS", rows))
    reading = read(paper.finish())
    assert codes(reading.findings, "error") == errors
    assert errors or [consumer.load.power_kw for consumer in reading.network.consumers] == [19] * 3


def test_an_untitled_view_of_a_whole_sheet_is_not_taken_for_a_plan():
    paper = Paper(0)
    paper.view(-20, 0)
    paper.line((0, 0), (0, 20), (40, 20), (40, 50))
    for label, start, end in (("2,00", (0, 0), (0, 20)), ("4,00", (0, 20), (40, 20)), ("3,00", (40, 20), (40, 50))):
        paper.beside(label, start, end)
    paper.caption((0, 0), "Medidor", "21 mbar", side=-1)
    paper.caption((40, 50), "Forno", "20 kW")
    framed_without_captions(paper)
    assert codes(read(paper.document).findings, "error") == ["view-doubt"]


def test_a_pressure_in_a_list_of_design_data():
    paper = isometric(supply=("Tie-in",))
    paper.title("ISOMÉTRICO", "SEM ESCALA")
    framed_without_captions(paper)
    for y, name, figure in ((100, "Pressão de operação", "2,0 bar"), (97, "Pressão de projeto", "4,0 bar")):
        paper.text(name, (170, y), "left")
        paper.text(figure, (200, y), "left")
    assert read(paper.document).network.supplies[0].pressure_mbar == pytest.approx(2000)


def plan_to_scale():
    """6 m to the cooker."""
    paper = Paper(0)
    paper.view(-20, 0)
    paper.line((0, 0), (48, 0))
    paper.caption((0, 0), "Medidor", "21 mbar", side=-1)
    paper.caption((48, 0), "Fogão", "9 kW")
    return paper


def test_a_room_with_its_area_names_no_supply():
    paper = plan_to_scale()
    paper.box(20, -3, 27, 3, "OBRA")
    paper.caption((18, 6), "DEPÓSITO", "17,10 m²")
    paper.title("PLANTA", "ESC. 1:50")
    reading = read(paper.finish())
    assert (totals(reading), len(reading.network.supplies)) == ((1, 6), 1)


def test_a_short_leg_that_is_drawn_longer_has_the_length_of_its_label():
    paper = Paper(0)
    paper.view(-20, 0)
    corners = [(0, 0), (0, 24), (40, 24), (40, 8), (64, 8), (64, 12.8)]
    paper.line(*corners)
    for label, start, end in zip(("3,00", "5,00", "2,00", "3,00", "0,40"), corners, corners[1:], strict=False):
        paper.beside(label, start, end, aside=-1.3)
    paper.symbol("valve", (64, 11.3), ((0, 0), (0, 1)))
    paper.caption((0, 0), "Medidor", "21 mbar", side=-1)
    paper.caption((65, 15), "Fogão", "9 kW")
    paper.title("VISTA A", "ESC. 1:50")
    assert totals(read(paper.finish())) == (1, 13.4)


def test_a_ring_without_a_supply_is_a_question():
    paper = Paper(0)
    paper.view(-20, 0)
    paper.line((0, 0), (80, 0), (80, 70), (0, 70), close=True)
    paper.symbol("appliance", (40, 70))
    paper.caption((40, 72), "Fogão", "9 kW")
    paper.title("PLANTA", "ESC. 1:50")
    assert codes(read(paper.finish()).findings, "error")[0] == "no-supply"
