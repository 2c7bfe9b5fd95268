"""What each line of text says: loads, pressures, lengths, sizes, rises, levels, or only words."""

import re
from dataclasses import dataclass
from functools import lru_cache

from pipeline.model.network import DrawnSize
from pipeline.model.quantities import NUMBER, Quantity, find_quantities, find_sizes, fold
from pipeline.topology.words import pattern, says

_LEVEL = re.compile(
    r"(?P<prefix>(?:c\.?l\.? ?)?(?:el|elev|cota|nivel|niv|level|lvl|bop|n\.?p\.?t|z)\b\.?|el(?=\d)|n\.?(?= ?[+±-]))?"
    rf"\s*[=:]?\s*\(?(?P<sign>\+/-|[+±-])?\s*(?P<number>{NUMBER})\s*(?P<unit>mm|cm|m)?\)?"
)
_TAG = re.compile(r"(?:[A-Z]{1,3}-?\d{0,4}|\d{1,5}[a-zA-Z]?|[a-z])['’\"]{0,2}")
_RUN_NAME = re.compile(r"[a-z]'?(?:\d+)? ?-? ?[a-z]'?(?:\d+)?|\d+ ?- ?\d+")
_HYPHENED_RUN = re.compile(r"(?<![a-z\d])[a-z]\d*'? ?- ?[a-z]\d*'?(?![a-z\d])")
_NUMBERED_RUN = re.compile(r"^(?:trecho|troco|tramo|run|leg) ?(?:no\.? ?)?\d+(?:-\d+(?![\d.,]| ?m))? ?[-: ]")
_FROM_TO = re.compile(
    r"\b(?:de|desde|from) ([+-]? ?\d+[.,]\d\d) ?m? (?:a|ate|hasta|para|to) ([+-]? ?\d+[.,]\d\d)(?!\d)"
)
_ARITHMETIC = re.compile(r"(?<![a-z\d.,])(?:[\d.,]+\s*[x+]\s*)+$")
_PUNCTUATION = " =:;,.-()[]/|~"
_LOAD_SIGN = re.compile(
    r"(?i)(?:^|\s|\()(?:p|q|pn|qn|ps|pot\.?|pot[eê]ncia|power|load|caudal|vaz[aã]o|consumo)\s*[=:]?\s*$"
)


@dataclass(frozen=True)
class Level:
    number: str
    sign: int
    unit: str | None


@dataclass(frozen=True)
class Meaning:
    """One line may say several things, as `DN50 L=12 m` does."""

    folded: str
    words: str = ""
    """What is left of the line without its quantities, as written."""
    loads: tuple[Quantity, ...] = ()
    pressures: tuple[Quantity, ...] = ()
    length: Quantity | None = None
    bare: str | None = None
    """A number without a unit."""
    sizes: tuple[DrawnSize, ...] = ()
    rise: int = 0
    """+1 for `sobe`, -1 for `desce`. With a level, it is the height that the pipe goes to."""
    level: Level | None = None
    tag: bool = False
    """Could be the name of a node or the number of an item."""
    quantity: bool = False
    """Holds a number with a unit, whether we know its use or not."""

    @property
    def measures(self) -> bool:
        return self.length is not None or self.bare is not None

    @property
    def is_caption(self) -> bool:
        return not (self.measures or self.sizes or self.rise or self.level)


def _blank(text: str, span: tuple[int, int]) -> str:
    return text[: span[0]] + " " * (span[1] - span[0]) + text[span[1] :]


def _level(folded: str, implied: bool = False) -> Level | None:
    match = _LEVEL.fullmatch(folded.strip())
    if match and (implied or match["prefix"] or match["sign"]):
        return Level(match["number"], -1 if match["sign"] == "-" else 1, match["unit"])
    return None


def _without(folded: str, *keys: str) -> str:
    for key in keys:
        folded = pattern(key).sub(" ", folded)
    return " ".join(folded.split()).strip(_PUNCTUATION)


def _rise_between_levels(folded: str, rest: str, rise: int) -> Meaning | None:
    """`sobe de +0,50 a +3,50`. If the levels go the other way, it has no height."""
    if not (levels := _FROM_TO.search(rest)):
        return None
    start, end = (float(figure.replace(",", ".").replace(" ", "")) for figure in levels.groups())
    return Meaning(
        folded, bare=f"{abs(end - start):.2f}" if (end - start) * rise > 0 else None, rise=rise, quantity=True
    )


