"""Which piece a port goes on in."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from pipeline.model.quantities import fold
from pipeline.topology.linking.system import Piece
from pipeline.topology.text.names import words_of
from pipeline.topology.text.references import Reference, Way, find_type
from pipeline.topology.text.words import says


class Tie(IntEnum):
    NONE = 0
    ONLY_ONE_LEFT = 1
    """Nothing speaks against it."""
    PAGE = 2
    TYPICAL = 3
    MARK = 4


class Fit(NamedTuple):
    tie: Tie
    has_its_storey: bool
    is_alike: bool
    """A plan goes on in a plan, and any other view rather in one that shows heights."""
    shared_words: int


def _tie(out: Reference, storey: int | None, piece: Piece) -> Tie:
    inlet, title = piece.inlet.reference if piece.inlet else None, piece.fragment.title
    is_typical = title.is_typical or len(title.storeys) > 1
    if storey is not None and title.storeys and is_typical and storey not in title.storeys:
        return Tie.NONE
    if len({find_type(out.folded), find_type(fold(title.text))} - {""}) > 1:
        return Tie.NONE
    if title.flats and out.flat:
        return Tie.TYPICAL if inlet and out.flat in title.flats else Tie.NONE
    if inlet and out.marks & inlet.marks:
        return Tie.MARK
    if (supply := piece.places[piece.root].supply) and out.way is not Way.IN and out.marks & supply.tags:
        return Tie.MARK
    if inlet and out.flat and out.flat == inlet.flat and not is_typical and not (out.marks and inlet.marks):
        return Tie.MARK
    if (
        is_typical
        and (inlet or piece.is_supplied)
        and (out.to_typical or out.is_copy or (out.flat and title.is_typical))
    ):
        return Tie.TYPICAL
    if title.is_typical and (inlet or piece.is_supplied) and out.marks & title.marks:
        return Tie.TYPICAL
    if inlet and out.to_typical and title.storeys == (storey,):
        return Tie.PAGE
    if inlet and out.marks & title.marks and inlet.way is not Way.OUT:
        return Tie.PAGE
    if inlet is None or (out.marks and inlet.marks):
        return Tie.NONE
    if (out.page and out.page == title.number) or set(out.other_storeys) & set(title.storeys):
        return Tie.PAGE
    return Tie.TYPICAL if is_typical and storey is not None else Tie.ONLY_ONE_LEFT


def _name_each_others_sheet(out: Reference, inlet: Reference) -> bool:
    return out.page is not None and inlet.page not in (None, out.page)


def _leaves_too(out: Reference, inlet: Reference) -> bool:
    """On the two sides of a match line, each sheet says that it continues on the other."""
    return inlet.way is Way.OUT and not _name_each_others_sheet(out, inlet)


def best_pieces(out: Reference, storey: int | None, source: Piece, pieces: Sequence[Piece]) -> tuple[Tie, list[Piece]]:
    """All that fit equally well."""
    fits = {}
    for piece in pieces:
        tie = _tie(out, storey, piece) if piece is not source else Tie.NONE
        is_alike = piece.is_plan == (source.is_plan and not says("diagram", out.folded))
        both_leave = piece.inlet is not None and _leaves_too(out, piece.inlet.reference) and tie < Tie.PAGE
        are_paired = piece.inlet is not None and _name_each_others_sheet(out, piece.inlet.reference)
        if tie and not (tie is Tie.ONLY_ONE_LEFT and (both_leave or not (is_alike or are_paired))):
            title = piece.fragment.title
            said = words_of(f"{title.text} {piece.inlet.reference.folded if piece.inlet else ''}")
            shared = len(set(words_of(out.folded)) & set(said)) if tie is not Tie.MARK else 0
            fits[piece] = Fit(
                tie, storey in title.storeys and not source.is_plan and not piece.is_plan, is_alike, shared
            )
    best = max(fits.values(), default=None)
    return (best.tie, [piece for piece, fit in fits.items() if fit == best]) if best else (Tie.NONE, [])
