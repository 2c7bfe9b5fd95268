"""MTEXT: ezdxf parses it and lays it out, with the widths of our font."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from ezdxf.colors import rgb2int
from ezdxf.enums import MTextParagraphAlignment as Alignment
from ezdxf.fonts.font_face import FontFace
from ezdxf.lldxf import const
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.math import X_AXIS, Matrix44, Vec3
from ezdxf.render import abstract_mtext_renderer as cad
from ezdxf.tools import text_layout as layout
from ezdxf.tools.text import MTextContext, MTextParser, ParagraphProperties, TokenType

from pipeline.documents.marks import Affine, Area, Lettering, box_of
from pipeline.documents.plot.looks import PAPER, Look, indexed, ink, paint, text_ink
from pipeline.documents.plot.texts import Face, narrowing, shown, slant
from pipeline.documents.sketch import LINE_PITCH, Path, Pen
from pipeline.documents.typeface import advance, is_ideograph
from pipeline.drawing.primitives import Box, bounds

Flat = Lettering | Path | Area
_SLACK = 1.05
"""Our font is not the drawing's: a line may run over its box by this much before it wraps."""
_STACK_SCALE = 0.7
_HARMLESS = re.compile(r"^\\A[012];")
_CODES = re.compile(r"[\\{}^\t\n]")
_MOST_TAB_STOPS = 50
_ALIGNMENTS = (Alignment.LEFT, Alignment.CENTER, Alignment.RIGHT)
_BREAKS = (TokenType.NEW_PARAGRAPH, TokenType.NEW_COLUMN)


def placing(mtext: Any) -> Matrix44:
    normal, along = Vec3(mtext.dxf.extrusion).normalize(), (mtext.get_text_direction() or X_AXIS).normalize()
    return Matrix44.ucs(along, normal.cross(along), normal, mtext.dxf.insert)


@dataclass
class _Cell(layout.ContentRenderer):
    """Called by the layout, to put a word or a rule at its place."""

    marks: list[Flat]
    pen: Pen
    text: str = ""
    frame: Affine = Affine()
    bold: bool = False

    def render(self, left: float, bottom: float, right: float, top: float, m: Any = None) -> None:
        if not self.text:
            return
        last, frame = self.marks[-1] if self.marks else None, self.frame._replace(x=left, y=bottom)
        if isinstance(last, Lettering) and (last.pen, last.bold) == (self.pen, self.bold):
            gap = (left - last.frame.x) / frame.xx - advance(last.text, self.bold)
            spaces = gap / advance(" ", self.bold)
            if last.frame._replace(x=left) == frame and round(spaces, 2) in (0, 1):  # one line, to be searched as one
                last.text += " " * round(spaces) + self.text
                return
        self.marks.append(Lettering(self.text, frame, self.pen, self.bold))

    def line(self, x1: float, y1: float, x2: float, y2: float, m: Any = None) -> None:
        self.marks.append(Path([(x1, y1), (x2, y2)], ink(self.pen.color, 0.18)))