def _rise_to_level(folded: str, rest: str, rise: int) -> Meaning | None:
    """`sobe até 2,60 m` and `sobe +2,60` go to a height, not by so much."""
    target = _without(rest, "filler", "up" if rise > 0 else "down", "floor")
    aimed = re.search(rf"(?:{pattern('towards').pattern})[ /]*(?:h ?=? ?)?(?=[a-z]{{0,5}}[ =.:]*[+±-]?\d)", target)
    figure = target[aimed.end() :] if aimed else target
    level = _level(figure, implied=bool(aimed))
    if level or (aimed and re.match(r"[+±-]?[\d.,]+( |m|cm|$)", figure)):
        return Meaning(folded, rise=rise, level=level, quantity=True)
    return None


@lru_cache(maxsize=65536)
def interpret(text: str) -> Meaning:
    folded = fold(text)
    if level := _level(folded):
        return Meaning(folded, level=level, quantity=True)
    rest, words = folded, text
    if re.match(r"dn \d+[.,]\d+|dn \d+ ?m\b", folded):  # "down", not a nominal size
        rest = _blank(rest, (0, 2))
    sizes = find_sizes(rest)
    for _, span in sizes:
        rest = _blank(rest, span)
    down = rest[:2] != folded[:2] and not sizes or says("down", rest)
    rise = int(says("up", rest)) - int(down)
    quantities = find_quantities(rest)
    if rise and all(quantity.kind == "length" for quantity in quantities):
        if between := _rise_between_levels(folded, rest, rise):
            return between
        # Of `sobe 3,00 m até +3,50`, the distance is enough.
        rest = re.sub(rf"(\d.*?){pattern('towards').pattern} ?[+±-]?\d.*", r"\1", rest).ljust(len(rest))
        if reaching := _rise_to_level(folded, rest, rise):
            return reaching
        quantities = find_quantities(rest)
    loads = tuple(q for q in quantities if q.kind in ("power", "flow", "mass"))
    pressures = tuple(q for q in quantities if q.kind == "pressure")
    lengths = [q for q in quantities if q.kind == "length"]
    for quantity in quantities:
        start, end = quantity.span
        if quantity in loads and (terms := _ARITHMETIC.search(rest[:start])):
            start = terms.start()
        if quantity.kind != "length" and (sign := _LOAD_SIGN.search(words[:start])):
            start = sign.start()
        rest, words = _blank(rest, (start, end)), _blank(words, (start, end))
    words = re.sub(r"[(\[]\s*[/,;]?\s*[)\]]", "", " ".join(words.split())).strip(" =:;,-–/|(")
    opening = _without(rest, "filler").partition(" ")[0]
    is_riser = (
        bool(rise)
        and not loads
        and not pressures
        and opening != "dn"
        and (says("up", opening) or says("down", opening))
    )
    rest = _without(
        _HYPHENED_RUN.sub(" ", _NUMBERED_RUN.sub(" ", rest)) if lengths or sizes else rest,
        "buried",
        "filler",
        *(("up", "down") if rise else ()),
    )
    bare = rest if not quantities and re.fullmatch(NUMBER, rest) else None
    if bare and not (rise or sizes or re.fullmatch(rf"\(?((l|c|comp\.?|long\.?)\s*[=:]\s*)?({NUMBER})\)?", folded)):
        bare = None
    if bare and bare.isdigit() and sizes and sizes[0][0].wall_mm and folded.startswith(bare) and int(bare) < 200:
        bare, rest = None, ""  # `74 Ø20x2`: the number of the run
    plain = not rest or bare is not None or (_RUN_NAME.fullmatch(rest) is not None and not says("not_length", rest))
    return Meaning(
        folded, words, loads, pressures,
        length=lengths[0] if len(lengths) == 1 and (plain or rise) else None,
        bare=bare,
        sizes=tuple({size.value: size for size, _ in reversed(sizes)}.values())[::-1] if plain else (),
        rise=rise if plain or lengths or is_riser else 0,
        tag=_TAG.fullmatch(text) is not None and not sizes and not quantities and not rise,
        quantity=bool(quantities or sizes or bare),
    )  # fmt: skip
