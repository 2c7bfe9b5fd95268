"""The titles of the views on a sheet."""

import math
import re
from dataclasses import dataclass
from statistics import median

from pipeline.model.findings import Source
from pipeline.topology import reach
from pipeline.topology.geometry import Rect
from pipeline.topology.sheet.labels import Label, in_rows, rect_around
from pipeline.topology.sheet.rulings import Rulings
from pipeline.topology.text.kinds import Projection
from pipeline.topology.text.storeys import find_storeys
from pipeline.topology.text.titles import DETAIL_RATIO, Title, find_projections, find_scale, read_title
from pipeline.topology.text.words import pattern, says

_LARGER, _MUCH_LARGER = 1.2, 1.4
_SUBLINE_GAP = 3.0
"""In heights of the title."""
_SCALE_ALONE = re.compile(r"\W*((e|esc|escalas?|scale)\b|1 ?[:/]|s ?/ ?e|se[m] esc|sin esc|n\.?t\.?s|not to scale)")


@dataclass(frozen=True)
class Heading:
    title: Title
    labels: tuple[Label, ...]
    rect: Rect
    source: Source
    within: Rect | None = None
    """For one on a layout: the part of the model that its viewport shows."""


def _sublines(label: Label, labels: list[Label], is_large: bool) -> list[Label]:
    """Smaller or equal lines close under it, or a scale at its side."""
    h, rect = label.text.height, label.rect
    around = Rect(rect.left - 12 * h, rect.bottom - 3 * _SUBLINE_GAP * h, rect.right + 16 * h, rect.top)
    close = [k for k in labels if around.holds(k.text.center) and k is not label and k.text.height <= 1.01 * h]
    lines, bottom = [], label.text.center[1]
    for row in in_rows(close):
        drop = bottom - row[0].text.center[1]
        if drop < 0.7 * h:
            lines += [k for k in row if k.rect.left - rect.right < 8 * h and find_scale(k.says.folded)]
            continue
        own = [k for k in row if k.rect.left < rect.right and k.rect.right > rect.left and not k.says.measures]
        own = [
            k for k in own if not k.says.figures and (is_large or k.text.height < 0.95 * h or find_scale(k.says.folded))
        ]
        if drop > (_SUBLINE_GAP if not lines else 1.8) * h:
            break
        if own:
            lines, bottom = lines + own, own[0].text.center[1]
    return lines


def _is_underlined(label: Label, rulings: Rulings) -> bool:
    rect, h = label.rect, label.text.height
    return any(
        0 <= rect.bottom - rule.at < 1.2 * h and rule.high - rule.low < 1.6 * rect.width + 8 * h
        for rule in rulings.level
        if rule.spans(rect.left + h, rect.center[0])
    )


def _names_a_view(folded: str) -> bool:
    return bool(find_projections(folded) - {Projection.PLAN_OR_ELEVATION}) or any(
        says(key, folded) for key in ("detail", "section", "diagram", "typical", "meter_bank")
    )


def _opens_as_a_title(label: Label) -> bool:
    """`PLANTA 1ª` is the label of a floor line, and `DETALHE A` may be a callout."""
    folded = label.says.folded
    opens = any(pattern(key).match(folded) for key in ("isometric", "plan", "elevation"))
    return opens and not label.says.level and not find_storeys(folded)


def _height_around(label: Label, figures: list[Label], h: float) -> float:
    """Of the figures that stand by it: each view of a sheet has its own text height."""
    reach_of_it = reach.STUB * label.text.height
    heights = [k.text.height for k in figures if math.dist(k.text.center, label.text.center) < reach_of_it]
    return max(h, median(heights)) if heights else h


def _titles_a_detail(label: Label) -> bool:
    """A few words with a large scale, in letters of any size."""
    scale = find_scale(label.says.folded)
    is_large = scale is not None and scale.ratio is not None and scale.ratio <= DETAIL_RATIO
    return is_large and len(label.says.folded.split()) <= 8


def _is_in_a_room(label: Label, rulings: Rulings) -> bool:
    (x, y), most = label.text.center, reach.NEIGHBOURHOOD * label.text.height
    across = [rule.at - x for rule in rulings.upright if rule.spans(y) and abs(rule.at - x) < most]
    along = [rule.at - y for rule in rulings.level if rule.spans(x) and abs(rule.at - y) < most]
    return all(min(walls, default=0) < 0 < max(walls, default=0) for walls in (across, along))


