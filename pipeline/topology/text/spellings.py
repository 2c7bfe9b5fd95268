"""Uncommon spellings of a length, put into the usual one: `A-B 2,50`, `L1=2,50`, `Ø22 x 2,50 m`, `2,90 (vert.)`."""

import re
from typing import NamedTuple

from pipeline.topology.text.words import pattern, says

_METRES = r"\d{1,3}[.,]\d\d?"
_LENGTH = rf"(?P<length>{_METRES}(?: ?m)?)"
_NODE = r"[a-z]\d{0,2}'?"
_RUN = rf"{_NODE} ?- ?{_NODE}"
_SIGN = rf"l(?:\d{{1,2}}|r|h|real| ?\(?{_RUN}\)?|[a-z]{{2}})|(?P<pair>[a-z]{{2}})(?= ?=)|{_RUN}"
_UPRIGHT = rf"(?:{pattern('upright_leg').pattern})\.?"
_REMARK = pattern("laid").pattern

_SIGNED = re.compile(rf"(?:{_SIGN})(?: ?[=:] ?| ){_LENGTH}")
_ROUGH = re.compile(rf"(?:[~≈]|ca\.) ?{_LENGTH}")
_SIZE_TIMES = re.compile(rf"(?P<size>(?:ø|dn).{{1,10}}?) ?x ?(?P<length>{_METRES} ?m)")
_TIMES_SIZE = re.compile(rf"(?P<length>{_METRES} ?m) ?x ?(?P<size>(?:ø|dn).{{1,10}})")
_REMARKED = re.compile(rf"(?:l ?= ?)?{_LENGTH} (?:- )?\(?{_REMARK}\)?")
_UPRIGHT_FIRST = re.compile(rf"{_UPRIGHT}(?: ?[=:] ?| )(?:de |l ?= ?)?{_LENGTH}")
_UPRIGHT_LAST = re.compile(rf"(?:l ?= ?)?{_LENGTH} \(?{_UPRIGHT}\)?")


class Respelled(NamedTuple):
    text: str
    is_upright: bool = False


def respell_length(folded: str) -> Respelled | None:
    """None unless the whole line is one of these spellings."""
    if match := _UPRIGHT_FIRST.fullmatch(folded) or _UPRIGHT_LAST.fullmatch(folded):
        return Respelled(match["length"], is_upright=True)
    if (match := _SIGNED.fullmatch(folded)) and not says("not_length", match["pair"] or ""):
        return None if says("storey", folded) or match["pair"] in ("el", "dn") else Respelled(match["length"])
    if match := _ROUGH.fullmatch(folded) or _REMARKED.fullmatch(folded):
        return Respelled(match["length"])
    if match := _SIZE_TIMES.fullmatch(folded) or _TIMES_SIZE.fullmatch(folded):
        return Respelled(f"{match['size']} l={match['length']}")
    return None
