import openpyxl
import pytest

import pipeline
from tests.support import codes

CLEAN = "from,to,length_m,rise_m,name,power_kw\nA,B,12.5,0,,\nB,C,3,-1.5,Fogão,35.5\nB,D,4,2,Caldeira,1250.5\n"
PORTUGUESE = (
    "Rede de gás;;\r\n\r\nDe;Para;Comprimento (m);Desnível (m);Aparelho;Potência (kW)\r\n"
    "A;B;12,5;0;;\r\n;;;;;\r\nB;C;3;-1,5;Fogão;35,5\r\nB;D;4;2;Caldeira;1.250,5\r\n"
)
SPANISH = (
    "Desde\tHasta\tLongitud [m]\tDesnivel\tArtefacto\tPotencia kW\n"
    "A\tB\t12,5\t0\t\t\nB\tC\t3\t-1,5\tFogão\t35,5\nB\tD\t4\t2\tCaldeira\t1250,5"
)


def run(tmp_path, content, name="t.csv"):
    if content is not None:
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    result = pipeline.process(tmp_path / name, tmp_path / "out", pressure="300 mbar")
    assert "annotated.dxf" not in [path.name for path in result.files]
    return result.data


@pytest.mark.parametrize(
    "content", [PORTUGUESE.encode("cp1252"), PORTUGUESE.encode("utf-8-sig"), SPANISH.encode("utf-16")]
)
def test_dialects_read_as_the_clean_file(tmp_path, content):
    clean, other = run(tmp_path, CLEAN), run(tmp_path, content)
    assert (other["runs"], other["consumers"]) == (clean["runs"], clean["consumers"])
    assert [consumer["power_kw"] for consumer in other["consumers"]] == [35.5, 1250.5]


def test_a_workbook_reads_as_the_clean_file(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in (
        ["Title"],
        [],
        CLEAN.split("\n")[0].split(","),
        ["A", "B", 12.5],
        ["B", "C", 3, -1.5, "Fogão", 35.5],
        ["B", "D", 4, 2, "Caldeira", 1250.5],
    ):
        sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    assert run(tmp_path, None, "t.xlsx")["runs"] == run(tmp_path, CLEAN)["runs"]


@pytest.mark.parametrize(
    ("old", "new", "code", "place"),
    [
        ("length_m", "lenght", "column-missing", "length_m"),
        ("12.5", "twelve", "cell-number", "row 2"),
        ("12.5", "-3", "cell-range", "row 2"),
        ("12.5", "", "cell-empty", "row 2"),
        ("35.5", "35,5", "row-long", "row 3"),
        ("B,D", "b,D", "supplies-several", "A, b"),
        (",35.5", ",", "no-load", "Fogão"),
        ("-1.5", "-15", "rise-too-large", "row 3"),
        ("power_kw", "power_hp", "cell-no-unit", "power_hp"),
    ],
)
def test_a_fault_names_its_place(tmp_path, old, new, code, place):
    result = run(tmp_path, CLEAN.replace(old, new))
    assert result["status"] == "unreadable"
    assert place in result["findings"][codes(result["findings"]).index(code)]["message"]
