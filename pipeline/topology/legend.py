"""The drawing's own legend, which says what its symbols mean and is no part of the network."""

import math

from pipeline.topology.geometry import as_lines, as_points, near, pairs
from pipeline.topology.labels import Label, boxes
from pipeline.topology.segments import Segment, lines_of
from pipeline.topology.symbols import Symbol, hulls
from pipeline.topology.words import kind_named, pattern

_ROW_REACH_H = 16.0


def _signature(symbol: Symbol) -> tuple[object, ...]:
    return symbol.shapes, symbol.letter if symbol.letter.isalpha() else ""


def _rows(symbols: list[Symbol], labels: list[Label], h: float) -> list[tuple[Symbol, Label]]:
    """Symbols with the words to their right."""
    wordy = [label for label in labels if label.says.words and not label.says.tag and not label.says.loads]
    wordy = [label for label in wordy if abs(label.text.rotation_deg) < 1 and not label.text.tag]
    rays = as_lines([(s.center, (s.center[0] + s.radius + _ROW_REACH_H * h, s.center[1])) for s in symbols])
    rows = []
    for index, found in near(rays, boxes(wordy), 0.5 * h).items():
        right = [wordy[i] for _, i in found if wordy[i].text.center[0] > symbols[index].center[0]]
        if right:
            rows.append((symbols[index], min(right, key=lambda label: label.text.center[0] - label.text.width / 2)))
    return rows


def _samples(symbols: list[Symbol], segments: list[Segment], h: float) -> dict[Symbol, list[Segment]]:
    """Symbols that stand alone or on a short stub of pipe, with their stubs."""
    lines, shapes = lines_of(segments), hulls(symbols)
    touching = near(shapes, lines, 0.3 * h)
    samples = {}
    for index, symbol in enumerate(symbols):
        stubs = [segments[i] for _, i in touching.get(index, ())]
        if all(math.dist(end, symbol.center) < symbol.radius + 8 * h for stub in stubs for end in (stub.a, stub.b)):
            samples[symbol] = stubs
    tips = [(symbol, end) for symbol, stubs in samples.items() for stub in stubs for end in (stub.a, stub.b)]
    dots = as_points([end for _, end in tips])
    onward = near(dots, lines, 0.3 * h)
    joined = {
        tips[i][0] for i, found in onward.items() if any(segments[j] not in samples[tips[i][0]] for _, j in found)
    }
    joined |= {tips[i][0] for i, j, _ in pairs(dots, shapes, 0.3 * h) if symbols[j] is not tips[i][0]}
    return {symbol: stubs for symbol, stubs in samples.items() if symbol not in joined}


def apply_legend(
    symbols: list[Symbol], segments: list[Segment], labels: list[Label], h: float
) -> tuple[list[Symbol], list[Segment]]:
    """Give the legend's meanings to the symbols. Returns the drawing without the legend's own samples."""
    samples = _samples(symbols, segments, h)
    headings = [label.text.center for label in labels if pattern("legend").fullmatch(label.says.folded.strip(" :"))]
    by_block: dict[str, set[tuple[str, str]]] = {}
    by_shape: dict[tuple[object, ...], set[tuple[str, str]]] = {}
    members, strokes = set(), dict[tuple[object, ...], set[int]]()
    for symbol, label in _rows(list(samples), labels, h):
        x, y = symbol.center
        listed = any(abs(x - left) < 25 * h and 0 < top - y < 150 * h for left, top in headings)
        meaning = kind_named(label.says.folded)
        if listed or (symbol.block and meaning[0] not in ("", "consumer", "supply")):
            members.add(symbol)
            label.used.add("legend")
            if not meaning[0] and symbol.block and symbol.basis == "shape" and symbol.letter:
                meaning = ("", "unknown")  # the legend gives the letter another meaning than ours
            if any(meaning):
                by_shape.setdefault(_signature(symbol), set()).add(meaning)
                strokes.setdefault(_signature(symbol), set()).update([len(symbol.points)] if symbol.block else [])
                by_block.setdefault(symbol.block, set()).add(meaning)
    for symbol in symbols:
        meanings = by_block.get(symbol.block) if symbol.block else None
        # A plain outline alone does not make a symbol the legend's block: that may have more strokes in it.
        sampled = strokes.get(_signature(symbol))
        unlike = symbol.is_plain and sampled and len(symbol.points) not in sampled
        if meanings is None and symbol.shapes and symbol.basis != "name" and not unlike:
            meanings = by_shape.get(_signature(symbol))
        if meanings and symbol.basis != "project":
            kinds = {kind for kind, _ in meanings}
            if len(kinds) > 1:  # two rows look alike to us: the symbol has two readings
                symbol.kind, symbol.variant, symbol.basis = "", "", "doubt"
            else:
                variant = next(iter(meanings))[1] if len(meanings) == 1 else ""
                kept = symbol.variant if symbol.kind in kinds else ""
                symbol.kind, symbol.variant, symbol.basis = kinds.pop(), variant or kept, "legend"
    stubs = {stub for member in members for stub in samples[member]}
    return [s for s in symbols if s not in members], [s for s in segments if s not in stubs]
