"""What the notes of a job state in sentences: settings, pressures, where the pipe runs, and the storeys."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

from pipeline.model.findings import Finding, Source, error
from pipeline.model.network import DrawnCylinders, Notes
from pipeline.model.quantities import NUMBER, Quantity, find_quantities, fold
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.references import find_marks
from pipeline.topology.text.words import all_of, language_of, pattern, says

_RANGE = re.compile(rf"({NUMBER})\s*(?:a|-|/|to|ate|\.\.\.?|÷)\s*(?={NUMBER})")
_SENTENCE_END = re.compile(
    r";|(?<=[a-zà-ú\d)A-ZÀ-Ú]{2})(?<!REG)(?<![Pp][Aa][Vv])(?<![Mm][ÍíÁáIiAa][NnXx])\. +(?=[A-ZÀ-Ú][^\d\s.]|[AO] )"
)
_PAIRED = re.compile(r" ?(?:/|a|para|p/|to|-+>?|→)? ?")


@dataclass(frozen=True)
class Sentence:
    text: str
    source: Source

    @property
    def folded(self) -> str:
        return fold(self.text)


class PressureOf(Enum):
    SUPPLY = auto()
    REGULATOR = auto()
    """The outlet of one further down the network."""
    EITHER = auto()
    """The outlet of a regulator that may be the supply's."""
    UNSAID = auto()
    MAINS = auto()
    """The utility's, which is the supply's only if no station reduces it."""
    USE = auto()
    """`Pressão de utilização`: that of the last stage, if nothing else gives it."""


@dataclass(frozen=True)
class NotedPressure:
    mbar: float
    of: PressureOf
    marks: frozenset[str]
    """Tags in its sentence, which may be a regulator's."""
    source: Source


def split_sentences(text: str, source: Source) -> list[Sentence]:
    parts = (part.strip() for part in _SENTENCE_END.split(text))
    return [Sentence(part, Source(source.handle, source.at, part)) for part in parts if part]


def _inlet_range(folded: str, mark: str | None) -> dict[str, float]:
    """`Pressão de entrada: 6 a 19 bar`, or one end of it."""
    stated = [quantity for quantity in find_quantities(folded) if quantity.kind == "pressure"]
    if not stated or not says("inlet", folded) or says("test", folded):
        return {}
    if spread := _RANGE.search(folded):  # both figures take the unit
        last = stated[-1]
        unit = folded[last.span[0] + len(last.number) : last.span[1]]
        folded = f"{folded[: spread.end(1)]} {unit} a {folded[spread.end() :]}"
    values = [quantity.value(mark) for quantity in find_quantities(folded) if quantity.kind == "pressure"]
    lowest, highest = says("minimum", folded), says("maximum", folded)
    if len(values) == 2 and ((spread and "/" not in spread[0]) or (lowest and highest)):
        return {"inlet_min_mbar": min(values), "inlet_max_mbar": max(values)}
    if len(values) == 1 and lowest != highest:
        return {"inlet_min_mbar" if lowest else "inlet_max_mbar": values[0]}
    return {}


def _heating_value(folded: str, mark: str | None) -> dict[str, float]:
    if not re.search(r"\b(pci|lhv|inferior|lower)\b", folded):
        return {}
    heats = [quantity for quantity in find_quantities(folded) if quantity.kind == "heating"]
    return {"heating_value_mj_m3": heats[0].value(mark)} if len(heats) == 1 else {}


def setting_figures(folded: str, mark: str | None) -> dict[str, float]:
    """By their name in Notes. A figure with two readings is left out, and so stays open."""
    with suppress(ValueError):
        return _inlet_range(folded, mark) | _heating_value(folded, mark)
    return {}


def _cylinders(prose: str) -> DrawnCylinders | None:
    """If all that speak of them agree."""
    found = {
        DrawnCylinders(float(match["kg"]), int(match["count"]), int(match["reserve"]) if match["reserve"] else None)
        for match in pattern("cylinder_bank").finditer(prose)
    }
    found = {bank for bank in found if bank.in_reserve} or found
    return found.pop() if len(found) == 1 else None


