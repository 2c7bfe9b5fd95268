"""Numbers, units and pipe sizes as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import Literal

from pipeline.model.network import DrawnSize, Load
from pipeline.model.units import ATMOSPHERE_MBAR, KJ_PER_KCAL, KW_PER_BTU_H, KW_PER_KCAL_H

Kind = Literal["power", "flow", "mass", "pressure", "length", "heating"]

NUMBER = r"\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?(?!\d)|\d+(?:[.,]\d+)*|(?<![a-z.])[.,]\d+"
_HOUR = r"\s*/\s*h(?:ora|r|s)?"
_CUBIC = r"m\s?\^?3"
# Pattern, kind, factor to kW, m³/h, kg/h, mbar, m or MJ/m³, and the reference temperature that the unit names.
_UNITS: tuple[tuple[str, Kind, float, float | None], ...] = (
    (rf"kcal\s*/\s*n?{_CUBIC}", "heating", KJ_PER_KCAL / 1000, None),
    (rf"mj\s*/\s*n?{_CUBIC}", "heating", 1.0, None),
    (rf"kj\s*/\s*n?{_CUBIC}", "heating", 0.001, None),
    (rf"kwh\s*/\s*n?{_CUBIC}", "heating", 3.6, None),
    (r"kcal\s*/\s*min", "power", KW_PER_KCAL_H * 60, None),
    (rf"k?cal{_HOUR}|kcal\.?h|kcal", "power", KW_PER_KCAL_H, None),  # Argentina writes Cal for kcal
    (rf"mcal{_HOUR}", "power", KW_PER_KCAL_H * 1000, None),
    (rf"btu{_HOUR}|btu\.?h|btu", "power", KW_PER_BTU_H, None),
    (rf"kbtu{_HOUR}|mbh", "power", KW_PER_BTU_H * 1000, None),
    (rf"mj{_HOUR}", "power", 1 / 3.6, None),
    (r"kwt?", "power", 1.0, None),
    (r"mw", "power", 1000.0, None),
    (rf"n{_CUBIC}{_HOUR}|{_CUBIC}\s*\(?n\)?{_HOUR}", "flow", 1.0, 0.0),
    (rf"st?{_CUBIC}{_HOUR}|{_CUBIC}\s*\(st?\){_HOUR}", "flow", 1.0, 15.0),
    (rf"{_CUBIC}{_HOUR}|m3h", "flow", 1.0, None),
    (rf"kg{_HOUR}", "mass", 1.0, None),
    (r"mbar[ga]?|hpa", "pressure", 1.0, None),
    (r"bar[gma]?", "pressure", 1000.0, None),
    (r"kpa[ga]?", "pressure", 10.0, None),
    (r"mpa", "pressure", 10000.0, None),
    (r"mm\.?\s?c\.?\s?d?\.?a\.?|mm\s?h2o|mm\s?w\.?c\.?", "pressure", 0.0980665, None),
    (r"m\.?c\.?a\.?", "pressure", 98.0665, None),
    (r"kgf?\s*/\s*cm\^?2", "pressure", 980.665, None),
    (r"gr?\s*/\s*cm\^?2", "pressure", 0.980665, None),
    (r"psi[ga]?", "pressure", 68.947573, None),
    (r"mm", "length", 0.001, None),
    (r"cm", "length", 0.01, None),
    (r"m(?:etros?|etres?|eters?|ts?|l)?", "length", 1.0, None),
)
_QUANTITY = re.compile(
    r"(?:(?<![\d/])|(?<=ar/|pa/|ca/|m2/|kw/|/h/|  /))"  # the second of `1,5 bar/300 mbar`
    rf"(?:(?![13]/[248]\D)(?P<other>{NUMBER})\s?/\s?)?(?P<number>{NUMBER})\s*(?:"
    + "|".join(f"(?P<u{index}>{unit[0]})" for index, unit in enumerate(_UNITS))
    + r")(?![a-z0-9]|(?<=m)/\d|/100 ?m\b|/(?!un|u\b|\d|\w+ ?[=:]|ø|  |$))"
)
_ABSOLUTE_AFTER = re.compile(r"(?<=bara|kpaa|psia)|\s*\(a\)|\s*\(?abs(?:olut[aoe]s?)?\b\.?\)?")
_ABSOLUTE_BEFORE = re.compile(r"(?:\bp? ?abs|absolut[aoe])\b\D*$")
_THOUSANDS_OR_DECIMAL = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class AmbiguousNumber(ValueError):
    """`1.250` where nothing says whether the mark is a decimal or a thousands mark."""


_FOLDED = {"º": "o", "°": "o", "Ø": "ø", "⌀": "ø", "∅": "ø", "Φ": "ø", "φ": "ø", "ϕ": "ø", "”": '"', "“": '"',
           "″": '"', "’": "'", "′": "'", "´": "'", "×": "x", "−": "-", "–": "-", "—": "-", "⁄": "/"}  # fmt: skip


@lru_cache(maxsize=4096)
def _fold_character(character: str) -> str:
    if character in _FOLDED:
        return _FOLDED[character]
    if character in "¼½¾⅛⅜":
        return character
    return unicodedata.normalize("NFKD", character)[0].lower()[0]


def fold(text: str) -> str:
    """Lower case without accents, character for character, so that positions in both texts agree."""
    return text.lower() if text.isascii() else "".join(map(_fold_character, text))


def parse_number(text: str, decimal_mark: str | None = None) -> float:
    """A number with either decimal mark and any thousands marks.

    >>> parse_number("2.000,81"), parse_number("1,250.5"), parse_number("11.000", ",")
    (2000.81, 1250.5, 11000.0)
    """
    text = re.sub(r"(?<=\d)[ '](?=\d{3}(?!\d))", "", text.strip())
    if text[:1] in ("-", "+"):
        return (-1 if text[0] == "-" else 1) * _unsigned(text[1:].strip(), decimal_mark)
    return _unsigned(text, decimal_mark)


def _unsigned(text: str, decimal_mark: str | None) -> float:
    if _THOUSANDS_OR_DECIMAL.fullmatch(text):
        if decimal_mark is None:
            raise AmbiguousNumber(text)
        return float(text.replace(",", ".")) if decimal_mark in text else float(re.sub("[.,]", "", text))
    if re.fullmatch(r"\d+(?:[.,]\d*)?(?:[eE][-+]?\d{1,3})?|[.,]\d+", text):
        return float(text.replace(",", "."))
    for group, decimal in (".,", ",."):
        if re.fullmatch(rf"\d{{1,3}}(?:[{group}]\d{{3}})+(?:[{decimal}]\d+)?", text):
            return float(text.replace(group, "").replace(decimal, "."))
    raise ValueError(text)


def decimal_mark_of(numbers: Iterable[str]) -> str | None:
    """The decimal mark that these numbers use; None if they do not say, or disagree."""
    marks = set()
    for number in numbers:
        found = re.findall("[.,]", number)
        if not found or _THOUSANDS_OR_DECIMAL.fullmatch(number):
            continue
        if len(found) > 1 and len(set(found)) == 1:
            marks.add("," if found[0] == "." else ".")
        else:
            marks.add(found[-1])
    return marks.pop() if len(marks) == 1 else None


@dataclass(frozen=True, slots=True)
class Quantity:
    """A number and its unit, found at `span` of a text."""

    number: str
    kind: Kind
    factor: float
    reference_c: float | None
    span: tuple[int, int]
    absolute: bool = False

    def value(self, decimal_mark: str | None = None) -> float:
        """In kW, m³/h, kg/h, mbar gauge, m or MJ/m³. Raises ValueError unless the number has exactly one reading."""
        value = self._scaled(decimal_mark) - ATMOSPHERE_MBAR * self.absolute
        if self.absolute and value <= 0:
            raise ValueError(self.number)
        return value

    def as_absolute(self) -> "Quantity":
        return replace(self, absolute=True)

    def _scaled(self, decimal_mark: str | None) -> float:
        if not _THOUSANDS_OR_DECIMAL.fullmatch(self.number):
            return parse_number(self.number) * self.factor
        small = float(self.number.replace(",", ".")) * self.factor
        low, high = _PLAUSIBLE[self.kind]
        if self.kind == "length" and self.factor == 1 and decimal_mark and decimal_mark not in self.number:
            raise AmbiguousNumber(self.number)  # kilometres by the drawing's own habit, metres by common sense
        if self.kind == "power" and self.factor < 0.01:  # nobody counts thousandths of a kcal/h or a BTU/h
            return small * 1000
        if self.kind == "power" and self.factor == 1 and self.number.endswith("00") and self.number[-4] == decimal_mark:
            raise AmbiguousNumber(self.number)  # sheets that write lengths as 5.50 also write thousands as 1.200
        if small < low:
            return small * 1000
        if small * 1000 > high:
            return small
        return parse_number(self.number, decimal_mark) * self.factor


# Values outside these never occur in a gas installation, which settles `11.000 kcal/h` and `1.500 bar`.
_PLAUSIBLE: dict[Kind, tuple[float, float]] = {
    "power": (0.3, 1e6),
    "flow": (0.01, 1e6),
    "mass": (0.01, 1e6),
    "pressure": (5.0, 2e5),
    "length": (0.1, 999.0),
    "heating": (5.0, 200.0),
}


def find_quantities(folded: str) -> list[Quantity]:
    """`300/21 mbar` is two figures in one unit. Of lengths, such a pair is a fraction or two sizes, and is left out."""
    found = []
    for match in _QUANTITY.finditer(folded):
        _, kind, factor, reference_c = _UNITS[int(str(match.lastgroup)[1:])]
        spaced = match["other"] and " " in folded[match.end("other") : match.start("number")]
        if match["other"] and not spaced and kind == "length":
            continue
        if match["other"] and (kind == "pressure" or not spaced):
            found.append(Quantity(match["other"], kind, factor, reference_c, (match.start(), match.start("number"))))
        found.append(Quantity(match["number"], kind, factor, reference_c, (match.start("number"), match.end())))
        marked = _ABSOLUTE_AFTER.match(folded, match.end()) if kind == "pressure" else None
        if marked or (kind == "pressure" and _ABSOLUTE_BEFORE.search(folded[: match.start()])):
            found[-1] = replace(found[-1], absolute=True, span=(found[-1].span[0], (marked or match).end()))
    return found


def parse_quantity(text: str, *kinds: Kind) -> Quantity:
    """The whole text as one quantity of one of these kinds, for options and project files."""
    folded = fold(text).strip()
    found = find_quantities(folded)
    if len(found) != 1 or found[0].kind not in kinds or found[0].span != (0, len(folded)):
        raise ValueError(text)
    return found[0]


def as_load(quantities: Iterable[Quantity], decimal_mark: str | None = None) -> Load:
    """One load from its statements in different units."""
    by_kind = {quantity.kind: quantity for quantity in quantities}
    values = {kind: quantity.value(decimal_mark) for kind, quantity in by_kind.items()}
    reference_c = by_kind["flow"].reference_c if "flow" in by_kind else None
    return Load(values.get("power"), values.get("flow"), reference_c, values.get("mass"))


DN_BY_INCHES = {0.25: 8, 0.375: 10, 0.5: 15, 0.75: 20, 1: 25, 1.25: 32, 1.5: 40, 2: 50, 2.5: 65, 3: 80, 3.5: 90}
_TWO_WALLS_MM = 2.5
"""Two figures closer than this are one tube's: neighbouring sizes of a series are at least 3 mm apart."""
_FRACTION = r"[1357]/[248]"
_INCHES = rf"\d{{1,2}}[ .-]?[¼½¾]|[¼½¾⅜]|\d[ .,-]?{_FRACTION}|{_FRACTION}|\d{{1,2}}(?:[.,](?:25|5|75)0?)?"
_MARK = r"""\s?(?:"|''|pol\b\.?|pulg\b\.?|in\b)"""
_PREFIX = r"(?:(?<![a-z])(?:dn|nps|diam\.?|dia\.?)|ø|#(?=[\d /.-]*[\"¼½¾]))\s*[=:]?\s*"
_WALLED = r"(?<![a-z])(?:inox|aco|acero|multica[a-z]+|pert) ?(?=\d{2,3}(?:[.,]\d)? ?x ?\d)"
_SIZE = re.compile(
    r"(?:ø ?|(?<![a-z])(?:d|diam\.? ?))(?:i|int(?:erno|erior)?)\.? ?[=:]? ?"
    r"(?P<bore>\d{1,3}(?:[.,]\d\d?)?)(?!\d)(?: ?mm\b)?"
    rf"""|(?:{_PREFIX})?(?<![\d.,/])(?P<whole>\d)"(?P<part>{_FRACTION})(?!\d)"""
    rf"|(?:{_PREFIX})?(?<![\d.,/])(?:(?P<first>{_INCHES})(?:{_MARK})?\s*x\s*ø?)?(?P<inches>{_INCHES}){_MARK}"
    rf"|{_PREFIX}(?P<fraction>\d?[ .-]?(?:{_FRACTION}|[¼½¾]))(?!\d)"
    rf"|(?P<prefix>{_PREFIX}|(?<![a-z])(?:pead|pex?|cu|cobre)\s?(?!80\b|100\b)|{_WALLED})(?P<mm>\d{{1,3}}(?:[.,]\d)?)(?![\d.,]*\d)"
    r"(?! ?(?:m?bar|kpa)\b)"
    rf"(?:\s?mm\b)?(?:(?:\s*x\s*|/(?=\d\d))(?:dn|ø)?\s*(?P<second>\d{{1,3}}(?:[.,]\d+)?)(?:\s?mm\b)?)?"
)


