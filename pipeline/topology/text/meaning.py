"""What each line of text says: loads, pressures, lengths, sizes, rises, levels, or only words."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from pipeline.model.network import DrawnSize
from pipeline.model.quantities import NUMBER, Quantity, find_quantities, find_sizes, fold
from pipeline.topology.text.levels import Datum, Level, find_level, whole_level
from pipeline.topology.text.spellings import respell_length
from pipeline.topology.text.words import pattern, says

_TAG = re.compile(r"(?:[A-Z]{1,3}-?\d{0,4}|\d{1,5}[a-zA-Z]?|[a-z])['’\"]{0,2}")
_RUN_NAME = re.compile(r"[a-z]'?(?:\d+)? ?-? ?[a-z]'?(?:\d+)?|\d+ ?- ?\d+")
_HYPHENED_RUN = re.compile(r"(?<![a-z\d])[a-z]\d*'? ?- ?[a-z]\d*'?(?![a-z\d])")
_NUMBERED_RUN = re.compile(
    r"^(?:trecho|troco|tramo|run|leg) ?(?:no\.? ?)?\d+(?:-\d+(?![\d.,]| ?m))? ?[-: ]|^t-?\d{1,3} ?[-:] "
)
_A_LEVEL = r"(?:(?:[ao] )?(?:el|cota|nivel|n|h)[.= ]{0,2})?±?([+-]? ?\d+[.,]\d\d)(?!\d)"
_FROM_TO = re.compile(
    rf"(?:\b(?:d[eao]|desde|from) |^(?=[+±-])){_A_LEVEL} ?m? (?:al?|ate|hasta|para|p/|to|->|→) ?{_A_LEVEL}"
)
_LEVEL_THEN_TO = re.compile(rf"{_A_LEVEL} ?m?[,;]? (?:[ey] )?[a-z]+ (?:al?|ate|hasta|para|p/|to) ?{_A_LEVEL}")
_LEVEL_THEN_AWAY = re.compile(r"(?:cota|nivel|el\.|h ?=) ?[+±-]?\d+[.,]\d\d ?m?[,;] ?(?:desce|baja|sobe|sube) \D+$")
"""`cota +1,00, desce à vala`: the level is that of where it starts."""
_DIFFERENCE = re.compile(r"(?:δ[hz]|desnivel|vertical|vert\.?) ?[=:]? ?([+-]) ?(\d+[.,]\d+) ?m?")
_ARITHMETIC = re.compile(r"(?<![a-z\d.,])(?:[\d.,]+\s*[x+]\s*)+$")
_LONE_NUMBER = re.compile(rf"[(\[]?((l|c|comp\.?|long\.?)( real)?\s*[=:]\s*)?({NUMBER})[)\]]?( \(?tip\.?\)?)?")
_RISER_NUMBER = r"(?:[a-z]{1,3}-?)?\d{1,2}|[a-z]"
_NUMBERED_RISER = re.compile(rf"{pattern('riser_name').pattern} (?:no\.? ?)?(?:{_RISER_NUMBER})\b(?![.,]\d| ?c?m\b)")
_LINE_NUMBER = re.compile(r"(?<= )-[a-z]{1,4}(?:-[a-z\d]{1,6}){1,4}(?![\w.,])")
"""What follows the size in `3"-GN-101-A1`."""
_BORE_BY_A_LENGTH = re.compile(r"(?:l ?= ?)?\(?\d+[.,]\d\d? ?m?\)?[ /-]+(?P<bore>\d\d ?mm)")
_LOAD_KINDS = ("power", "flow", "mass")
_MOST_RUNS = 200
_PUNCTUATION = " =:;,.-()[]/|~"
_LOAD_SIGN = re.compile(
    r"(?i)(?:^|\s|\()(?:p|q|pn|qn|ps|pot\.?|pot[eê]ncia|power|load|caudal|vaz[aã]o|consumo)\s*[=:]?\s*$"
)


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
    is_upright: bool = False
    """Its length is that of a vertical, and it does not say up or down."""

    @property
    def measures(self) -> bool:
        return self.length is not None or self.bare is not None

    @property
    def figures(self) -> bool:
        """Holds a load or a pressure."""
        return bool(self.loads or self.pressures)

    @property
    def is_caption(self) -> bool:
        return not (self.measures or self.sizes or self.rise) and (not self.level or bool(self.words or self.figures))


def _blank(text: str, span: tuple[int, int]) -> str:
    return text[: span[0]] + " " * (span[1] - span[0]) + text[span[1] :]


def _without(folded: str, *keys: str) -> str:
    for key in keys:
        folded = pattern(key).sub(" ", folded)
    return " ".join(folded.split()).strip(_PUNCTUATION)


def _rise_between_levels(folded: str, rest: str, rise: int) -> Meaning | None:
    """`sobe de +0,50 a +3,50`. If the levels go the other way, it has no height."""
    if not (levels := _FROM_TO.search(rest) or _LEVEL_THEN_TO.fullmatch(rest.strip())):
        return None
    start, end = (float(figure.replace(",", ".").replace(" ", "")) for figure in levels.groups())
    if (end - start) * rise <= 0:
        return Meaning(folded, rise=rise, quantity=True)
    is_at_an_end = levels.re is _LEVEL_THEN_TO  # the caption of a supply, which has no other level
    reached = Level(f"{abs(end):.2f}", -1 if end < 0 else 1, "m", Datum.FLOOR if "h=" in rest else Datum.SITE)
    return Meaning(
        folded, bare=f"{abs(end - start):.2f}", rise=rise, level=reached if is_at_an_end else None, quantity=True
    )


def _plain_step(folded: str) -> Meaning | None:
    """`Δz = -1,20` and `+0,60 → +2,60` need no word for up or down."""
    if difference := _DIFFERENCE.fullmatch(folded):
        return Meaning(folded, bare=difference[2], rise=int(f"{difference[1]}1"), quantity=True)
    steps = (_rise_between_levels(folded, folded, rise) for rise in (1, -1) if _FROM_TO.fullmatch(folded))
    return next((step for step in steps if step and step.bare), None)


def _rise_to_level(folded: str, rest: str, rise: int) -> Meaning | None:
    """`sobe até 2,60 m` and `sobe +2,60` go to a height, not by so much."""
    if rise < 0 and says("to_the_floor", rest.strip(_PUNCTUATION)):
        return Meaning(folded, rise=rise, level=Level("0", 1, "m", Datum.FLOOR), quantity=True)
    turn = pattern("up" if rise > 0 else "down").search(rest)
    target = _without(rest[turn.end() :] if turn else rest, "filler", "floor")
    aimed = re.search(rf"(?:{pattern('towards').pattern})[ /]*(?:[oa] )?(?=[a-z]{{0,5}}[ =.:]*[+±-]?\d)", target)
    figure = target[aimed.end() :] if aimed else target
    datum = Datum.FLOOR if says("floor", rest) else Datum.SITE
    level = whole_level(figure, datum if aimed else None)
    found = find_level(rest)
    is_only_figure = found and not re.search(r"\d[.,]\d|\d ?c?m\b", _blank(rest, found[1]))
    level = level or (found[0] if found and is_only_figure else None)
    if level or (aimed and re.match(r"[+±-]?[\d.,]+( |m|cm|$)", figure)):
        return Meaning(folded, rise=rise, level=level, quantity=True)
    return None


def _strip_quantities(rest: str, words: str, quantities: list[Quantity]) -> tuple[str, str]:
    """The folded text and the written one without their figures, each figure's sign and its arithmetic."""
    for quantity in quantities:
        start, end = quantity.span
        if quantity.kind in _LOAD_KINDS and (terms := _ARITHMETIC.search(rest[:start])):
            start = terms.start()
        if quantity.kind != "length" and (sign := _LOAD_SIGN.search(words[:start])):
            start = sign.start()
        rest, words = _blank(rest, (start, end)), _blank(words, (start, end))
    return rest, re.sub(r"[(\[]\s*[/,;]?\s*[)\]]", "", " ".join(words.split())).strip(" =:;,-–/|(")


