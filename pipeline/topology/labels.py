"""The lines of text on a sheet, each with what it says and what it was taken for."""

import re
from dataclasses import dataclass, field, replace
from itertools import count, groupby
from statistics import median

from pipeline.drawing.primitives import Text
from pipeline.model.findings import Source
from pipeline.model.quantities import fold
from pipeline.topology.geometry import Shapes, as_quads
from pipeline.topology.meaning import Meaning, interpret
from pipeline.topology.words import is_foreign, says

# The units that an attribute's tag may name for a bare value: POTENCIA_KW.
_TAG_UNITS = {"kw": "kW", "kcal": "kcal/h", "kcalh": "kcal/h", "m3h": "m3/h", "kgh": "kg/h", "btu": "BTU/h",
              "mbar": "mbar", "bar": "bar", "kpa": "kPa"}  # fmt: skip


@dataclass(eq=False, slots=True)
class Label:
    text: Text
    says: Meaning
    used: set[str] = field(default_factory=set)
    """What it was taken for."""
    enclosure: str = ""
    """`circle` or `box`, for a tag drawn inside one."""

    @property
    def foreign(self) -> bool:
        return is_foreign(self.text.style.layer)

    @property
    def source(self) -> Source:
        return self.text.source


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


def restate_absolute(labels: list[Label]) -> None:
    """Under a note that pressures are absolute, so is each one that does not call itself gauge."""
    if not any(says("absolute", label.says.folded) and not label.says.pressures for label in labels):
        return
    for label in labels:
        if label.says.pressures and not says("gauge_pressure", label.says.folded):
            label.says = replace(label.says, pressures=tuple(replace(q, absolute=True) for q in label.says.pressures))


def read_labels(texts: list[Text]) -> list[Label]:
    labels, seen = list[Label](), set()
    for text in _one_for_each_arrow(texts):
        place = (round(text.center[0] / text.height, 1), round(text.center[1] / text.height, 1), text.z)
        key = (text.text, place, text.pointer)
        if text.role == "decor" or text.struck or key in seen:  # the same text twice in one place says it once
            continue
        seen.add(key)
        meaning = interpret(text.text)
        if text.tag and meaning.bare:
            units = [_TAG_UNITS[part] for part in re.split(r"[^a-z0-9]+", fold(text.tag)) if part in _TAG_UNITS]
            meaning = interpret(f"{meaning.bare} {units[0]}") if units else meaning
        last = labels[-1] if labels and text.paragraph >= 0 and labels[-1].text.paragraph == text.paragraph else None
        if last and last.says.rise and not last.says.quantity and meaning.measures:  # `sobe` over `3,00 m`
            last.says = interpret(f"{last.text.text} {text.text}")
            continue
        labels.append(Label(text, meaning))
    return labels


def text_height(labels: list[Label]) -> float:
    """The height of the text that describes the gas installation, whatever else is written on the sheet."""
    visible = [label for label in labels if label.text.role == "text"] or labels
    telling = [label for label in visible if label.says.loads or label.says.pressures or label.says.length]
    return median(label.text.height for label in telling or visible)


def boxes(labels: list[Label]) -> Shapes:
    return as_quads([label.text.corners() for label in labels])