def _inches_to_dn(text: str) -> float:
    for sign, fraction in {"¼": " 1/4", "½": " 1/2", "¾": " 3/4", "⅜": " 3/8"}.items():
        text = text.replace(sign, fraction)
    if match := re.fullmatch(rf"(\d*?)[ .,-]*({_FRACTION})", text.strip()):
        inches = int(match[1] or 0) + float(Fraction(match[2]))
    else:
        inches = float(text.replace(",", "."))
    return DN_BY_INCHES.get(inches, inches * 25)


def _metric_sizes(values: list[float], nominal: bool) -> list[DrawnSize]:
    """One figure, or two: a diameter and its wall (Ø22x1), a bore and a diameter (20/22), or a reducer's ends."""
    if values[0] < 8:  # Ø2 is two inches
        return [DrawnSize(_inches_to_dn(str(value)), "inch") for value in values]
    small, large = min(values), max(values)
    if 0 < values[-1] < values[0] / 4 and (values[-1] < 15 or values[-1] % 1):
        is_outside = not nominal or large not in DN_BY_INCHES.values()
        return [DrawnSize(large, "diameter", wall_mm=small) if is_outside else DrawnSize(large, "dn")]
    if not nominal and 0 < large - small <= max(_TWO_WALLS_MM, 0.06 * large):
        return [DrawnSize(large, "diameter", wall_mm=round((large - small) / 2, 2))]
    return [DrawnSize(value, "dn" if nominal else "diameter") for value in values if value]


def find_sizes(folded: str) -> list[tuple[DrawnSize, tuple[int, int]]]:
    """Pipe sizes with their spans. A reducer's `3"x2"` gives two with one span.

    >>> [size.value for size, _ in find_sizes(fold('Ø2.1/2" DN50 3"x1¼"'))]
    [65, 50.0, 80, 32]
    """
    found = []
    for match in _SIZE.finditer(folded):
        if match["bore"]:
            sizes = [DrawnSize(float(match["bore"].replace(",", ".")), "bore")]
        elif match["whole"]:
            sizes = [DrawnSize(_inches_to_dn(f"{match['whole']} {match['part']}"), "inch")]
        elif not match["mm"]:
            sizes = [DrawnSize(_inches_to_dn(t), "inch") for t in match.group("first", "inches", "fraction") if t]
        else:
            values = [float(text.replace(",", ".")) for text in match.group("mm", "second") if text]
            sizes = _metric_sizes(values, nominal="dn" in match["prefix"])
        found += [(size, match.span()) for size in sizes]
    return found