def _opens_with_a_rise(rest: str) -> bool:
    opening = _without(rest, "filler").partition(" ")[0]
    return opening != "dn" and (says("up", opening) or says("down", opening))


def _bare_number(folded: str, rest: str, sizes: list[DrawnSize], rise: int) -> str | None:
    if not re.fullmatch(NUMBER, rest):
        return None
    if rest.isdigit() and sizes and sizes[0].wall_mm and folded.startswith(rest) and int(rest) < _MOST_RUNS:
        return None  # `74 Ø20x2`: the number of the run
    return rest if rise or sizes or _LONE_NUMBER.fullmatch(folded.strip()) else None


def _statement(text: str, folded: str, rest: str, sizes: list[DrawnSize], rise: int) -> Meaning:
    """`rest` is the folded text without its sizes."""
    quantities = find_quantities(rest)
    loads = tuple(quantity for quantity in quantities if quantity.kind in _LOAD_KINDS)
    pressures = tuple(quantity for quantity in quantities if quantity.kind == "pressure")
    lengths = [quantity for quantity in quantities if quantity.kind == "length"]
    rest, words = _strip_quantities(rest, text, quantities)
    is_riser = bool(rise) and not loads and not pressures and _opens_with_a_rise(rest)
    rest = _LINE_NUMBER.sub(" ", rest) if sizes else rest
    if lengths or sizes:
        rest = _HYPHENED_RUN.sub(" ", _NUMBERED_RUN.sub(" ", rest))
    if rise:
        rest = _without(_NUMBERED_RISER.sub(" ", rest), "up", "down", "riser_name", "riser_code")
    rest = _without(rest, "buried", "filler")
    bare = None if quantities else _bare_number(folded, rest, sizes, rise)
    names_a_run = _RUN_NAME.fullmatch(rest) is not None and not says("not_length", rest)
    plain = not rest or bare is not None or names_a_run or (rest.isdigit() and bool(sizes) and not quantities)
    return Meaning(
        folded, words, loads, pressures,
        length=lengths[0] if len(lengths) == 1 and (plain or rise) else None,
        bare=bare,
        sizes=tuple({size.value: size for size in reversed(sizes)}.values())[::-1] if plain else (),
        rise=rise if plain or lengths or is_riser else 0,
        tag=_TAG.fullmatch(text) is not None and not sizes and not quantities and not rise,
        quantity=bool(quantities or sizes or bare),
    )  # fmt: skip


