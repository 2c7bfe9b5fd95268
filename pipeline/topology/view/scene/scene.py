"""One view sorted into labels, captions, symbols, dimensions and the line work that may be pipe."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pipeline.model.findings import Finding
from pipeline.topology import reach
from pipeline.topology.geometry import as_points, near
from pipeline.topology.ledger import Claim, Ledger, Purpose, claims
from pipeline.topology.sheet.labels import Label, boxes
from pipeline.topology.sheet.regions import Region
from pipeline.topology.text.kinds import COMPONENT_KINDS, Kind, Projection
from pipeline.topology.text.meaning import interpret
from pipeline.topology.text.names import Names
from pipeline.topology.text.notes import setting_figures
from pipeline.topology.text.words import UNSURE, Naming, is_foreign, kind_named, kind_shaped, name_key, says
from pipeline.topology.view.context import Context
from pipeline.topology.view.scene.bends import Bend
from pipeline.topology.view.scene.captions import Caption, find_captions, outlines, spoken_from
from pipeline.topology.view.scene.dimensions import Span, exploded_dimensions, whole_dimensions
from pipeline.topology.view.scene.drafting import Drafting, for_view, read_drafting
from pipeline.topology.view.scene.leaders import (
    Lead,
    attach_leaders,
    find_leads,
    take_appliance_leaders,
    take_exploded_leaders,
    take_level_leaders,
)
from pipeline.topology.view.scene.legend import Ink, explained, take_loose_legend
from pipeline.topology.view.scene.match_lines import take_match_lines
from pipeline.topology.view.scene.segments import Segment
from pipeline.topology.view.scene.sorting import sort_out
from pipeline.topology.view.scene.symbols import Basis, Symbol, hulls

_GUESSED = (Basis.NONE, Basis.SHAPE, Basis.DOUBT)


@dataclass(frozen=True)
class Scene:
    region: Region
    context: Context
    drafting: Drafting
    labels: Sequence[Label]
    captions: Sequence[Caption]
    leads: Mapping[Caption, Lead]
    symbols: Sequence[Symbol]
    segments: Sequence[Segment]
    bends: Sequence[Bend]
    spans: Sequence[Span]
    ledger: Ledger
    findings: Sequence[Finding]

    @property
    def h(self) -> float:
        return self.region.h

    @property
    def mark(self) -> str | None:
        return self.context.mark


def _is_ours(symbol: Symbol) -> bool:
    is_declared = symbol.basis in (Basis.PROJECT, Basis.WORDS)
    return (
        is_declared
        or not is_foreign(symbol.style.layer)
        or (symbol.basis is Basis.NAME and symbol.kind in COMPONENT_KINDS)
    )


def _letters_name_nodes(symbols: list[Symbol], labels: Sequence[Label], h: float) -> list[Symbol]:
    """Among circled A, B, C, or beside `vem de`, the C is a node or a mark and not a meter."""
    circled = {symbol for symbol in symbols if symbol.shapes == {"circle"} and symbol.letter[:1].isalpha()}
    if len({symbol.letter for symbol in circled if not symbol.kind}) < 2:
        listed = list(circled)
        sending = [
            k for k in labels if listed and (says("comes_from", k.says.folded) or says("goes_on", k.says.folded))
        ]
        circled = {listed[index] for index in near(hulls(listed), boxes(sending), reach.ALONG * h)}
    mistaken = {symbol for symbol in circled if symbol.basis is Basis.SHAPE and len(symbol.letter) == 1}
    return [symbol.meaning(Naming(), Basis.NONE) if symbol in mistaken else symbol for symbol in symbols]


def _named_by_words(
    symbols: Sequence[Symbol], captions: Sequence[Caption], leads: Mapping[Caption, Lead], h: float
) -> tuple[dict[Symbol, Symbol], list[Claim]]:
    """`Regulador` beside a symbol that nothing better explains."""
    wordy = [c for c in captions if not (c.states_load or c.names_supply or c.reference)]
    wordy = [caption for caption in wordy if kind_named(caption.folded).kind in COMPONENT_KINDS]
    unlettered = [symbol for symbol in symbols if symbol.kind or not symbol.letter] if wordy else []
    changed, spent = {}, []
    further = near(outlines(wordy), hulls(unlettered), reach.NOTE * h)
    led = [index for index, caption in enumerate(wordy) if caption in leads]
    at_tips = near(as_points([leads[wordy[index]].tip for index in led]), hulls(unlettered), reach.AT_SYMBOL * h)
    beside = {led[number]: found for number, found in at_tips.items()} | near(
        outlines(wordy), hulls(unlettered), reach.WORDS * h
    )
    for index, found in beside.items():
        naming, around = kind_named(wordy[index].folded), [unlettered[other] for _, other in found]
        if alike := next((symbol for symbol in around if symbol.kind is naming.kind), None):
            changed[alike] = (
                replace(alike, variant=alike.variant or naming.variant) if naming.variant != UNSURE else alike
            )
        elif any(unlettered[other].kind is naming.kind for _, other in further.get(index, ())):
            continue
        elif around[0].basis in _GUESSED and (around[0].kind is not Kind.VALVE or naming.kind is Kind.REGULATOR):
            changed[around[0]] = around[0].meaning(naming, Basis.WORDS)
        else:
            continue
        spent += claims(wordy[index].labels, Purpose.SYMBOL)
    return changed, spent


def _reducers_by_sizes(symbols: Sequence[Symbol], labels: Sequence[Label], h: float) -> dict[Symbol, Symbol]:
    """A triangle beside `3"x2"` is a reducer, not an arrow."""
    pairs_of_sizes = [label for label in labels if len(label.says.sizes) == 2]
    changed = {}
    for found in near(boxes(pairs_of_sizes), hulls(symbols if pairs_of_sizes else []), reach.WORDS * h).values():
        around = [symbols[other] for _, other in found]
        triangles = [symbol for symbol in around if (symbol.kind, symbol.basis) == (Kind.ARROW, Basis.SHAPE)]
        if triangles and not any(symbol.kind is Kind.REDUCER for symbol in around):
            changed[triangles[0]] = triangles[0].meaning(Naming(Kind.REDUCER), Basis.WORDS)
    return changed


def _settle_two_faced(symbols: list[Symbol], labels: Sequence[Label], h: float) -> list[Symbol]:
    """Such a name is a regulator's, unless the shape is a fitting's and no pressure is written beside it."""
    unsure = [symbol for symbol in symbols if symbol.variant == UNSURE]
    stating = [label for label in labels if unsure and label.says.pressures]
    pressured = near(hulls(unsure), boxes(stating), reach.NOTE * h)
    pressured |= near(hulls(unsure), spoken_from(stating), reach.LEADER_TIP * h)
    settled = {}
    for index, symbol in enumerate(unsure):
        shaped, kind = kind_shaped(symbol.shapes, symbol.letter).kind, symbol.kind
        if index not in pressured and symbol.basis is not Basis.PROJECT:
            kind = {Kind.VALVE: Kind.VALVE, Kind.REDUCER: Kind.REDUCER, Kind.ARROW: Kind.REDUCER}.get(shaped, kind)
        settled[symbol] = symbol.meaning(Naming(kind), symbol.basis)
    return [settled.get(symbol, symbol) for symbol in symbols]


def _settings(labels: Sequence[Label], mark: str | None) -> list[Claim]:
    return claims((k for k in labels if k.says.quantity and setting_figures(k.says.folded, mark)), Purpose.NOTE)


def _without_brackets(labels: Sequence[Label], names: Names) -> Sequence[Label]:
    """`(1)` and `(A)`, where a table has such a name."""
    listed, bare = names.tags | names.nodes, {}
    for label in labels if listed else ():
        if (found := re.fullmatch(r"\((\w{1,3})\)", label.text.text)) and name_key(found[1]) in listed:
            bare[label] = replace(label, text=replace(label.text, text=found[1]), says=interpret(found[1]))
    return [bare.get(label, label) for label in labels] if bare else labels


def _with_numbers_as_tags(labels: Sequence[Label], names: Names) -> Sequence[Label]:
    """A table may list appliances as 1, 2, 3. Such a number is no length, unless other whole numbers are."""
    whole = [label for label in labels if label.says.tag and (label.says.bare or "").isdigit() and not label.foreign]
    if not whole or names.nodes or not all(names.lists_tag(label.text.text) for label in whole):
        return labels
    tags = {label: replace(label, says=replace(label.says, bare=None, quantity=False)) for label in whole}
    return [tags.get(label, label) for label in labels]


def _with_heights_as_lengths(labels: Sequence[Label], region: Region, context: Context) -> Sequence[Label]:
    """By a note, on a view that shows its verticals."""
    if not context.building.h_is_length or Projection.PLAN in region.title.projections:
        return labels
    changed = {k: re.sub(r"(?i)\bh ?[=:] ?", "L=", k.text.text) for k in labels if k.says.level}
    return [replace(label, says=interpret(changed[label])) if label in changed else label for label in labels]


def _with_risers_named(labels: Sequence[Label], context: Context) -> Sequence[Label]:
    """`AG-1` alone, where another view says `prumada AG-1`."""
    marks = context.riser_marks - context.names.tags - context.names.nodes
    codes = [
        k
        for k in labels
        if marks and re.fullmatch(r"[A-Z]{1,3}-?\d{1,2}", k.text.text) and name_key(k.text.text) in marks
    ]
    named = {k: replace(k.text, text=f"prumada {k.text.text}") for k in codes if not says("riser_code", k.says.folded)}
    return [replace(k, text=named[k], says=interpret(named[k].text)) if k in named else k for k in labels]


def prepare(region: Region, context: Context) -> Scene:
    h = region.h
    labels = _with_numbers_as_tags(_without_brackets(region.labels, context.names), context.names)
    labels = _with_risers_named(_with_heights_as_lengths(labels, region, context), context)
    drawn = sort_out(region.sheet, labels, h, context.hints, context.names)
    drawn = replace(drawn, symbols=_letters_name_nodes(list(filter(_is_ours, drawn.symbols)), drawn.labels, h))
    drawn, loose_rows, in_legend = take_loose_legend(drawn, h)
    rows, ink = context.legend.rows + loose_rows, Ink(region.sheet)
    drawn = replace(drawn, symbols=[explained(symbol, rows, ink) for symbol in drawn.symbols]) if rows else drawn
    drawn, findings = attach_leaders(drawn, region.sheet.leaders, h)
    dimensions = exploded_dimensions(drawn, h)
    ledger = Ledger().adding([*in_legend, *_settings(drawn.labels, context.mark), *dimensions.claims])
    drawn = take_exploded_leaders(drawn.without(dimensions.segments), ledger.open(drawn.labels), h)
    drawn = take_match_lines(take_level_leaders(take_appliance_leaders(drawn, h), h), context.legend.pipe_styles, h)
    captions = find_captions(ledger.open(drawn.labels), drawn.symbols, context.names, h)
    leads = find_leads(drawn, captions, h)
    changed, naming = _named_by_words(drawn.symbols, captions, leads, h)
    changed = _reducers_by_sizes(drawn.symbols, drawn.labels, h) | changed
    symbols = _settle_two_faced([changed.get(symbol, symbol) for symbol in drawn.symbols], drawn.labels, h)
    drafting = for_view(region.title, read_drafting(drawn.labels), context.drafting, context.is_only_view)
    return Scene(
        region, context, drafting, drawn.labels, captions, leads, symbols, drawn.segments,
        drawn.bends, dimensions.spans + whole_dimensions(region.sheet), ledger.adding(naming), findings,
    )  # fmt: skip
