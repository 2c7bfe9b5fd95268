"""A whole sheet: frame, title block, notes, legend, tables, details and titled views, in text heights."""

import math
import random
from dataclasses import dataclass, field

import ezdxf
from ezdxf.enums import TextEntityAlignment

SHAPES = {
    "valve": [[(-0.9, -0.55), (0.9, 0.55), (0.9, -0.55), (-0.9, 0.55)]],
    "regulator": [1.2, [(-0.6, -0.7), (0.9, 0.0), (-0.6, 0.7)]],
    "meter": [[(-1.1, -0.8), (1.1, -0.8), (1.1, 0.8), (-1.1, 0.8)], 0.45],
    "appliance": [[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)]],
    "riser": [0.6],
}
LEGEND = {
    "valve": "Válvula de esfera",
    "regulator": "Regulador de pressão",
    "meter": "Medidor",
    "appliance": "Aparelho a gás",
    "riser": "Tubo que sobe / desce",
}
MARGIN_WIDTH = 95
ALIGN = {"left": TextEntityAlignment.MIDDLE_LEFT, "centre": TextEntityAlignment.MIDDLE_CENTER}


def number(value, decimals=2):
    return f"{value:.{decimals}f}".replace(".", ",")


@dataclass
class Truth:
    """By consumer: its power, and the length and rise of its path."""

    pressure_mbar: float
    length_m: float = 0.0
    regulators: int = 0
    consumers: list = field(default_factory=list)