def _riser(text: str, folded: str, rest: str, sizes: list[DrawnSize], rise: int) -> Meaning:
    if between := _rise_between_levels(folded, rest, rise):
        return between
    # Of `sobe 3,00 m até +3,50`, the distance is enough.
    towards, storey = pattern("towards").pattern, "|".join(pattern(key, "storeys").pattern for key in ("0", "1"))
    rest = re.sub(rf"(\d[.,]\d.*?|\d ?c?m\b.*?){towards}[ /]*[a-z.= ]{{0,6}}[+±-]?\d.*", r"\1", rest)
    rest = re.sub(rf"(?<=\d[.,]\d\d) {towards} (?:la |o )?(?:{storey})$", "", rest)  # `sube 2.85 a P.A.`
    rest = rest.ljust(len(folded))
    return _rise_to_level(folded, rest, rise) or _statement(text, folded, rest, sizes, rise)


@lru_cache(maxsize=65536)
def interpret(text: str) -> Meaning:
    folded = rest = fold(text)
    if level := whole_level(folded):
        return Meaning(folded, level=level, quantity=True)
    if step := _plain_step(folded):
        return step
    if (usual := respell_length(folded)) is not None:
        return replace(interpret(usual.text), folded=folded, tag=False, is_upright=usual.is_upright)
    if re.match(r"dn \d+[.,]\d+|dn \d+ ?m\b", folded):  # "down", not a nominal size
        rest = _blank(rest, (0, 2))
    found_sizes = find_sizes(rest)
    if not found_sizes and (both := _BORE_BY_A_LENGTH.fullmatch(rest)):  # `(3,50) 22mm`
        found_sizes = [(size, both.span("bore")) for size, _ in find_sizes(f"ø{both['bore']}")]
    for _, span in found_sizes:
        rest = _blank(rest, span)
    sizes = [size for size, _ in found_sizes]
    down = rest[:2] != folded[:2] and not sizes or says("down", rest)
    rise = 0 if _LEVEL_THEN_AWAY.search(rest) else int(says("up", rest)) - int(down)
    if rise and all(quantity.kind == "length" for quantity in find_quantities(rest)):
        return _riser(text, folded, rest, sizes, rise)
    if not (found := find_level(rest)):
        return _statement(text, folded, rest, sizes, rise)
    level, span = found
    others = _statement(_blank(text, span), _blank(folded, span), _blank(rest, span), sizes, rise)
    return replace(others, folded=folded, level=level, quantity=True)
