"""Run tables as designers keep them. All describe one network: A feeds B, and B an oven at C and a boiler at D."""

import datetime
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

import pipeline
from pipeline.drawing.spreadsheets import open_table
from pipeline.topology.tables.run_table import read_table_file
from tests.support import codes, gasiso

HEAD = "De;Para;Comprimento (m);Aparelho;Potência (kW)"
ROWS = "A;B;10;;\nB;C;5;Forno;100\nB;D;8;Caldeira;50"
CELLS = [HEAD.split(";"), ["A", "B", 10], ["B", "C", 5, "Forno", 100], ["B", "D", 8, "Caldeira", 50]]
RUNS = [("A", "B", 10), ("B", "C", 5), ("B", "D", 8)]


def read(path, text=None):
    if text is not None:
        path = path / "t.csv"
        path.write_text(text, encoding="utf-8")
    return read_table_file(path.name, open_table(path))


def is_the_network(reading):
    assert codes(reading.findings, "error") == []
    assert [(run.start, run.end, pytest.approx(run.length_m)) for run in reading.network.runs] == RUNS
    powers = {consumer.node: consumer.load.power_kw for consumer in reading.network.consumers}
    return powers == pytest.approx({"C": 100, "D": 50}, rel=1e-3)


def extended(heading, *cells):
    return "\n".join(f"{row};{cell}" for row, cell in zip([HEAD, *ROWS.split("\n")], (heading, *cells), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "Trecho;L (m);Aparelho;kW\nA-B;10;;\nB – C;5;Forno;100\nBD;8;Caldeira;50",
        "De;Para;Comprimento;Aparelho;Potência\n;;(cm);;kcal/h\nA;B;1000;;\nB;C;500;Forno;85.985\nB;D;800;Caldeira;42.992",
        "Nós;;Comprimento (m);;Aparelho;Potência (kW);\nDe;Para;Real;Total;;Própria;Acumulada\n"
        "A;B;10;12;;;150\nB;C;5;6;Forno;100;100\nB;D;8;9,6;Caldeira;50;50",
        f"{HEAD}\nA;B;4 + 6;;\nB;C;500 cm;Forno;2 x 50 kW\nB;D;8 m;Caldeira;42.992 kcal/h",
        f"Obra: Padaria;;;;\n{HEAD}\nRés do chão;;;;\n{ROWS}\n;;23;;150\nTOTAL;;23;;150\nObs.: tubo de aço;;;;",
        f"{HEAD}\nA;B;10;;150\nB;C;5;Forno;100\nB;D;8;Caldeira;50",
        f"{HEAD};Qtd\nA;B;10;;;\nB;C;5;Forno;25;4\nB;D;8;Caldeira;50;1",
        "Aparelho;De;Para;L;kW\n;A;B;10;\nForno;B;C;5;100\n#2 Caldeira;B;D;8;50",
        "Tramo;Longitud (m);Consumo (kW)\nB-A;10;150\nC-B;5;100\nD-B;8;50",
        "Troço;L (m);Potência acumulada (kW);Caudal (m³/h)\nA x B;10;150;12,1\nB x C;5;100;9,5\nB x D;8;50;4,75",
        "Troço;L (m);Ponto;kW\nAB;10;;\nBC;5;Loja 1;100\nBD;8;Loja 2;50",
        "Troço;L (m);Unidade;kW\nAB;10;;\nBC;5;Apto 101;100\nBD;8;Apto 102;50",
        f"Do nó;Ao nó;Desenvolvimento (m);Alimenta;kW\n{ROWS}",
        f"Nodo aguas arriba;Nodo aguas abajo;Mts.;Usuario;kW\n{ROWS}",
        "Tramo Nº;Entre puntos;Tubo (m);Artefacto;Consumo c/u (kW)\n"
        "1;A y B;10;;s/c\n2;B y C;5;4 x Horno;25\n3;B y D;8;;50",
        "Trecho;L;Aparelhos;Potência no trecho (kW)\nA_B;10;Forno + Caldeira;150\nB_C;5;Forno;100\nB_D;8;Caldeira;50",
        extended("Potência útil (kW)", "", 90, 45),
        extended("Distancia al medidor (m)", 18, 15, 18),
        extended("Vazão (m³/h)", 13, 9.5, 4.7),
        extended("Perda de carga (mbar)", "0,2", "0,1", "0,1"),
        extended("Potência adotada (kW)", 120, 100, 50),
    ],
)
def test_a_form_of_the_table(tmp_path, text):
    assert is_the_network(read(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (f"{HEAD}\n{ROWS}\n#B;E;3;Estufa;40", "row-commented"),
        (f"{HEAD}\n{ROWS}\n;;;Estufa;40", "cell-empty"),
        (f"{HEAD}\n{ROWS}\n;;7;;", "cell-total"),
        (f"{HEAD}\n{ROWS}\nTotal;;;;190", "cell-total"),
        (f"{HEAD}\n{ROWS}\nPrever mais um forno de 30 kW em C", "row-remark"),
        (f"{HEAD}\n{ROWS}\nO ramal B-D repete-se em 4 pisos", "row-remark"),
        (f"{HEAD}\nA;B;10;;120\nB;C;5;Forno;100\nB;D;8;Caldeira;50", "column-own-or-carried"),
        (f"{HEAD}\nA;B;10;Regulador;\nB;C;5;Forno;100\nB;D;8;Caldeira;50", "cell-regulator"),
        (f"{HEAD.replace(' (kW)', '')}\n{ROWS}", "cell-no-unit"),
        (f"{HEAD}\n{ROWS}".replace(";10;", ";10 ft;"), "cell-number"),
        (extended("Potência acumulada (kW)", 190, 100, 50), "cell-carried"),
        (extended("Repetições", 1, 4, 1), "column-unit"),
        (extended("", 1, 4, 1), "row-long"),
        (extended("Cota (m)", 0, 3, 6), "column-level"),
        (extended("Pressão final (mbar)", 298, 21, 21), "column-stages"),
        (extended("Pressão no nó (mbar)", 21, "", ""), "column-stages"),
        (extended("Proposta", "28x1", "22x1", "22x1"), "column-unit"),
        (extended("Desnível (m)", 1, "(0,75)", 0), "cell-number"),
        (f"{HEAD}\n{ROWS}".replace("Forno", "2 Fornos"), "cell-each-or-all"),
        (extended("Schedule", 40, 80, 40), "column-unit"),
        (extended("L vertical (m)", 0, 3, 1), "cell-up-or-down"),
        (extended("Obs.", "", "redutor para 21 mbar", ""), "cell-remark"),
        (extended("Material", "aço", "PVC", "aço"), "cell-material"),
    ],
)
def test_what_could_change_the_design_is_asked_about(tmp_path, text, code):
    assert set(codes(read(tmp_path, text).findings, "error")) == {code}


