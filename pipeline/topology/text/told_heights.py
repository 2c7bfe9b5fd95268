"""Each height that the notes tell in prose, and what it is the height of: `as esperas sobem 70 cm para o fogão`."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from pipeline.model.findings import Source
from pipeline.topology.text.levels import Datum
from pipeline.topology.text.notes import Sentence
from pipeline.topology.text.words import pattern, says

_FIGURE = re.compile(
    r"(?<![\w.,/ø:])(?<!ø )(?P<sign>[+±]|(?<![\w)])-)?"
    r"(?:(?P<cm>\d{1,3}) ?cm\b|(?P<m>\d{1,3}[.,]\d\d(?!\d)(?! ?(?:[a-z]{2,4}[/23]|m?bar|kpa|kg|kw|mm|m[23]|%|x\b))"
    r"|\d{1,2}(?:[.,]\d)?(?= ?m\b)))"
)
_BOUNDARY = re.compile(r"(?<!\d)[,:]|[,:](?!\d)| [ey] | exce[p]?to | salvo ")
_BY_SO_MUCH = re.compile(r"[a-z]+(?: (?:de|mais|ainda|verticalmente))? $")
_JOINED = re.compile(r" [ey] (\w+ ){1,6}(est[a-z]+ |ficam? )?(a )?(h ?= ?)?$")
_LISTED_WORDS = 7


class Subject(Enum):
    SUPPLY = auto()
    REGULATOR = auto()
    RUN = auto()
    POINT = auto()


_CUES = (
    ("supply", Subject.SUPPLY), ("station", Subject.SUPPLY), ("first_stage", Subject.SUPPLY),
    ("later_stage_regulator", Subject.REGULATOR),
    ("piping", Subject.RUN), ("overhead", Subject.RUN), ("underground", Subject.RUN),
    ("lies", Subject.RUN),
    ("gas_point", Subject.POINT), ("connection", Subject.POINT), ("appliance", Subject.POINT),
)  # fmt: skip


@dataclass(frozen=True)
class ToldHeight:
    subject: Subject | None
    metres: float
    datum: Datum | None
    """None where it is a rise or a drop."""
    words: str
    """Its own clause, with what leads up to it."""
    source: Source


def _cues(words: str) -> list[Subject]:
    found = [(match.end(), subject) for key, subject in _CUES for match in pattern(key).finditer(words)]
    return [subject for _, subject in sorted(found, key=lambda cue: cue[0])]


def _clauses(folded: str) -> Iterator[tuple[str, re.Match[str], str]]:
    """Each figure, with the words since the last figure's clause, and the rest of its own."""
    figures, start = list(_FIGURE.finditer(folded)), 0
    for figure, following in zip(figures, [*figures[1:], None], strict=False):
        limit = following.start() if following else len(folded)
        boundary = _BOUNDARY.search(folded, figure.end(), limit)
        end = boundary.start() if boundary else figure.end() if following else limit
        yield folded[start : figure.start()], figure, folded[figure.end() : end]
        start = end


def _way(before: str, figure: re.Match[str]) -> int:
    """+1 for `sobe 40 cm`, and 0 for `sobe a 40 cm`."""
    verb = _BY_SO_MUCH.search(before)
    is_up, is_down = (
        bool(verb) and not figure["sign"] and says(key, verb[0] if verb else "") for key in ("rises", "falls")
    )
    return is_up - is_down


def _subjects(before: str, after: str, last: ToldHeight | None) -> list[Subject | None]:
    """The last thing named before the figure; or all of them, in `tubagem e contador a 0,60 m`."""
    ahead, behind = _cues(before), _cues(after)
    if re.match(r" ?m? (n[oa]s?|en (el|la)|para (o|a|el|la)) ", after) and says("appliance", after):
        return [Subject.POINT]
    is_moving = says("lifted", before)
    if ahead and ahead[0] is Subject.RUN and _JOINED.search(before) and not (is_moving or says("lies", before)):
        return list(dict.fromkeys(ahead))
    subject = ahead[-1] if ahead else last.subject if last else next(iter(behind), None)
    if subject in (None, Subject.SUPPLY) and says("lifted", before[-24:]) and Subject.POINT not in behind:
        return [Subject.RUN]
    if says("except", before) and subject is not Subject.POINT:
        return [None]
    return [subject] if subject else []


def _told(before: str, figure: re.Match[str], after: str, last: ToldHeight | None, source: Source) -> list[ToldHeight]:
    """`last` is the one before it in a list."""
    words = f"{before} {after}"
    metres = int(figure["cm"]) / 100 if figure["cm"] else float(figure["m"].replace(",", "."))
    if way := _way(before, figure) or (math.copysign(1, last.metres) if last and not last.datum else 0):
        return [ToldHeight(Subject.POINT if Subject.POINT in _cues(words) else None, way * metres, None, words, source)]
    is_a_depth = (says("below", words) or says("underground", before)) and not says("overhead", words)
    is_a_level = not says("ground", after) and bool(figure["sign"] or says("level_word", before[-16:]))
    signed_m = -metres if figure["sign"] == "-" or (is_a_depth and not figure["sign"]) else metres
    datum = Datum.SITE if is_a_level else Datum.FLOOR
    return [ToldHeight(subject, signed_m, datum, words, source) for subject in _subjects(before, after, last)]


def _is_of_heights(before: str, figure: re.Match[str], after: str, is_listed: bool) -> bool:
    words = f"{before} {after}"
    if any(says(key, words) for key in ("clearance", "not_of_the_pipe", "minimum", "maximum", "storey_height")):
        return False
    if re.search(r"(trecho|troco|tramo|comprimento|longitud)s? de $|^\W*(piso|pavimento|terreno)\b(?!.*tub)", before):
        return False
    is_plain = figure["sign"] or says("ground", after) or says("level_word", before) or _way(before, figure)
    is_a_points = _cues(before)[-1:] == [Subject.POINT] and says("appliance", after)
    return bool(is_plain or is_listed or is_a_points or says("lifted", before[-48:]) or re.search(r"\bh ?= ?$", before))


def read_told_heights(sentences: Sequence[Sentence]) -> list[ToldHeight]:
    """A rule of the trade, with `deve` or `quando`, tells none. Nor does a height of something else than the gas."""
    told: list[ToldHeight] = []
    for sentence in (sentence for sentence in sentences if not says("rule", sentence.folded)):
        for before, figure, after in _clauses(sentence.folded):
            is_listed = bool(told) and told[-1].source.at == sentence.source.at and len(before.split()) <= _LISTED_WORDS
            goes_on = is_listed or (bool(told) and told[-1].source == sentence.source)
            if _is_of_heights(before, figure, after, goes_on):
                told += _told(before, figure, after, told[-1] if is_listed else None, sentence.source)
    return told
