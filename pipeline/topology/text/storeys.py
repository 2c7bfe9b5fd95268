"""Storeys as they are named, `térreo`, `3º pav.`, `1º ao 7º`, and how often something repeats. The ground is 0."""

import re
from functools import lru_cache

from pipeline.topology.text.words import all_of, pattern, says

_STOREY = pattern("storey").pattern
_ORDINAL = r"(?<![\d.,/-])(\d{1,2}) ?(?:\.?[oa]|\.?er|ro|do|to|st|nd|rd|th)(?![a-z])\.?(?! ?(?:est|eta|cat|fase))"
_NUMBERED = rf"{_STOREY}\.? ?(-?\d{{1,2}})(?![\d]|[.,]\d)"
_TO = r" ?(?:ao|al|a|ate o|ate|hasta|to|-) ?(?:la |o |el )?"
_RANGES = (
    re.compile(rf"(?<![\d.,/-])(\d{{1,2}})(?:\.?[oa])?\.?(?: {_STOREY}\.?)?{_TO}(?:{_STOREY} )?{_ORDINAL}"),
    re.compile(rf"{_NUMBERED}{_TO}(?:{_STOREY} )?(\d{{1,2}})(?![\d]|[.,]\d)"),
    re.compile(rf"{_STOREY} (?:\w+ )?\((\d{{1,2}}){_TO}(\d{{1,2}})\)"),
)
_LISTED = re.compile(rf"{_STOREY} (\d{{1,2}}(?:, \d{{1,2}})* [ey] \d{{1,2}})(?![\d]|[.,]\d)")
_TIMES = re.compile(
    r"(?<![\w.,])(\d{1,3}) ?(?:x(?! ?\d)(?![a-z])|vezes|veces|times)|(?<![\w.,])(?<!\d )x ?(\d{1,3})\b(?![.,]\d)"
)
_SO_MANY = re.compile(rf"(?<![\w.,])(\d{{1,3}}) (?:{_STOREY}|{pattern('dwelling').pattern})")
_MOST = 99


def _named(folded: str) -> list[int]:
    return [int(number) for number in all_of("storeys", folded)]


@lru_cache(maxsize=4096)
def find_storeys(folded: str) -> tuple[int, ...]:
    """Those that the text names, from the lowest; a range gives all of its storeys."""
    folded = re.sub(r"(?<!\d)1 ?: ?\d{2,4}\b", "", folded)  # a scale
    for expression in _RANGES:
        if (match := expression.search(folded)) and int(match[1]) < int(match[2]) <= _MOST:
            return tuple(range(int(match[1]), int(match[2]) + 1))
    is_about_storeys = says("storey", folded) or says("dwelling", folded) or says("idem", folded)
    found = [int(number) for number in re.findall(_ORDINAL, folded)] if is_about_storeys else []
    listed = _LISTED.search(folded)
    found = found or [int(number) for number in re.findall(_NUMBERED, folded)]
    found += [int(number) for number in re.findall(r"\d+", listed[1])] if listed else []
    if found and says("basement", folded):
        return tuple(sorted(-number for number in found))
    named = _named(folded)
    if named == [0] and found and re.search(rf"{pattern('0', 'storeys').pattern}{_TO}\d", folded):
        return tuple(range(max(found) + 1))
    return tuple(sorted({*found, *named}))


def find_count(folded: str) -> int | None:
    """`(8x)`, `7 vezes`, `6 fogos`."""
    match = _TIMES.search(folded) or _SO_MANY.search(folded)
    return int(next(filter(None, match.groups()))) if match else None