class _Typesetter:
    def __init__(self, mtext: Any, face: Face, look: Look, inherited: dict[int, int]) -> None:
        self.mtext, self.face, self.look, self.inherited = mtext, face, look, inherited
        self.marks: list[Flat] = []
        self.start = start = MTextContext()
        start.paragraph = ParagraphProperties(align=_ALIGNMENTS[(_attachment(mtext) - 1) % 3])
        start.font_face = FontFace(family="")
        start.cap_height, start.width_factor, start.oblique = mtext.dxf.char_height, face.width_factor, face.oblique_deg
        start.aci = mtext.dxf.color if 0 <= mtext.dxf.color <= const.BYLAYER else const.BYLAYER

    def _pen(self, state: MTextContext) -> Pen:
        if state.rgb is not None:
            return text_ink(rgb2int(state.rgb))
        if state.aci == self.start.aci:
            return text_ink(self.look.color)
        return text_ink(self.inherited.get(state.aci, indexed(state.aci)))

    def _cell(self, text: str, state: MTextContext, scale: float = 1.0) -> tuple[_Cell, float]:
        """With its width."""
        font, face, height = state.font_face, self.face, (state.cap_height or self.start.cap_height) * scale
        if font.family:
            face = Face(narrowing(font.family), font.is_bold, font.is_italic)
        across = height * (state.width_factor or 1.0) * face.narrowing
        frame = Affine(across, 0.0, height * slant(state.oblique, face.italic), height)
        return _Cell(self.marks, self._pen(state), text, frame, face.bold), advance(text, face.bold) * across

    def _word(self, text: str, state: MTextContext, scale: float = 1.0) -> layout.Text:
        cell, across = self._cell(shown(text), state, scale)
        return layout.Text(across, cell.frame.yy, layout.CellAlignment(state.align), cad.get_stroke(state), cell)

    def _stack(self, above: str, below: str, kind: str, state: MTextContext) -> layout.ContentCell:
        if not kind:
            return self._word(above, state)
        scale = _STACK_SCALE if state.cap_height >= self.start.cap_height else 1.0  # unless a code has done so
        top, bottom = self._word(above, state, scale), self._word(below, state, scale)
        stacking = cad.STACKING.get(kind, layout.Stacking.LINE)
        rule = _Cell(self.marks, self._pen(state))
        return layout.Fraction(top, bottom, stacking, layout.CellAlignment(state.align), rule)

    def _cells(self, token: Any, joined: bool) -> Iterator[layout.Cell]:
        glue = {
            TokenType.SPACE: layout.Space,
            TokenType.NBSP: layout.NonBreakingSpace,
            TokenType.TABULATOR: layout.Tabulator,
        }
        if token.type in glue:
            yield glue[token.type](self._cell(" ", token.ctx)[1])
        elif token.type == TokenType.STACK:
            above, below, kind = token.data
            yield from [cad.super_glue()] * joined
            yield self._stack(above, below, kind, token.ctx)
        elif token.type == TokenType.WORD:
            for number, part in enumerate(_breakable(token.data)):
                yield from [layout.Space(0)] if number else [cad.super_glue()] * joined
                yield self._word(part, token.ctx)

    def _paragraphs(self, content: str) -> Iterator[tuple[list[layout.Cell], MTextContext, bool]]:
        """The cells of each, its format, and whether it ends a column."""
        cells: list[layout.Cell] = []
        state = self.start
        for token in MTextParser(content, self.start):
            if token.type in _BREAKS:
                yield cells, state if cells else token.ctx, token.type == TokenType.NEW_COLUMN
                cells = []
            else:
                cells += self._cells(token, bool(cells) and isinstance(cells[-1], layout.ContentCell))
                state = token.ctx
        if cells:
            yield cells, state, False

    def set(self, content: str, width: float, heights: list[float | None], gutter: float) -> list[Flat]:
        """A `width` of zero is that of the longest line."""
        height, paragraphs = self.start.cap_height, list(self._paragraphs(content))
        longest = max((_natural(cells, state, height) for cells, state, _ in paragraphs), default=0.0)
        room = width or longest
        room = max(room, longest * 1.001) if longest <= room * _SLACK else room
        page = layout.Layout(width=room)
        for column_height in heights:
            page.append_column(width=room, height=column_height, gutter=gutter)
        stops = cad.make_default_tab_stops(height, min(room, 4 * height * _MOST_TAB_STOPS))
        for cells, state, ends_column in paragraphs:
            spacing = self.mtext.dxf.line_spacing_factor
            page.append_paragraphs([cad.new_paragraph(cells, state, height, spacing, room, stops)])
            if ends_column and len(heights) > 1:
                page.next_column()
        page.place(align=layout.LayoutAlignment(_attachment(self.mtext)))
        page.render()
        return self.marks


def _natural(cells: list[layout.Cell], state: MTextContext, height: float) -> float:
    """The width that a paragraph needs to stay on one line."""
    form = state.paragraph
    stops = [float(str(stop).lstrip("cr")) for stop in form.tab_stops]
    tabs = sum(isinstance(cell, layout.Tabulator) for cell in cells)
    indents = form.left + form.indent + form.right + (4 * tabs + max(stops, default=0.0) if tabs else 0.0)
    return sum(cell.total_width for cell in cells) + max(0.0, indents) * height