class Paper:
    """Views are drawn at `origin`, which `view` moves to the right. One text height is 2.5 mm on paper."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.document = ezdxf.new("R2010")
        self.space = self.document.modelspace()
        self.h = 0.125 * rng.choice((1, 100, 1000))  # 1:50 in metres, centimetres or millimetres
        self.document.units = 0
        self.pipe_layer, self.text_layer = rng.choice((("GAS-TUB", "GAS-TXT"), ("P06", "TX02")))
        self.document.layers.add(self.pipe_layer, color=1)
        self.is_opaque, self.is_ruled = rng.random() < 0.5, rng.random() < 0.6
        self.titles_above = rng.random() < 0.25
        self.origin, self.points, self.right, self.top = (0.0, 0.0), [], 0.0, 130.0
        self.notes, self.tables = [], []

    def world(self, point):
        self.points.append(point)
        return (point[0] + self.origin[0]) * self.h, (point[1] + self.origin[1]) * self.h

    def line(self, *points, layer=None, close=False):
        self.space.add_lwpolyline(map(self.world, points), close=close, dxfattribs={"layer": layer or self.pipe_layer})

    def box(self, left, bottom, right, top, layer="FOLHA"):
        self.line((left, bottom), (right, bottom), (right, top), (left, top), layer=layer, close=True)

    def text(self, words, at, align="centre", height=1.0, rotation=0.0, layer=None):
        attributes = {"layer": layer or self.text_layer}
        entity = self.space.add_text(words, height=height * self.h, rotation=rotation, dxfattribs=attributes)
        entity.set_placement(self.world(at), align=ALIGN[align])
        width = 0.8 * len(words) * height
        self.points += (
            [(at[0] + width, at[1])] if align == "left" else [(at[0] - width / 2, at[1]), (at[0] + width / 2, at[1])]
        )

    def caption(self, at, *lines, side=1):
        left = at[0] + 2.4 if side > 0 else at[0] - 2.4 - 0.8 * max(map(len, lines))
        for row, words in enumerate(lines):
            self.text(words, (left, at[1] + 0.8 * (len(lines) - 1) - 1.6 * row), "left")

    def beside(self, words, start, end, aside=1.3, fraction=0.5):
        angle = (math.degrees(math.atan2(end[1] - start[1], end[0] - start[0])) + 89) % 180 - 89
        x, y = (a + (b - a) * fraction for a, b in zip(start, end, strict=True))
        at = x - aside * math.sin(math.radians(angle)), y + aside * math.cos(math.radians(angle))
        self.text(words, at, rotation=angle)

    def symbol(self, kind, at, along=((0, 0), (1, 0))):
        name = f"B{list(SHAPES).index(kind)}" if self.is_opaque else kind.upper()
        if name not in self.document.blocks:
            block = self.document.blocks.new(name)
            for shape in SHAPES[kind]:
                block.add_circle((0, 0), shape) if isinstance(shape, float) else block.add_lwpolyline(shape, close=True)
        angle = math.degrees(math.atan2(along[1][1] - along[0][1], along[1][0] - along[0][0]))
        self.space.add_blockref(
            name, self.world(at), {"xscale": self.h, "yscale": self.h, "rotation": angle, "layer": "SIMB"}
        )

    def view(self, left, bottom):
        """Starts a view whose own coordinates reach no further left and down than this."""
        self.origin, self.points = (self.right + 22 - left, 24 - bottom), []

    def title(self, words, subline):
        """Ends the view."""
        xs, ys = zip(*self.points, strict=True)
        x, y = (min(xs) + max(xs)) / 2 - 0.6 * len(words), max(ys) + 10 if self.titles_above else min(ys) - 7
        self.text(words, (x, y), "left", 1.6)
        self.line((x, y - 1.4), (x + 1.3 * len(words), y - 1.4), layer=self.text_layer)
        self.text(subline, (x, y - 2.8), "left", 0.9)
        self.right = self.origin[0] + max(point[0] for point in self.points)
        self.top = max(self.top, self.origin[1] + max(ys) + 24)

    def detail(self):
        """A meter cabinet, with pipe, symbols and words that the network has too."""
        self.view(0, -4)
        self.box(0, 0, 30, 24, "DETALHE")
        self.line((5, -4), (5, 18), (25, 18), (25, -4))
        self.symbol("valve", (5, 8), ((0, 0), (0, 1)))
        self.symbol("regulator", (11, 18))
        self.symbol("meter", (19, 18))
        self.text("ENTRADA 4 bar", (5, -6))
        self.text("0,60", (15, 25.5))
        self.title("DETALHE DO ABRIGO", "ESC. 1:10")

    def _table(self, title, rows, top):
        widths = [0.85 * max(map(len, column)) + 4 for column in zip(*rows, strict=True)]
        edges = [sum(widths[:index]) for index in range(len(widths) + 1)]
        self.text(title, (0, top), "left", 1.3)
        for index, row in enumerate(rows):
            for words, left, width in zip(row, edges, widths, strict=False):
                y = top - 3.5 - 2.6 * index
                self.text(words, (left + width / 2, y)) if self.is_ruled else self.text(words, (left, y), "left")
        heights = [top - 2.2 - 2.6 * index for index in range(len(rows) + 1)]
        for y in heights if self.is_ruled else ():
            self.line((0, y), (edges[-1], y), layer="TABELA")
        for x in edges if self.is_ruled else ():
            self.line((x, heights[0]), (x, heights[-1]), layer="TABELA")
        return heights[-1] - 7

    def _legend(self, top):
        self.text("LEGENDA", (0, top), "left", 1.3)
        self.line((0, top - 4), (7, top - 4))
        self.text("Tubulação de gás", (10, top - 4), "left")
        for row, (kind, words) in enumerate(LEGEND.items(), start=2):
            self.symbol(kind, (3.5, top - 4 * row))
            self.text(words, (10, top - 4 * row), "left")
        return top - 4 * len(LEGEND) - 13

    def _title_block(self, work):
        self.box(-5, 0, MARGIN_WIDTH - 5, 18)
        self.line((-5, 9), (MARGIN_WIDTH - 5, 9), layer="FOLHA")
        self.text("OBRA:", (-4, 16.5), "left", 0.7)
        self.text(work, (-2, 12.5), "left", 1.3)
        for column, (caption, value) in enumerate((("ESCALA:", "INDICADA"), ("DATA:", "03/2025"), ("FOLHA:", "01/01"))):
            x = -5 + column * MARGIN_WIDTH / 3
            self.line((x, 0), (x, 9), layer="FOLHA")
            self.text(caption, (x + 1, 7.5), "left", 0.7)
            self.text(value, (x + 3, 3.5), "left")

    def finish(self, work="Desenho gerado"):
        needed = 75 + 2 * len(self.notes) + sum(12 + 2.6 * len(rows) for _, rows in self.tables)
        self.origin, self.top = (self.right + 25, 0.0), max(self.top, needed)
        top = self._legend(self.top - 6)
        for title, rows in self.tables:
            top = self._table(title, rows, top)
        self.text("NOTAS", (0, top), "left", 1.3)
        for row, words in enumerate([*self.notes, "Ensaio de estanqueidade a 6 bar."], start=1):
            self.text(f"{row}. {words}", (0, top - 1 - 2 * row), "left")
        self._title_block(work)
        self.box(-self.origin[0], 0, MARGIN_WIDTH - 5, self.top)
        return self.document

    def leftover(self):
        """An old option beside the frame."""
        self.origin = (-70.0, 20.0)
        self.line((0, 0), (26, 15), (26, 35))
        self.beside("9,00", (0, 0), (26, 15))
        self.caption((26, 35), "Caldeira", "99 kW")
        self.caption((0, 0), "Medidor", "75 mbar", side=-1)
