"""What a caption says of where the pipe goes on: `continua em A`, `CG-1 sobe`, `idem 7º pav.`, `ver fogo tipo`."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from pipeline.model.quantities import find_quantities, find_sizes, fold
from pipeline.topology.text.levels import find_level
from pipeline.topology.text.storeys import find_storeys
from pipeline.topology.text.words import name_key, pattern, says

_CODE = re.compile(r"(?<![\w/.-])([A-Z]{1,3}[-. ]?\d{1,2}[A-Z]?|[A-Z]{1,3}-(?:[A-Z]|\d{3,4}))(?![\w/]|[.,]\d|\.?[ºª°])")
_CODE_RANGE = re.compile(r"([a-z]{1,3})-?(\d{1,2}) (?:a|ao|al|ate|to) \1-?(\d{1,2})")
_SINGLE = r"[\"'(]?([a-z]|\d{1,2})(?:-\1)?'?[\"')]?(?![\w/]|[.,]\w|\.? ?[oa]\b(?<! a))"
_INTRODUCED = re.compile(rf"(?:{pattern('mark_sign').pattern}|{pattern('riser_name').pattern})\.?(?: no\.?)? {_SINGLE}")
_LEADING = re.compile(rf"^{_SINGLE}(?: ?[-:] | \(|$)")
_SECTION = re.compile(r"(?<![\w-])([a-z]|\d)'? ?- ?\1'?(?![\w-])")
_PAGE = re.compile(rf"{pattern('page').pattern}[.-]? ?(?:no\.? ?)?(?:[a-z]{{1,4}}[-.]?)?0*(\d{{1,2}})(?:/\d+)?(?!\d)")
_NO_MARKS = ("dn", "cu", "pe", "ao", "al", "a", "de", "em", "en", "pav", "sch", "el", "no", "uf", "ap")


class Way(Enum):
    UNSAID = auto()
    IN = auto()
    OUT = auto()


@dataclass(frozen=True)
class Reference:
    way: Way = Way.UNSAID
    marks: frozenset[str] = frozenset()
    """The name of the continuation mark or the riser, as keys."""
    page: int | None = None
    """The number of the sheet or the view that it sends to."""
    is_riser: bool = False
    rise: int = 0
    is_copy: bool = False
    """What follows is like something that is drawn elsewhere: `idem`."""
    to_typical: bool = False
    own_storeys: tuple[int, ...] = ()
    other_storeys: tuple[int, ...] = ()
    """Those that it is like, comes from or goes to."""
    closes_ring: bool = False
    """It is one point with the other end that has its mark."""
    folded: str = ""
    flat: str = ""
    """The number or letter of the one that it names."""

    @property
    def names_riser(self) -> bool:
        """By a word, a code or a storey, and not only by going up or down."""
        is_named = says("riser_name", self.folded) or says("riser_code", self.folded)
        return is_named or (self.is_riser and bool(self.other_storeys))

    @property
    def is_from_outside(self) -> bool:
        """`vem da rede`: it names no mark, riser, sheet or storey, so it may be the supply."""
        return self.way is Way.IN and not (self.marks or self.is_riser or self.page or self.other_storeys)


def _without_figures(text: str) -> str:
    folded = fold(text)
    spans = [span for _, span in find_sizes(folded)] + [quantity.span for quantity in find_quantities(folded)]
    spans += [match.span() for match in _PAGE.finditer(folded)]
    spans += [found[1]] if (found := find_level(folded)) else []
    for start, end in spans:
        text = text[:start] + " " * (end - start) + text[end:]
    return " ".join(text.split())


def find_marks(lines: list[str]) -> frozenset[str]:
    marks = set()
    for line in map(_without_figures, lines):
        folded = fold(line)
        codes = [code for code in _CODE.findall(line) if re.split(r"[-. \d]", code.lower())[0] not in _NO_MARKS]
        marks |= {name_key(code) for code in codes}
        for expression in (_INTRODUCED, _LEADING, _SECTION):
            marks |= {name_key(match[1]) for match in expression.finditer(folded)}
        for prefix, first, last in _CODE_RANGE.findall(folded):
            marks |= {f"{prefix}{number}" for number in range(int(first), int(last) + 1)}
    is_of_a_meter = pattern("meter", "kinds").search(fold(" ".join(lines)))
    return frozenset(mark for mark in marks if not (is_of_a_meter and re.fullmatch(r"g\d+", mark)))  # its size


def find_flat(lines: list[str]) -> str:
    """`U.F. 1`, `Fração A`."""
    found = {match["name"] for line in lines for match in pattern("flat_name").finditer(fold(line))}
    return found.pop() if len(found) == 1 else ""


def find_type(folded: str) -> str:
    """The A of `apartamento tipo A`."""
    found = re.search(r"\btipo [\"']?([a-z]|t?\d)(?=[\"']|$| ?[-(),]| e?sc| s/| se[m] | sin | \d+ ?x)(?!-\d)", folded)
    return found[1] if found else ""


def _without_asides(line: str) -> str:
    """`ver detalhe 2` sends the reader on, not the pipe."""
    aside = pattern("aside").search(fold(line))
    return line[: aside.start()] if aside and not says("typical", fold(line)) else line


def read_reference(lines: list[str]) -> Reference | None:
    """None if the caption sends nowhere."""
    lines = [line for line in (_without_asides(line) for line in lines) if line.strip()]
    folded = fold(" ".join(lines))
    comes, goes = pattern("comes_from").search(folded), pattern("goes_on").search(folded)
    goes = goes or pattern("closes").search(folded)
    copy = pattern("idem").search(folded)
    rise = int(says("up", folded)) - int(says("down", folded))
    is_riser = says("riser_name", folded) or says("riser_code", folded)
    sends_on = comes or goes or copy or is_riser or says("match_line", folded) or says("typical", folded)
    if not sends_on and not (rise and (find_marks(lines) or find_storeys(folded))):
        return None
    turn = copy or comes or goes or pattern("up").search(folded) or pattern("down").search(folded)
    cut = turn.start() if turn else len(folded)
    page = _PAGE.search(folded)
    likened = [fold(line)[said.start() :] for line in lines if (said := pattern("idem").search(fold(line)))]
    return Reference(
        way=Way.IN if comes and not copy else Way.OUT if goes or copy else Way.UNSAID,
        marks=find_marks(lines),
        page=int(page[1]) if page else None,
        is_riser=is_riser or bool(rise),
        rise=rise,
        is_copy=bool(copy),
        to_typical=says("typical", folded) and not comes,
        own_storeys=find_storeys(folded[:cut]),
        other_storeys=find_storeys(" ".join(likened[:1])) or find_storeys(folded[cut:]),
        closes_ring=says("closes", folded),
        folded=folded,
        flat=find_flat(lines),
    )