def _is_title(label: Label, sublines: list[Label], rulings: Rulings, h: float) -> bool:
    folded = label.says.folded
    is_larger, has_scale = label.text.height >= _LARGER * h, any(find_scale(k.says.folded) for k in sublines)
    if has_scale and (is_larger or _names_a_view(folded) or label.text.height > 1.05 * sublines[0].text.height):
        return True
    if (find_scale(folded) and (_names_a_view(folded) or is_larger)) or _titles_a_detail(label):
        return True
    is_a_floor_line = label.says.level and not (label.text.height >= _MUCH_LARGER * h and says("plan", folded))
    if is_larger and _names_a_view(folded) and not is_a_floor_line:
        return True
    names_a_part = says("flat_name", folded) or says("upright", folded)
    if label.text.height >= _MUCH_LARGER * h and names_a_part and not _is_in_a_room(label, rulings):
        return True
    return _opens_as_a_title(label) or (is_larger and _is_underlined(label, rulings))


def _titles_a_storey(label: Label, others: list[Label], h: float) -> bool:
    """`PISO 1 (cota +3,00)` in large letters. The labels of floor lines stand one over another instead."""
    if label.text.height < _MUCH_LARGER * h or len(find_storeys(label.says.folded)) != 1:
        return False
    alike = [k for k in others if k is not label and k.text.height == label.text.height and find_storeys(k.says.folded)]
    in_a_row = [k for k in alike if abs(k.text.center[1] - label.text.center[1]) < label.text.height]
    return bool(alike) and len(in_a_row) == len(alike)


def _may_be_a_title(label: Label, h: float) -> bool:
    """Words, or in larger letters a drawing's number such as `ISO-02`."""
    if re.fullmatch(r"[a-z]{2,3}[- ]\d{1,4}", label.says.folded):
        return label.text.height >= _LARGER * h
    return not label.says.tag and re.search("[a-z]{4}", label.says.folded) is not None


def find_headings(labels: list[Label], rulings: Rulings, h: float) -> list[Heading]:
    free = [k for k in labels if k.is_level and k.pointer is None and k.text.role == "text"]
    captions = {label.text.paragraph for label in free if label.says.figures} - {-1}
    wordy = [k for k in free if k.text.paragraph not in captions]
    wordy = [k for k in wordy if not (k.says.figures or k.says.measures or k.says.sizes or k.says.rise)]
    wordy = [k for k in wordy if _may_be_a_title(k, h) and not _SCALE_ALONE.match(k.says.folded)]
    wordy = [
        k
        for k in wordy
        if not says("goes_on", k.says.folded) and not says("idem", k.says.folded[:12]) and len(k.says.folded) < 110
    ]
    wordy = [k for k in wordy if not says("leads_to", k.says.folded) and not pattern("match_line").match(k.says.folded)]
    scales = [label.rect for label in free if find_scale(label.says.folded)]
    figures = [label for label in labels if label.says.quantity and not (label.foreign or label.says.level)]
    headings: list[Heading] = []
    taken: set[Label] = set()
    for label in sorted(wordy, key=lambda label: (-label.text.height, -label.text.center[1])):
        height = label.text.height
        is_likely = height >= _LARGER * h or _names_a_view(label.says.folded) or _titles_a_detail(label)
        is_likely = is_likely or not figures  # a layout has only titles to compare with
        if label in taken or not (is_likely or any(label.rect.gap(scale) < 4 * height for scale in scales)):
            continue
        is_a_large_title = height >= _LARGER * h and _names_a_view(label.says.folded)
        sublines = [line for line in _sublines(label, free, is_a_large_title) if line not in taken]
        around_h = _height_around(label, figures, h)
        if _is_title(label, sublines, rulings, around_h) or _titles_a_storey(
            label, wordy, around_h if figures else 0.0
        ):
            own = (label, *sublines)
            title = read_title(label.text.text, [line.text.text for line in sublines])
            headings.append(Heading(title, own, rect_around(own), label.source))
            taken.update(own)
    return headings