def _breakable(word: str) -> Iterator[str]:
    """A line may break after any ideograph."""
    for wide, characters in groupby(word, is_ideograph) if not word.isascii() else [(False, iter(word))]:
        yield from characters if wide else ["".join(characters)]


def _attachment(mtext: Any) -> int:
    return int(mtext.dxf.get("attachment_point", 1) - 1) % 9 + 1


def _plain(mtext: Any, lines: list[str], face: Face, look: Look) -> list[Flat]:
    height = mtext.dxf.char_height
    row, column = divmod(_attachment(mtext) - 1, 3)
    pitch, across = height * LINE_PITCH * mtext.dxf.line_spacing_factor, height * face.width_factor * face.narrowing
    first = (height + pitch * (len(lines) - 1)) * row / 2 - height
    lean, marks = height * slant(face.oblique_deg, face.italic), list[Flat]()
    for number, line in enumerate(lines):
        if line.strip():
            left = -advance(line, face.bold) * across * column / 2
            frame = Affine(across, 0.0, lean, height, left, first - number * pitch)
            marks.append(Lettering(line, frame, text_ink(look.color), face.bold))
    return marks


def _text_marks(mtext: Any, face: Face, look: Look, inherited: dict[int, int]) -> list[Flat]:
    content, width = mtext.text, max(0.0, mtext.dxf.get("width", 0.0))
    heights: list[float | None] = [None]
    gutter, columns = 0.0, mtext.columns
    if columns:
        width, gutter = columns.width, columns.gutter_width
        if not columns.linked_columns:
            heights = cad.column_heights(columns) or [None]
            heights += [None] * (min(columns.count, content.count("\\N") + 1) - len(heights))
    if "\\" in content:
        content = decode_mif_to_unicode(decode_dxf_unicode(content))
    lines = _HARMLESS.sub("", content).split("\\P")
    if len(heights) == 1 and not any(map(_CODES.search, lines)):
        lines = [shown(line) for line in lines]
        longest = max(advance(line, face.bold) for line in lines) * face.width_factor * face.narrowing
        if not width or longest * mtext.dxf.char_height <= width * _SLACK:
            return _plain(mtext, lines, face, look)
    try:
        return _Typesetter(mtext, face, look, inherited).set(content, width, heights, gutter)
    except (layout.LayoutError, ArithmeticError, ValueError):
        return _plain(mtext, [shown(line) for line in mtext.plain_text(split=True)], face, look)


def _mask(mtext: Any, marks: list[Flat], look: Look) -> list[Flat]:
    """The background and the frame, as wide as the text's box."""
    dxf = mtext.dxf
    boxes: list[Box] = [box_of(mark) for mark in marks]
    left, bottom, right, top = bounds([corner for box in boxes for corner in (box[:2], box[2:])])
    start = -dxf.get("width", 0.0) * ((_attachment(mtext) - 1) % 3) / 2
    left, right = min(left, start), max(right, start + dxf.get("width", 0.0))
    margin = dxf.char_height * (dxf.get("box_fill_scale", 1.5) - 1)
    left, right, top = left - margin, right + margin, top + margin
    bottom -= max(0.0, margin - 0.3 * dxf.char_height)  # the box of a line has room for its descenders
    loop = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
    behind: list[Flat] = []
    if dxf.bg_fill & const.MTEXT_BG_WINDOW_COLOR:
        behind.append(Area([loop], PAPER))
    elif dxf.bg_fill & const.MTEXT_BG_COLOR:
        color = dxf.get("bg_fill_true_color", indexed(dxf.get("bg_fill_color", 7)))
        behind.append(Area([loop], PAPER if color in (indexed(7), look.color) else paint(color & 0xFFFFFF)))
    return [*behind, Path(loop, look.pen)] if dxf.bg_fill & const.MTEXT_TEXT_FRAME else behind


def paragraph_marks(mtext: Any, face: Face, look: Look, inherited: dict[int, int]) -> list[Flat]:
    """In the coordinates of `placing`. `inherited` has the colours that BYLAYER and BYBLOCK stand for."""
    if not 0 < mtext.dxf.char_height < math.inf:
        return []
    marks = _text_marks(mtext, face.for_text(mtext.text), look, inherited)
    return _mask(mtext, marks, look) + marks if marks and mtext.dxf.get("bg_fill") else marks
