"""Heights that only the notes tell. The true figures are worked out from each test's sentences."""

import pytest

from tests.generator.judge import paths, read
from tests.generator.paper import Paper
from tests.support import codes


def plan(*notes, supply=("Medidor", "21 mbar"), regulator=(), points=((), ())):
    """6 m to a tee, then 2 m to the cooker and 3 m to the heater. A regulator stands 3 m from the supply."""
    paper = Paper(0)
    paper.view(-40, 0)
    paper.line((0, 0), (90, 0))
    paper.line((60, 0), (60, 20))
    for label, start, end in (("3,00", (60, 0), (90, 0)), ("2,00", (60, 0), (60, 20))):
        paper.beside(label, start, end)
    for start, end in (((0, 0), (30, 0)), ((30, 0), (60, 0))) if regulator else (((0, 0), (60, 0)),):
        paper.beside(f"{(end[0] - start[0]) // 10},00", start, end)
    if regulator:
        paper.symbol("regulator", (30, 0))
        paper.caption((27, -4), *regulator)
    paper.caption((0, 0), *supply, side=-1)
    paper.caption((60, 20), "Fogão", "9 kW", *points[0])
    paper.caption((90, 0), "Aquecedor", "20 kW", *points[1])
    paper.title("PLANTA", "SEM ESCALA")
    paper.notes += notes
    return read(paper.finish())


def ways(reading):
    """The length and the rise of the way to the cooker, and of that to the heater."""
    assert codes(reading.findings, "error") == []
    found = paths(reading.network)
    return pytest.approx((*found["Fogão"][1:], *found["Aquecedor"][1:]))


SUPPLY = "A saída do medidor fica 0,60 m acima do piso."


@pytest.mark.parametrize(
    "points",
    [
        "Pontos de ligação: 0,80 m no fogão e 1,40 m no aquecedor.",
        "As esperas sobem 80 cm para o fogão e 140 cm para o aquecedor.",
        "Todos os pontos ficam a 0,80 m do piso, exceto o do aquecedor, que fica mais alto e termina a 1,40 m.",
    ],
)
def test_the_heights_of_points_by_their_appliances(points):
    assert ways(plan(SUPPLY, "Tubulação embutida no piso.", points)) == (8 + 0.6 + 0.8, 0.2, 9 + 0.6 + 1.4, 0.8)


def test_levels_of_the_supply_the_run_and_all_points():
    notes = (
        "Saída do medidor à cota +1,00.",
        "A linha sobe e percorre o pipe-rack à cota +4,00.",
        "Baixadas aos equipamentos até à cota +1,50.",
    )
    assert ways(plan(*notes)) == (8 + 3 + 2.5, 0.5, 9 + 3 + 2.5, 0.5)


@pytest.mark.parametrize(
    "notes",
    [
        ("Linha tracejada: tubulação enterrada a 0,60 m.", "Linha cheia: tubulação aérea a 2,80 m do piso."),
        ("Tubulação embutida no piso.", "O ponto da secadora fica a 1,10 m do piso."),
    ],
)
def test_a_height_that_the_plan_does_not_get_is_a_question(notes):
    assert "height-unused" in codes(plan(*notes).findings, "error")


def test_a_rule_of_the_trade_tells_no_height():
    rule = "Trechos enterrados, quando existam, levam fita 0,30 m acima do tubo."
    reading = plan(SUPPLY, "Tubulação embutida no piso.", rule, points=(("h=0,80",), ("h=1,40",)))
    assert ways(reading) == (8 + 0.6 + 0.8, 0.2, 9 + 0.6 + 1.4, 0.8)


def test_each_stage_runs_at_its_own_height():
    reading = plan(
        "Rede de média pressão enterrada a 0,60 m.",
        "No interior, tubulação e pontos a h=0,50.",
        supply=("Regulador 1º estágio", "1,5 bar", "h=1,00"),
        regulator=("Regulador 2º estágio", "28 mbar", "h=0,50"),
    )
    assert ways(reading) == (8 + 1.6 + 1.1, -0.5, 9 + 1.6 + 1.1, -0.5)


def test_points_at_two_levels_need_the_height_of_the_run():
    reading = plan(supply=("Medidor", "21 mbar"), points=(("cota +3,50",), ("cota +4,40",)))
    assert codes(reading.findings, "error") == ["run-no-height"]


@pytest.mark.parametrize("label", ["v=1,20", "vertical 1,20 m"])
def test_a_vertical_without_its_way_is_a_question_on_a_plan(label):
    paper = Paper(0)
    paper.view(-40, 0)
    paper.line((0, 0), (48, 0))
    paper.beside(label, (0, 0), (48, 0))
    paper.caption((0, 0), "Medidor", "21 mbar", side=-1)
    paper.caption((48, 0), "Fogão", "9 kW")
    paper.title("PLANTA", "ESC. 1:50")
    assert codes(read(paper.finish()).findings, "error") == ["riser-doubt"]


@pytest.mark.parametrize(("steps", "errors"), [(False, []), (True, ["view-unlinked"])])
def test_a_section_gives_a_flat_plan_its_verticals(steps, errors):
    paper = Paper(0)
    paper.view(-25, 0)
    paper.line((0, 0), (60, 0), (60, 30))
    paper.beside("6,00", (0, 0), (60, 0))
    paper.beside("3,00", (60, 0), (60, 30))
    paper.caption((0, 0), "Medidor", "21 mbar", side=-1)
    paper.caption((60, 30), "Fogão", "9 kW")
    paper.title("PLANTA", "SEM ESCALA")
    paper.view(-25, 0)
    foot = 12 if steps else 0
    paper.line((0, 15), (0, 0), (30, 0), (30, foot), (60, foot), (60, 30))
    paper.beside("0,50", (0, 0), (0, 15))
    paper.beside("1,30", (60, foot), (60, 30))
    paper.caption((0, 15), "Medidor", side=-1)
    paper.caption((60, 30), "Fogão")
    paper.title("CORTE LONGITUDINAL", "SEM ESCALA")
    reading = read(paper.finish())
    assert codes(reading.findings, "error") == errors
    assert errors or paths(reading.network)["Fogão"] == pytest.approx((9, 9 + 0.5 + 1.3, 0.8))


def test_a_level_before_desce_is_where_the_pipe_starts():
    supply = ("Medidor", "21 mbar", "h=1,00, desce à vala")
    reading = plan("Tubulação enterrada a 0,60 m.", supply=supply, points=(("h=0,80",), ("h=0,80",)))
    assert ways(reading) == (8 + 1.6 + 1.4, -0.2, 9 + 1.6 + 1.4, -0.2)
