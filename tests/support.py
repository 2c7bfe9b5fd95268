"""What many tests need: the worked cases, small drawings, and networks from a few rows."""

import csv
import math
import subprocess
import sys
from pathlib import Path

import ezdxf
from ezdxf.enums import TextEntityAlignment

from pipeline.drawing.spreadsheets import open_table
from pipeline.model.network import Consumer, DrawnSize, Leg, Load, Network, Node, Regulator, Run, Supply
from pipeline.model.settings import Settings
from pipeline.sizing.design import Sizer
from pipeline.topology.tables.run_table import read_table_file

ROOT = Path(__file__).parents[1]
CASES, DRAWINGS = ROOT / "tests" / "cases", ROOT / "drawings"
COMMAND = [sys.executable, "-m", "pipeline"]


def gasiso(*arguments, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, cwd=ROOT, **{"encoding": "utf-8"} | options
    )


def printed(case):
    with (CASES / f"{case}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def case_network(case):
    return read_table_file(case, open_table(CASES / f"{case}.csv")).network


def network(rows, loads_kw, supplies_mbar, regulators_mbar=None):
    """A row is from, to, length, and perhaps rise and drawn DN."""
    runs = [
        Run(a, b, (Leg(length, more[0] if more else 0.0),), DrawnSize(more[1], "dn") if more[1:] else None)
        for a, b, length, *more in rows
    ]
    return Network(
        tuple(map(Node, dict.fromkeys(name for row in rows for name in row[:2]))),
        tuple(runs),
        tuple(Supply(node, mbar) for node, mbar in supplies_mbar.items()),
        tuple(Consumer(node, node, Load(kw)) for node, kw in loads_kw.items()),
        tuple(Regulator(node, mbar) for node, mbar in (regulators_mbar or {}).items()),
    )


def size(of, prices=None, **settings):
    sizer = Sizer(of, Settings(**settings))
    sizing, findings = sizer.size(prices or {})
    return sizing, sizer.findings + findings


def codes(findings, severity=None):
    found = [f if isinstance(f, dict) else vars(f) for f in findings]
    return [f["code"] for f in found if severity in (None, f["severity"])]


def go(start, angle_deg, distance):
    return start[0] + distance * math.cos(math.radians(angle_deg)), start[1] + distance * math.sin(
        math.radians(angle_deg)
    )


class Pad:
    """A drawing whose text is one unit high."""

    def __init__(self, version="R2010"):
        self.document = ezdxf.new(version)
        self.document.units = 0
        self.space = self.document.modelspace()

    def text(self, words, at, rotation=0, layer="0"):
        entity = self.space.add_text(words, height=1, rotation=rotation, dxfattribs={"layer": layer})
        return entity.set_placement(at, align=TextEntityAlignment.MIDDLE_CENTER)

    def pipe(self, *points, layer="GAS"):
        for start, end in zip(points, points[1:], strict=False):
            self.space.add_line(start, end, {"layer": layer})

    def beside(self, words, start, angle_deg, distance, aside=1.3):
        self.text(words, go(go(start, angle_deg, distance), angle_deg + 90, aside), (angle_deg + 89) % 180 - 89)

    def leg(self, start, angle_deg, label, distance=20):
        self.pipe(start, end := go(start, angle_deg, distance))
        if label:
            self.beside(label, start, angle_deg, distance / 2)
        return end

    def caption(self, at, *lines, side=1):
        for number, words in enumerate(lines):
            self.text(words, (at[0] + side * 6, at[1] + 0.8 - 1.6 * number))

    def shape(self, at, *points):
        self.space.add_lwpolyline([(at[0] + x, at[1] + y) for x, y in points], close=True, dxfattribs={"layer": "S"})

    def block(self, name, at):
        if name not in self.document.blocks:
            self.document.blocks.new(name).add_lwpolyline(
                [(-1, -0.6), (1, -0.6), (1, 0.6), (0, 1), (-1, 0.6)], close=True
            )
        self.space.add_blockref(name, at)

    def save(self, path):
        self.document.saveas(path)
        return path


def simple(load="250 kW", supply=("Supply", "300 mbar"), labels=("10 m", "3 m"), name="Oven", version="R2010"):
    """Along an isometric axis from (0, 0), then up. Returns the pad and the corner."""
    pad = Pad(version)
    corner = pad.leg((0, 0), 30, labels[0], 40)
    pad.caption(pad.leg(corner, 90, labels[1]), *filter(None, (name, load)))
    pad.caption((0, 0), *supply, side=-1)
    return pad, corner