def test_columns_that_change_the_design_are_used(tmp_path):
    def runs(*column):
        return read(tmp_path, extended(*column)).network.runs

    assert [run.drawn_size.value for run in runs("Diâmetro", "1,25", "3/4", "½")] == [32, 20, 15]
    assert [run.drawn_size.wall_mm for run in runs("Ø (mm)", "28x1", "20/22", 15)] == [1, 1, None]
    assert [run.rise_m for run in runs("Cota inicial;Cota final", "0;3", "3;1", "3;3")] == [3, -2, 0]
    assert [run.rise_m for run in runs("Sobe (m);Desce (m)", "3;", ";2", ";")] == [3, -2, 0]
    assert [run.extra_length_m for run in runs("L equiv. (m)", 2, 1, 9)] == [2, 1, 9]
    assert [run.extra_length_m for run in runs("L equiv. (m)", 12, 6, 9)] == [2, 1, 1]
    assert [run.material for run in runs("Material", "Aço", "Cobre", "")] == ["steel", "copper", None]
    assert [run.rise_m for run in runs("Desnível (m)", "2-", "(-1)", "−3")] == [-2, -1, -3]
    assert [run.rise_m for run in runs("Vertical (sube)", 3, "", 1)] == [3, 0, 1]
    assert [run.drawn_size.value for run in runs("DE (mm)", 63, 40, 32)] == [63, 40, 32]
    assert {run.material for run in runs("Tubo de cobre (mm)", "35x1,5", "28x1,2", "22x1")} == {"copper"}
    for heading in ("Redutor no nó final (mbar)", "Regulador de 2º estágio - saída (mbar)"):
        assert [k.node for k in read(tmp_path, extended(heading, 21, "", "")).network.regulators] == ["B"]
    staged = read(tmp_path, f"{HEAD}\n{ROWS}\nB;E;2;Tampão;".replace("10;;", "10;Regulador 300/21 mbar;")).network
    assert ([r.outlet_mbar for r in staged.regulators], staged.components[-1].kind) == ([21], "cap")


