"""Data flows one way through the packages, and the wheel holds all that the program needs."""

import os
import re
import subprocess
import sys
import zipfile

from tests.support import DRAWINGS, ROOT

MAY_USE = {
    "model": set(),
    "catalog": {"model"},
    "drawing": {"model"},
    "topology": {"model", "drawing"},
    "sizing": {"model", "catalog"},
    "station": {"model", "catalog"},
    "materials": {"model", "catalog"},
    "documents": {"model", "catalog", "drawing"},
}


def test_packages_import_one_way():
    for package, allowed in MAY_USE.items():
        for path in (ROOT / "pipeline" / package).rglob("*.py"):
            assert set(re.findall(r"from pipeline\.(\w+)", path.read_text(encoding="utf-8"))) <= {package, *allowed}, (
                path
            )


# The reader's steps, and the earlier ones that each may import. Modules at the top of topology/ are open to all.
STEPS = {
    "text": set(),
    "sheet": {"text"},
    "tables": {"text"},
    "view": {"text", "sheet"},
    "linking": {"text", "tables", "view"},
}
# What a step knows nothing of.
UNKNOWN_TO = {
    "text": r"shapely|topology\.geometry|pipeline\.drawing",
    "sheet": r"model\.network|topology\.ledger",
    "tables": r"shapely|topology\.geometry|pipeline\.drawing",
    "view": r"topology\.(pages|margins|reader)",
    "linking": r"shapely|topology\.geometry|pipeline\.drawing|topology\.view\.(?!fragment)",
}


def imports_of(path):
    return "\n".join(re.findall(r"^\s*(?:from|import) [\w.]+", path.read_text(encoding="utf-8"), re.MULTILINE))


def test_the_readers_steps_import_one_way_and_keep_to_what_they_know():
    for step, earlier in STEPS.items():
        paths = list((ROOT / "pipeline" / "topology" / step).rglob("*.py"))
        assert len(paths) > 2
        for path in paths:
            steps = set(re.findall(r"topology\.(\w+)", imports_of(path))) & set(STEPS)
            assert steps <= {step, *earlier}, path
            assert not re.search(UNKNOWN_TO[step], imports_of(path)), path


def test_the_readers_tolerances_have_names():
    for path in (ROOT / "pipeline" / "topology" / "view").rglob("*.py"):
        assert not re.search(r"(near|nearest|pairs)\(.*, [\d.]+ \* (self\.|scene\.)?h\)", path.read_text("utf-8")), path


def test_what_is_drawn_and_written_knows_no_medium():
    for content in ("report", "sheets", "isometric", "plot"):
        for path in (ROOT / "pipeline" / "documents" / content).rglob("*.py"):
            assert not re.search(r"documents\.(pdf|docx|dxf|web|workbook)\b", imports_of(path)), path


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
        capture_output=True,
    )
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    script = (
        "import pipeline, sys; assert 'site' in pipeline.__file__; sys.exit(pipeline.process(sys.argv[1]).exit_code)"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    subprocess.run(
        [sys.executable, "-c", script, DRAWINGS / "factory-iso.dxf"], cwd=tmp_path, env=environment, check=True
    )
    assert (tmp_path / "output" / "factory-iso" / "prm.pdf").exists()
