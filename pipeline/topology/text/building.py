"""What the notes say of the building: at what height the pipe runs, the storeys, and that some repeat."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

from pipeline.model.findings import Source
from pipeline.model.quantities import find_quantities, fold
from pipeline.topology.text.levels import Datum, find_level
from pipeline.topology.text.notes import Sentence
from pipeline.topology.text.storeys import find_count, find_storeys
from pipeline.topology.text.told_heights import Subject, ToldHeight, read_told_heights
from pipeline.topology.text.words import pattern, says

_FIGURE_M = re.compile(r"(?<![\d.,])\d{1,2}[.,]\d{2}(?![\d]| ?[a-z]{2,4}/)")
_CLAUSE = 45
_HEAD_ROOM_M = 1.9


class Stage(Enum):
    """The part of the network that a note speaks of."""

    ANY = auto()
    FIRST = auto()
    """Up to the regulators, or outdoors."""
    LATER = auto()


@dataclass(frozen=True)
class NotedHeight:
    metres: float | None
    """None where the note says that the pipe runs overhead, and not how high."""
    datum: Datum
    source: Source

    @property
    def is_of_flats(self) -> bool:
        return says("indoors", fold(self.source.text))

    @property
    def stage(self) -> Stage:
        folded = re.split(pattern("except").pattern, fold(self.source.text))[0]
        is_first, is_later = says("before_regulators", folded), says("after_regulators", folded) or self.is_of_flats
        return Stage.ANY if is_first == is_later else Stage.FIRST if is_first else Stage.LATER


@dataclass(frozen=True)
class Repetition:
    """`O pavimento tipo repete-se 7 vezes`."""

    storeys: tuple[int, ...]
    count: int | None
    source: Source


@dataclass(frozen=True)
class BuildingNotes:
    run_heights: tuple[NotedHeight, ...] = ()
    rises_at_points: bool = False
    storey_height_m: float | None = None
    floor_levels_m: tuple[tuple[int, float], ...] = ()
    repetitions: tuple[Repetition, ...] = ()
    is_ground_typical: bool = True
    """False where the storey height is said to be that of the typical floors."""
    lengths_hold_verticals: bool = False
    h_is_length: bool = False
    """`h=1,80` is the length of a vertical, and no height over the floor."""
    tap_height_m: float | None = None
    """Over its floor, where a branch leaves the riser."""
    supply_height: NotedHeight | None = None
    is_all_level: bool = False
    """All the pipe is at one height."""
    told: tuple[ToldHeight, ...] = ()
    """Every height in the notes. A plan that is designed must account for each."""


def _first_metres(folded: str, mark: str | None) -> float | None:
    lengths = [
        quantity for quantity in find_quantities(folded) if quantity.kind == "length" and quantity.factor > 0.001
    ]
    with suppress(ValueError):
        if lengths:
            return lengths[0].value(mark)
    figure = _FIGURE_M.search(folded)
    return float(figure[0].replace(",", ".")) if figure else None


def _height(folded: str, source: Source, mark: str | None) -> NotedHeight | None:
    """The first figure of a clause as a height; a depth is negative."""
    folded = re.split(pattern("clearance").pattern, folded)[0]
    with suppress(ValueError):
        found = find_level(folded)
        if says("below", folded) and not says("overhead", folded) and (depth_m := _first_metres(folded, mark)):
            return NotedHeight(-depth_m, Datum.FLOOR, source)
        if found:
            metres = found[0].metres(mark)
            on_each_floor = metres == 0 or says("each", folded)
            return NotedHeight(metres, Datum.FLOOR if on_each_floor else found[0].datum, source)
    metres_m = _first_metres(folded, mark)
    if metres_m is None or (says("overhead", folded) and metres_m < 1):  # so far under the ceiling
        return None
    return NotedHeight(-metres_m if says("buried", folded) else metres_m, Datum.FLOOR, source)


def _run_height(sentence: Sentence, mark: str | None) -> NotedHeight | None:
    """From the first clause that places the pipe. What follows `sobe` or `desce` is about its ends."""
    folded = sentence.folded
    if not says("piping", folded) or says("riser_name", folded[:24]) or says("rule", folded):
        return None
    first, *others = re.split("|".join(pattern(key).pattern for key in ("up", "down", "gas_point")), folded)
    for other in (other for other in others if says("same_height", other)):  # `sobe a 2,50 m e corre nessa altura`
        if re.match(rf" ?{pattern('towards').pattern} ", other) and (height := _height(other, sentence.source, mark)):
            return height
    clauses = [first, *(other[runs.start() :] for other in others if (runs := pattern("runs").search(other)))]
    if says("starts", first):  # its figure is the supply's
        runs = pattern("runs").search(first)
        clauses[:1] = [first[runs.start() :]] if runs else []
    for clause in clauses:
        in_floor, overhead = says("in_floor", clause), says("overhead", clause)
        is_placed = any(says(key, clause) for key in ("underground", "runs", "floor")) or find_level(clause)
        if (in_floor or overhead or is_placed) and (height := _height(clause, sentence.source, mark)):
            return height
        if in_floor or overhead:
            return NotedHeight(None if overhead else 0.0, Datum.FLOOR, sentence.source)
    return None


def _told_of(subject: Subject, told: list[ToldHeight]) -> dict[tuple[float | None, Datum], NotedHeight]:
    own = [NotedHeight(k.metres, k.datum, k.source) for k in told if k.subject is subject and k.datum]
    return {(height.metres, height.datum): height for height in own}


def _only(heights: Collection[NotedHeight]) -> NotedHeight | None:
    return next(iter(heights)) if len(heights) == 1 else None


def _run_heights(sentences: list[Sentence], told: list[ToldHeight], mark: str | None) -> tuple[NotedHeight, ...]:
    """A figure that is told of the supply or of a point is not the run's too, though its sentence speaks of pipe."""
    placed = {(k.metres, k.datum): k for k in filter(None, (_run_height(sentence, mark) for sentence in sentences))}
    of_others = {(k.metres, k.source) for k in told if k.subject in (Subject.SUPPLY, Subject.POINT)}
    heights = {key: k for key, k in placed.items() if (k.metres, k.source) not in of_others}
    known_m = {height.metres for height in heights.values()}
    heights |= {key: k for key, k in _told_of(Subject.RUN, told).items() if k.metres not in known_m}
    is_told_how_high = any((height.metres or 0.0) > _HEAD_ROOM_M for height in heights.values())
    return tuple(height for height in heights.values() if height.metres is not None or not is_told_how_high)