def test_the_table_gives_the_language_the_code_and_the_pressure(tmp_path):
    (tmp_path / "t.csv").write_text(f"NBR 15526\nPressão de serviço: 350 mbar\n{HEAD}\n{ROWS}", encoding="utf-8")
    result = pipeline.process(tmp_path / "t.csv", tmp_path).data
    assert (result["language"], result["rules"], result["supply"]["pressure_mbar"]) == ("pt", "br-15526", 350)


def xlsx(tmp_path, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in CELLS:
        book.active.append(row)
    change(book.active)
    book.save(tmp_path / "t.xlsx")
    return read(tmp_path / "t.xlsx")


def cells(**values):
    return lambda sheet: [sheet.__setitem__(place, value) for place, value in values.items()]


def merged(span, **values):
    return lambda sheet: (cells(**values)(sheet), sheet.merge_cells(span))


def test_merged_cells(tmp_path):
    assert is_the_network(xlsx(tmp_path, merged("A3:A4")))
    assert [run.rise_m for run in xlsx(tmp_path, merged("F3:F4", F1="Desnível", F3=3)).network.runs] == [0, 3, 3]
    for span, values in (("F2:F3", {"F1": "Desnível", "F2": 3}), ("E3:E4", {})):
        assert codes(xlsx(tmp_path, merged(span, **values)).findings, "error") == ["cell-merged"]


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (lambda sheet: setattr(sheet.row_dimensions[4], "hidden", True), "row-hidden"),
        (lambda sheet: setattr(sheet["E4"], "font", openpyxl.styles.Font(strike=True)), "row-hidden"),
        (lambda sheet: setattr(sheet.column_dimensions["E"], "hidden", True), "column-hidden"),
        (cells(F1="Diâmetro", F3=datetime.date(2026, 4, 3)), "cell-date"),
        (cells(E4="=25*2"), "cell-formula"),
        (cells(E4="#REF!"), "cell-number"),
    ],
)
def test_what_a_workbook_hides_or_spoils(tmp_path, change, code):
    assert codes(xlsx(tmp_path, change).findings, "error") == [code]


def test_formulas_and_formatting_far_out(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        for number, row in enumerate(CELLS):
            sheet.write_row(number, 0, row)
        sheet.write_formula("E2", '=IF(D2="","",1)', None, "")
        sheet.write_formula("E4", "=25*2", None, 50)
        sheet.write_blank(1_048_575, 16_383, None, bold)
        sheet.write_string(900_000, 16_000, "fim")
    assert is_the_network(read(tmp_path / "t.xlsx"))


@pytest.mark.parametrize("is_hidden", [False, True])
def test_xls_and_ods(tmp_path, is_hidden):
    book = xlwt.Workbook()
    sheet, xml = book.add_sheet("a"), ""
    for number, row in enumerate(CELLS):
        sheet.row(number).hidden = hidden = is_hidden and number == 3
        xml += '<table:table-row table:visibility="collapse">' if hidden else "<table:table-row>"
        for column, value in enumerate(row):
            sheet.write(number, column, value)
            kind = "" if isinstance(value, str) else f' office:value-type="float" office:value="{value}"'
            xml += f"<table:table-cell{kind}><text:p>{value}</text:p></table:table-cell>"
        xml += '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    xml += '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    book.save(tmp_path / "t.xls")
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    with zipfile.ZipFile(tmp_path / "t.ods", "w") as archive:
        body = f"<office:body><office:spreadsheet><table:table>{xml}</table:table></office:spreadsheet></office:body>"
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    for reading in (read(tmp_path / "t.xls"), read(tmp_path / "t.ods")):
        assert codes(reading.findings, "error") == ["row-hidden"] if is_hidden else is_the_network(reading)


@pytest.mark.parametrize("lang", ["en", "pt", "es"])
def test_the_template_is_a_table_in_its_language(tmp_path, lang):
    gasiso("init", tmp_path, "--lang", lang)
    result = pipeline.process(tmp_path / "table.xlsx", tmp_path).data
    assert (result["status"], result["language"], result["findings"]) == ("ok", lang, [])
    assert [consumer["power_kw"] for consumer in result["consumers"]] == [10, 24]