def _said_of_pipe(key: str, sentences: list[Sentence]) -> Source | None:
    about = (k for k in sentences if says(key, k.folded) and says("piping", k.folded))
    return next((sentence.source for sentence in about if not says("conditional", sentence.folded)), None)


def read_settings(sentences: list[Sentence], prose: str, mark: str | None) -> tuple[Notes, list[Finding]]:
    """`prose` is all the folded text of the job."""
    figures: dict[str, float] = {}
    findings = []
    for sentence in sentences:
        for key, value in setting_figures(sentence.folded, mark).items():
            if figures.setdefault(key, value) != value:
                findings.append(error("notes-disagree", sentence.source, text=sentence.text))
    gases, materials, rules = all_of("gas", prose), all_of("material", prose), all_of("rules", prose)
    declared = " ".join(k.folded for k in sentences if re.match(r"(\d+\W+)?gas ?:", k.folded))
    gases = all_of("gas", declared) or gases
    if len(materials) > 1 and all(name.startswith("copper") for name in materials):
        materials = materials[:1]
    notes = Notes(
        language=language_of(prose),
        rules=rules[0] if rules else None,
        is_commercial=says("commercial", prose),
        gas="both" if len(gases) == 2 else gases[0] if gases else None,
        material=materials[0] if len(materials) == 1 else None,
        inlet_min_mbar=figures.get("inlet_min_mbar"),
        inlet_max_mbar=figures.get("inlet_max_mbar"),
        heating_value_mj_m3=figures.get("heating_value_mj_m3"),
        cylinders=_cylinders(prose),
        galvanised=_said_of_pipe("galvanised", sentences),
        buried=_said_of_pipe("underground", sentences),
    )
    return notes, findings


def _clauses(folded: str) -> Iterator[tuple[str, Quantity]]:
    """Each pressure with the words that belong to it. Of `100/21 mbar` only the outlet counts."""
    stated = [quantity for quantity in find_quantities(folded) if quantity.kind == "pressure"]
    start = 0
    for quantity, following in zip(stated, [*stated[1:], None], strict=False):
        if following is None:
            yield folded[start:], quantity
            continue
        between = folded[quantity.span[1] : following.span[0]]
        if _PAIRED.fullmatch(between) or re.fullmatch(r" ?\(", between):
            continue
        parting = re.search(r", | (?:e|y|and|com|con) | - ", between)
        end = quantity.span[1] + (parting.start() if parting else 0)
        yield folded[start:end], quantity
        start = end


def _pressure_of(clause: str) -> PressureOf | None:
    """None for a pressure that is no working pressure of the network."""
    if any(says(key, clause) for key in ("test", "limit", "minimum", "maximum")):
        return None
    if says("upstream", clause) and not says("outlet", clause):
        return PressureOf.MAINS
    if says("later_stage", clause):
        return PressureOf.REGULATOR
    if says("first_stage", clause) or says("station", clause) or says("outlet_of_a_cabinet", clause):
        return PressureOf.SUPPLY
    if says("regulated", clause) or re.search(r"\bentrega \d", clause) or Kind.REGULATOR in all_of("kinds", clause):
        return PressureOf.EITHER
    is_supply = says("service", clause) or says("supply", clause) or pattern("named_point").search(clause)
    return PressureOf.SUPPLY if is_supply else PressureOf.UNSAID


def read_pressures(sentences: list[Sentence], mark: str | None, absolute: bool) -> list[NotedPressure]:
    found = []
    for sentence in sentences:
        if any(key.startswith("inlet") for key in setting_figures(sentence.folded, mark)):
            continue
        for clause, quantity in _clauses(sentence.folded):
            start = sentence.folded.index(clause)
            marks = find_marks([sentence.text[start : start + len(clause)]])
            is_an_appliances = says("appliance_pressure", clause) and not says("outlet", clause)
            of = _pressure_of(clause)
            if of and is_an_appliances:
                of = PressureOf.USE if says("pressure_of_use", clause) else None
            if of:
                with suppress(ValueError):
                    gauge = quantity.as_absolute() if absolute and not says("gauge_pressure", clause) else quantity
                    found.append(NotedPressure(gauge.value(mark), of, marks, sentence.source))
    return found