def _supply_height(sentences: list[Sentence], mark: str | None) -> NotedHeight | None:
    """`Salida del medidor a 0,50 m del piso`."""
    heights = {}
    for sentence in (sentence for sentence in sentences if not says("later_stage", sentence.folded)):
        found = find_level(sentence.folded)
        subject = sentence.folded[: found[1][0]] if found and found[0].datum is Datum.FLOOR else ""
        is_the_supply = says("supply", subject) or says("station", subject) or says("first_stage", subject)
        is_another = any(says(key, subject) for key in ("clearance", "dwelling", "each"))
        is_another = is_another or (says("piping", subject) and not says("starts", subject))
        if is_the_supply and not is_another and (height := _height(sentence.folded, sentence.source, mark)):
            heights[height.metres] = height
    return next(iter(heights.values())) if len(heights) == 1 else None


def _tap_height_m(sentences: list[Sentence], mark: str | None) -> float | None:
    heights_m = set()
    for sentence in sentences:
        if tap := pattern("tap").search(sentence.folded):
            clause = re.sub(
                r"\b(de|sobre) cada (piso|pavimento|andar)", "do piso", sentence.folded[tap.end() :][:_CLAUSE]
            )
            heights_m |= {_first_metres(clause, mark)} if says("floor", clause) else set()
    return heights_m.pop() if len(heights_m) == 1 else None


def _floor_levels(sentence: Sentence, mark: str | None) -> list[tuple[int, float]]:
    """`Níveis: térreo +0,00, 1º pav. +3,20`."""
    levels, rest = [], sentence.folded
    is_of_gas = says("piping", sentence.folded) or pattern("regulator", "kinds").search(sentence.folded)
    while not is_of_gas and (found := find_level(rest)):
        level, (start, end) = found
        is_ordinal = re.fullmatch(r"\W*(?:(?:niveis|niveles|cotas)\W*)?\d{1,2}\.?[oa]\W*", rest[:start])
        storeys = find_storeys(rest[:start] + (" piso" if is_ordinal else ""))
        with suppress(ValueError):
            levels += [(storeys[0], level.metres(mark))] if len(storeys) == 1 and level.datum is Datum.SITE else []
        rest = rest[end:]
    return levels


def _repetition(sentence: Sentence) -> Repetition | None:
    folded = sentence.folded
    is_about_floors = says("storey", folded) or says("dwelling", folded)
    if not is_about_floors or not (says("repeated", folded) or says("alike", folded) or says("typical", folded)):
        return None
    storeys, count = find_storeys(folded), find_count(folded)
    return Repetition(storeys, count, sentence.source) if len(storeys) > 1 or (count or 0) > 1 else None


def _says_all_is_level(sentence: Sentence) -> bool:
    folded = sentence.folded
    has_exceptions = any(says(key, folded) for key in ("except", "up", "down", "each"))
    return says("all_level", folded) and says("piping", folded) and not has_exceptions


def read_building(sentences: list[Sentence], mark: str | None) -> BuildingNotes:
    told = read_told_heights(sentences)
    storey_heights, is_ground_typical = set(), True
    for sentence in sentences:
        if stated := pattern("storey_height").search(sentence.folded):
            storey_heights.add(_first_metres(sentence.folded[stated.end() :] + " " + sentence.folded, mark))
            is_ground_typical &= 0 in find_storeys(sentence.folded) or not re.search(r"\btipo\b", sentence.folded)
    return BuildingNotes(
        _run_heights(sentences, told, mark),
        any(says("gas_point", s.folded) and (says("up", s.folded) or says("down", s.folded)) for s in sentences),
        storey_heights.pop() if len(storey_heights) == 1 else None,
        tuple(level for sentence in sentences for level in _floor_levels(sentence, mark)),
        tuple(filter(None, map(_repetition, sentences))),
        is_ground_typical,
        any(says("with_verticals", s.folded) and not says("negated", s.folded) for s in sentences),
        any(says("h_is_length", s.folded) for s in sentences),
        _tap_height_m(sentences, mark),
        _supply_height(sentences, mark) or _only(_told_of(Subject.SUPPLY, told).values()),
        any(map(_says_all_is_level, sentences)),
        tuple(told),
    )
