"""The load that a caption states, which may be a sum or so much for each of several appliances."""

import re
from dataclasses import replace

from pipeline.model.findings import Finding, Source, error, warning
from pipeline.model.network import Load
from pipeline.model.quantities import NUMBER, Quantity, as_load, parse_number
from pipeline.topology.text.meaning import Meaning
from pipeline.topology.text.words import pattern, says

_ADDENDS = re.compile(rf"(?<![a-z\d.,])(?:(?:{NUMBER})\s*\+\s*)+$")
_TIMES_BEFORE = re.compile(r"(?<![a-z\d.,])(\d{1,3})\s*x\s*$")
_TIMES_APART = re.compile(r"^(\d{1,3}) ?x ?(?=[a-z])|\((\d{1,3}) ?x\)|(?<![a-z\d])(?<!\d )x ?(\d{1,3})(?![\d.,]*\d)")
_LEADING_COUNT = re.compile(r"^(\d{1,3}) [a-z]{3,}s\b")
_SO_MANY_OF = re.compile(r"(?<![\w.,])(\d{1,3}) (?:un|unid|uds?|[a-z]{3,}s)\.? (?:de|of) \d")
_LEAST_KW = 1.5


class _Doubt(ValueError):
    """The caption has two readings."""


def _joins_a_name(folded: str, quantity: Quantity) -> bool:
    """`Boiler 2 120 kW` is 2120 kW, or boiler number 2."""
    _, _, tail = quantity.number.partition(" ")
    word = re.search(r"([a-z]+)\.? ?$", folded[: quantity.span[0]])
    if not tail or tail[0] == "0" or not word or pattern("load_sign").fullmatch(word[1]):
        return False
    return quantity.kind != "power" or parse_number(tail, ",") * quantity.factor >= _LEAST_KW


def _term(folded: str, quantity: Quantity, mark: str | None) -> tuple[float, bool]:
    """With what stands just before it, as in `7 + 3 kW` and `2 x 24 kW`; and whether that is a count."""
    before, value = folded[: quantity.span[0]], quantity.value(mark)
    if _joins_a_name(folded, quantity):
        raise _Doubt
    if times := _TIMES_BEFORE.search(before):
        if re.search(r"\d\s*\+\s*$", before[: times.start()]):
            raise _Doubt
        return value * int(times[1]), True
    if addends := _ADDENDS.search(before):
        if re.search(r"x\s*$", before[: addends.start()]):
            raise _Doubt
        value += sum(replace(quantity, number=number).value(mark) for number in re.findall(NUMBER, addends[0]))
    return value, False


def _figures(lines: list[Meaning], mark: str | None) -> tuple[dict[str, float], bool]:
    """By kind. Figures joined by a plus add up; any others of one kind must say the same."""
    stated: dict[str, list[float]] = {}
    counted = False
    for line in lines:
        folded, previous = line.folded, dict[str, Quantity]()
        for quantity in line.loads:
            value, times = _term(folded, quantity, mark)
            counted |= times
            last = previous.get(quantity.kind)
            if last and "+" in folded[last.span[1] : quantity.span[0]]:
                stated[quantity.kind][-1] += value
            elif last and (
                last.factor == quantity.factor or re.search("[a-z]{4}", folded[last.span[1] : quantity.span[0]])
            ):
                raise _Doubt  # a second appliance, or the same one again
            else:
                stated.setdefault(quantity.kind, []).append(value)
            previous[quantity.kind] = quantity
    if any(max(values) > 1.03 * min(values) for values in stated.values()):
        raise _Doubt
    return {kind: values[-1] for kind, values in stated.items()}, counted


def _count(folded: str, counted: bool, shared: bool) -> tuple[int, str]:
    """How many times the figure counts, and the warning that goes with it. A `shared` one has several arrows."""
    if shared and (counted or not says("each", folded)):
        raise _Doubt
    if shared:
        return 1, ""
    leading, apart = _LEADING_COUNT.search(folded), None if counted else _TIMES_APART.search(folded)
    if says("repeated", folded):
        raise _Doubt
    apart = apart or (None if counted else _SO_MANY_OF.search(folded))
    if apart:
        return int(next(filter(None, apart.groups()))), "" if says("each", folded) else "load-each"
    if says("each", folded) and not counted:
        if not leading:
            raise _Doubt
        return int(leading[1]), ""
    if (leading or says("several", folded)) and not counted and not says("total", folded):
        raise _Doubt
    return 1, ""


def caption_load(
    lines: list[Meaning], mark: str | None, source: Source, shared: bool = False
) -> tuple[Load, list[Finding]]:
    """With an error the load is a stand-in, so that it is not reported as missing too."""
    try:
        values, counted = _figures(lines, mark)
        count, remark = _count(" ".join(line.folded for line in lines), counted, shared)
    except ValueError as cause:
        code = "load-doubt" if isinstance(cause, _Doubt) else "number-doubt"
        return Load(power_kw=1.0), [error(code, source, text=source.text)]
    totals = {kind: value * count for kind, value in values.items()}
    load = replace(
        as_load([load for line in lines for load in line.loads], mark),
        power_kw=totals.get("power"),
        flow_m3h=totals.get("flow"),
        mass_kg_h=totals.get("mass"),
    )
    return load, [warning(remark, source, text=source.text, count=count)] if remark else []
