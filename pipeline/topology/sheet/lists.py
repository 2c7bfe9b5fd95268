"""The notes and the legend: lines of text in a column under their heading."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from pipeline.drawing.primitives import Stroke
from pipeline.topology import reach
from pipeline.topology.geometry import Rect
from pipeline.topology.sheet.labels import Label, in_rows, joined, rect_around
from pipeline.topology.sheet.rulings import Rulings
from pipeline.topology.text.notes import Sentence, split_sentences
from pipeline.topology.text.words import pattern

# In heights of the list's own text.
_LINE_GAP = 3.6
_LEGEND_GAP = 6.5
_INDENT = 5.0
_MOST_SENTENCES = 40
_ITEM = re.compile(r"\s*(?:\(?\d{1,2} ?(?:[.)]-?|-|º\))(?!\d)|[a-z]\)|[-•*–·] |(?i:nota ?\d*|obs\.?) ?:)\s*")


@dataclass(frozen=True)
class TextList:
    title: str
    labels: tuple[Label, ...]
    rect: Rect


def _is_heading(label: Label, key: str) -> bool:
    words = label.says.folded.strip(" :.-")
    return pattern(key).fullmatch(words) is not None or (
        key == "legend" and len(words) < 30 and re.match(r"(legenda|leyenda|simbologia) ", words) is not None
    )


def _column(first: Label, labels: list[Label], gap_h: float, indent_h: float) -> list[Label]:
    """`first`, and the lines that follow it down the page."""
    h, left = first.text.height, first.rect.left
    below = [k for k in labels if k.text.center[1] < first.text.center[1] - h / 2]
    lines = [first]
    for row in in_rows(label for label in below if abs(label.rect.left - left) <= _slack(label, indent_h)):
        if lines[-1].text.center[1] - row[0].text.center[1] > gap_h * h:
            break
        if row[0].text.height > 1.2 * h or _is_heading(row[0], "notes") or _is_heading(row[0], "legend"):
            break
        lines += row
    return lines


def _slack(label: Label, indent_h: float) -> float:
    """The width of centred text is an estimate, and so is its left edge."""
    return indent_h * label.text.height


def _first_under(heading: Label, labels: list[Label], right_h: float) -> Label | None:
    h, rect = heading.text.height, heading.rect
    under = [k for k in labels if 0.5 * h < heading.text.center[1] - k.text.center[1] < 5.5 * h and not k.says.tag]
    under = [k for k in under if k.rect.left < rect.right + right_h * h and k.rect.right > rect.left - 3 * h]
    under = [k for k in under if k.rect.left > rect.left - 25 * h]
    return in_rows(under)[0][0] if under else None


def _boxed(lines: list[Label], rect: Rect, labels: list[Label], rulings: Rulings) -> tuple[tuple[Label, ...], Rect]:
    box = rulings.box_around(rect_around(lines), reach.LEGEND_ROW * lines[-1].text.height)
    if box is None or box.width > rect.width + 60 * lines[-1].text.height:
        return tuple(dict.fromkeys(lines)), rect
    return tuple(dict.fromkeys([*lines, *(k for k in labels if box.holds(k.text.center))])), box


def find_legends(labels: list[Label], rulings: Rulings) -> list[TextList]:
    free = [label for label in labels if label.is_level and label.pointer is None]
    legends = []
    for heading in (label for label in free if _is_heading(label, "legend")):
        if first := _first_under(heading, free, reach.LEGEND_ROW):
            h, lines = first.text.height, _column(first, free, _LEGEND_GAP, 2.0)
            text = rect_around(lines)
            is_outdented = heading.rect.left < text.left - 4 * h
            left = heading.rect.left - 4 * h if is_outdented else text.left - 12 * h
            rect = Rect(left, text.bottom - 2.5 * h, max(text.right, heading.rect.right), heading.rect.top)
            letters = [k for k in labels if rect.holds(k.text.center) and k.text.center[0] < text.left]
            legends.append(TextList(heading.text.text, *_boxed([heading, *letters, *lines], rect, labels, rulings)))
    return legends


def _is_prose(label: Label) -> bool:
    return len(label.says.folded.split()) >= 4


def _numbered_starts(labels: list[Label]) -> Iterator[Label]:
    return (label for label in labels if re.match(r"\(?0?1 ?[-.)]-? ?\D", label.says.folded) and _is_prose(label))


def _is_a_full_sentence(label: Label) -> bool:
    folded = label.says.folded
    is_cut_short = re.search(r"\b(pav|pavto|apto|ap|dto|esq|dir|depto|tip|p\.[ab])\.$", folded) is not None
    return folded.endswith(".") and len(folded.split()) >= 2 and not (is_cut_short or label.says.loads)


def _standing_apart(lines: list[Label], strokes: list[Stroke]) -> bool:
    """No pipe ends or turns by them."""
    room = rect_around(lines).grown(reach.NOTE * lines[0].text.height)
    return not any(room.holds(point) for stroke in strokes for point in stroke.points)


def _top_line(line: Label, labels: list[Label]) -> Label:
    """Of the paragraph that it stands in."""
    h = line.text.height
    aligned = [k for k in labels if k.text.height == h and abs(k.rect.left - line.rect.left) <= h]
    for label in sorted(aligned, key=lambda label: label.text.center[1]):
        line = label if 0 < label.text.center[1] - line.text.center[1] <= reach.STACK * h else line
    return line


def _unheaded(labels: list[Label], rulings: Rulings) -> list[TextList]:
    """Sentences one under another, away from the pictures."""
    blocks: list[TextList] = []
    sentences = [label for label in labels if _is_a_full_sentence(label) and not label.foreign]
    for first in sorted(sentences, key=lambda label: -label.text.center[1])[:_MOST_SENTENCES]:
        if any(first in block.labels for block in blocks):
            continue
        lines = _column(_top_line(first, labels), labels, _LINE_GAP, 1.0)
        is_prose = len(lines) > 1 and lines[-1].text.text.endswith(".")
        is_prose = is_prose and first in lines and not any(label.says.loads for label in lines)
        if is_prose and _standing_apart(lines, rulings.strokes):
            blocks.append(TextList("", tuple(lines), rect_around(lines)))
    return blocks


def find_notes(labels: list[Label], rulings: Rulings) -> list[TextList]:
    free = [label for label in labels if label.is_level and label.pointer is None]
    starts = [(k, _first_under(k, free, _INDENT)) for k in free if _is_heading(k, "notes")]
    blocks: list[TextList] = []
    for heading, first in [*starts, *((None, label) for label in _numbered_starts(free))]:
        if first is None or any(first in block.labels for block in blocks):
            continue
        lines = _column(first, free, _LINE_GAP, _INDENT)
        if heading or sum(bool(_ITEM.match(label.text.text)) for label in lines) > 1:
            lines = [heading, *lines] if heading else lines
            own, rect = _boxed(lines, rect_around(lines).grown(first.text.height), free, rulings)
            blocks.append(TextList(heading.text.text if heading else "", own, rect))
    taken = {label for block in blocks for label in block.labels}
    return blocks + _unheaded([label for label in free if label not in taken], rulings)


def _goes_on(before: str, line: Label, numbered: bool) -> bool:
    text = line.text.text
    return numbered or (not before.endswith((".", ";", ":")) and (text[:1].islower() or before.endswith(",")))


def sentences_of(labels: tuple[Label, ...]) -> list[Sentence]:
    """Lines that carry on the one before are joined first."""
    rows = [row for row in in_rows(labels) if joined(row) and not _is_heading(row[0], "notes")]
    numbered = sum(bool(_ITEM.match(joined(row) + " ")) for row in rows) > 1
    items: list[tuple[str, Label]] = []
    for row in rows:
        text = joined(row)
        if items and not _ITEM.match(text) and _goes_on(items[-1][0], row[0], numbered):
            items[-1] = (f"{items[-1][0]} {text}", items[-1][1])
        else:
            items.append((_ITEM.sub("", text, count=1) if _ITEM.match(text) else text, row[0]))
    return [sentence for text, first in items for sentence in split_sentences(text, first.source)]
