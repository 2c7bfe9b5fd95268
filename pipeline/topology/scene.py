"""One sheet sorted into labels, captions, symbols, dimensions and the line work that may be pipe."""

from dataclasses import dataclass

from pipeline.drawing.primitives import Sheet
from pipeline.model.findings import Finding
from pipeline.model.network import Notes
from pipeline.model.settings import ReadingHints
from pipeline.topology.bends import Bend
from pipeline.topology.callouts import Span, attach_leaders, exploded_dimensions, exploded_leaders, whole_dimensions
from pipeline.topology.captions import Caption, find_captions, outlines
from pipeline.topology.geometry import near
from pipeline.topology.labels import Label, boxes, read_labels, restate_absolute, text_height
from pipeline.topology.legend import apply_legend
from pipeline.topology.notes import DraftingNotes, read_drafting_notes, read_notes
from pipeline.topology.segments import Segment
from pipeline.topology.symbols import COMPONENT_KINDS, Symbol, find_symbols, hulls, matches
from pipeline.topology.words import UNSURE, is_foreign, kind_named, kind_shaped


@dataclass
class Scene:
    sheet: Sheet
    hints: ReadingHints
    h: float
    """The height of the drawing's own text: the measure of every tolerance."""
    mark: str | None
    """The decimal mark."""
    labels: list[Label]
    captions: list[Caption]
    symbols: list[Symbol]
    segments: list[Segment]
    bends: list[Bend]
    spans: list[Span]
    drafting: DraftingNotes
    notes: Notes
    findings: list[Finding]


def sheet_labels(sheet: Sheet, hints: ReadingHints) -> list[Label]:
    ignored = {layer for layer in {text.style.layer for text in sheet.texts} if matches(layer, hints.ignore_layers)}
    return read_labels([text for text in sheet.texts if text.style.layer not in ignored])


def _letters_name_nodes(symbols: list[Symbol]) -> None:
    """Among circled A, B, C, the C is a node and not a meter."""
    circled = [symbol for symbol in symbols if symbol.shapes == {"circle"} and symbol.letter[:1].isalpha()]
    if len({symbol.letter for symbol in circled if not symbol.kind}) > 1:
        for symbol in circled:
            if symbol.basis == "shape" and len(symbol.letter) == 1:
                symbol.kind = symbol.basis = ""


def _name_by_words(symbols: list[Symbol], captions: list[Caption], labels: list[Label], h: float) -> None:
    """`Regulador` or `3"x2"` beside a symbol that nothing better explains."""
    wordy = [c for c in captions if not c.loads and not c.names_supply and kind_named(c.folded)[0] in COMPONENT_KINDS]
    pairs_of_sizes = [label for label in labels if len(label.says.sizes) == 2]
    unlettered = [symbol for symbol in symbols if symbol.kind or not symbol.letter]
    shapes = hulls(unlettered) if wordy or pairs_of_sizes else []
    for index, found in near(outlines(wordy), shapes, 2.5 * h).items():
        kind, variant = kind_named(wordy[index].folded)
        alike = [unlettered[i] for _, i in found if unlettered[i].kind == kind]
        symbol = alike[0] if alike else unlettered[found[0][1]]
        if alike:
            symbol.variant = symbol.variant or variant
        elif symbol.basis in ("", "shape", "doubt") and (symbol.kind != "valve" or kind == "regulator"):
            symbol.kind, symbol.variant, symbol.basis = kind, variant, "words"
        else:
            continue
        wordy[index].use("symbol")
    for found in near(boxes(pairs_of_sizes), shapes, 2.5 * h).values():
        around = [unlettered[i] for _, i in found]
        triangles = [symbol for symbol in around if (symbol.kind, symbol.basis) == ("arrow", "shape")]
        if triangles and not any(symbol.kind == "reducer" for symbol in around):
            triangles[0].kind, triangles[0].basis = "reducer", "words"


def _settle_two_faced(symbols: list[Symbol], labels: list[Label], h: float) -> None:
    """Such a name is a regulator's, unless the shape is a fitting's and no pressure is written beside it."""
    unsure = [symbol for symbol in symbols if symbol.variant == UNSURE]
    pressured = near(hulls(unsure), boxes([label for label in labels if unsure and label.says.pressures]), 6 * h)
    for index, symbol in enumerate(unsure):
        shaped, symbol.variant = kind_shaped(symbol.shapes, symbol.letter)[0], ""
        if index not in pressured and symbol.basis != "project" and shaped in ("valve", "reducer", "arrow"):
            symbol.kind = "valve" if shaped == "valve" else "reducer"


def prepare(sheet: Sheet, labels: list[Label], other_labels: list[Label], hints: ReadingHints) -> Scene:
    """`other_labels` are those of the other sheets, where the title block and the notes may stand."""
    h = text_height(labels)
    restate_absolute(labels + other_labels)
    drafting = read_drafting_notes(labels + other_labels)
    mark = hints.decimal_mark or drafting.decimal_mark
    notes, findings = read_notes(labels + other_labels, mark)
    symbols, segments, bends = find_symbols(sheet, labels, h, hints)
    symbols = [
        s
        for s in symbols
        if not is_foreign(s.style.layer)
        or s.basis in ("project", "words")
        or (s.basis == "name" and s.kind in COMPONENT_KINDS)
    ]
    _letters_name_nodes(symbols)
    symbols, segments = apply_legend(symbols, segments, labels, h)
    findings += attach_leaders(sheet, labels, h)
    spans, taken = exploded_dimensions(segments, symbols, labels, h)
    segments = [segment for segment in segments if segment not in taken]
    taken = exploded_leaders(segments, symbols, labels, h)
    segments = [segment for segment in segments if segment not in taken]
    captions = find_captions(labels, symbols, h)
    _name_by_words(symbols, captions, labels, h)
    _settle_two_faced(symbols, labels, h)
    spans += whole_dimensions(sheet)
    return Scene(sheet, hints, h, mark, labels, captions, symbols, segments, bends, spans, drafting, notes, findings)
