"""The lines of text on a sheet, each with what it says."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import count, groupby
from statistics import median

from pipeline.drawing.primitives import Text
from pipeline.model.findings import Point, Source
from pipeline.model.quantities import fold
from pipeline.topology import reach
from pipeline.topology.geometry import Rect, Shapes, as_quads
from pipeline.topology.text.meaning import Meaning, interpret
from pipeline.topology.text.storeys import find_storeys
from pipeline.topology.text.words import is_foreign, pattern, says

# The units that an attribute's tag may name for a bare value: POTENCIA_KW.
_TAG_UNITS = {"kw": "kW", "kcal": "kcal/h", "kcalh": "kcal/h", "m3h": "m3/h", "kgh": "kg/h", "btu": "BTU/h",
              "mbar": "mbar", "bar": "bar", "kpa": "kPa"}  # fmt: skip


class Enclosure(Enum):
    CIRCLE = auto()
    BOX = auto()


@dataclass(frozen=True, eq=False, slots=True)
class Label:
    number: int
    """Its entry in the ledger."""
    text: Text
    says: Meaning
    pointer: Point | None = None
    """The tip of its leader."""
    enclosure: Enclosure | None = None
    """For a tag that is drawn inside one."""

    @property
    def foreign(self) -> bool:
        return is_foreign(self.text.style.layer)

    @property
    def source(self) -> Source:
        return self.text.source

    @property
    def anchor(self) -> Point:
        return self.pointer or self.text.center

    @property
    def is_level(self) -> bool:
        return abs(self.text.rotation_deg) < 1

    @property
    def rect(self) -> Rect:
        return Rect.around(self.text.corners())


def _one_for_each_arrow(texts: list[Text]) -> list[Text]:
    """A leader with several arrows says the same of each place. The copies are paragraphs of their own."""
    copies = []
    paragraphs = count(1 + max((text.paragraph for text in texts), default=0))
    for _, group in groupby((text for text in texts if text.more_pointers), key=lambda text: text.paragraph):
        lines = list(group)
        for tip in lines[0].more_pointers:
            paragraph = next(paragraphs)
            copies += [replace(line, pointer=tip, paragraph=paragraph) for line in lines]
    return texts + copies


def _unwrapped(texts: list[Text]) -> list[Text]:
    """A line that CAD wraps is one statement: its first part takes all the words, and the others keep their room."""
    found: list[Text] = []
    head = -1
    for text in texts:
        if text.wrapped and head >= 0 and found[head].paragraph == text.paragraph:
            found[head] = replace(found[head], text=f"{found[head].text} {text.text}")
            found.append(replace(text, text=""))
        else:
            head = len(found)
            found.append(text)
    return found


def _meaning(text: Text) -> Meaning:
    meaning = interpret(text.text)
    parts = re.split(r"[^a-z0-9]+", fold(text.tag)) if text.tag and meaning.bare else []
    if units := [_TAG_UNITS[part] for part in parts if part in _TAG_UNITS]:
        return interpret(f"{meaning.bare} {units[0]}")
    return interpret(f"h={meaning.bare}") if {"h", "alt", "altura"}.intersection(parts) else meaning


def _completes_a_rise(last: Label, text: Text, meaning: Meaning) -> bool:
    """`sobe` over `3,00 m`, and `desce` over `ao piso`."""
    goes_to_a_storey = says("up", last.says.folded) != says("down", last.says.folded) and find_storeys(last.says.folded)
    if not (last.says.rise or goes_to_a_storey) or last.says.quantity:
        return False
    in_paragraph = text.paragraph >= 0 and last.text.paragraph == text.paragraph
    is_under = 0 < last.text.center[1] - text.center[1] <= reach.STACK * text.height
    is_under = is_under and abs(last.text.center[0] - text.center[0]) <= max(last.text.width, text.width) / 2
    says_where = pattern("towards").match(meaning.folded) and len(last.says.folded.split()) == 1
    says_how_high = meaning.level and not meaning.words and last.says.rise > 0 and says("overhead", last.says.folded)
    return (in_paragraph and meaning.measures) or bool((says_where or says_how_high) and (in_paragraph or is_under))


def read_labels(texts: list[Text]) -> list[Label]:
    labels, seen = list[Label](), set()
    for text in _one_for_each_arrow(_unwrapped(texts)):
        place = (round(text.center[0] / text.height, 1), round(text.center[1] / text.height, 1), text.z)
        key = (text.text, place, text.pointer)
        if text.role == "decor" or text.struck or key in seen:  # the same text twice in one place says it once
            continue
        seen.add(key)
        meaning = _meaning(text)
        if labels and _completes_a_rise(labels[-1], text, meaning):
            labels[-1] = replace(labels[-1], says=interpret(f"{labels[-1].text.text} {text.text}"))
        else:
            labels.append(Label(len(labels), text, meaning, text.pointer))
    return labels


def _overlap(one: Rect, other: Rect) -> bool:
    return one.left < other.right and other.left < one.right and one.bottom < other.top and other.bottom < one.top


def notes_absolute(labels: Sequence[Label]) -> bool:
    """The note may run over from the line above."""
    for label in (k for k in labels if "abs" in k.says.folded or "(a)" in k.says.folded or "bara" in k.says.folded):
        room = label.rect.grown(reach.STACK * label.text.height)
        above = [
            k for k in labels if k is not label and k.rect.bottom > label.text.center[1] and _overlap(room, k.rect)
        ]
        for lines in ([label], [*above, label]):
            if not any(k.says.pressures for k in lines) and says("absolute", fold(joined(lines))):
                return True
    return False


def as_absolute(label: Label) -> Label:
    """Under a note that pressures are absolute, so is each one that does not call itself gauge."""
    if not label.says.pressures or says("gauge_pressure", label.says.folded):
        return label
    pressures = tuple(pressure.as_absolute() for pressure in label.says.pressures)
    return replace(label, says=replace(label.says, pressures=pressures))


def text_height(labels: Sequence[Label]) -> float:
    """The height of the text that describes the gas installation, whatever else is written beside it."""
    visible = [label for label in labels if label.text.role == "text"] or labels
    telling = [label for label in visible if label.says.figures or label.says.length]
    sized = [label for label in visible if label.says.sizes or label.says.bare]
    return median(label.text.height for label in telling or sized or visible)


def boxes(labels: Sequence[Label]) -> Shapes:
    return as_quads([label.text.corners() for label in labels])


def rect_around(labels: Iterable[Label]) -> Rect:
    return Rect.around(corner for label in labels for corner in label.text.corners())


def in_rows(labels: Iterable[Label], tolerance: float = 0.5) -> list[list[Label]]:
    """From the top, each from the left. `tolerance` is in the labels' own heights."""
    rows: list[list[Label]] = []
    for label in sorted(labels, key=lambda label: -label.text.center[1]):
        if rows and rows[-1][0].text.center[1] - label.text.center[1] <= tolerance * label.text.height:
            rows[-1].append(label)
        else:
            rows.append([label])
    return [sorted(row, key=lambda label: label.text.center[0]) for row in rows]


def joined(labels: Iterable[Label]) -> str:
    return " ".join(label.text.text for row in in_rows(labels) for label in row if label.text.text)
