"""The account of a view's texts. Each figure ends as used, as repeating a fact, as another's, or as open.

Steps return their claims as values. What no step has claimed is open, and `view/audit.py` asks about it if it could
change a length, a load, a pressure or the branching.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple, Protocol, TypeVar


class Purpose(Enum):
    LENGTH = auto()
    SIZE = auto()
    RISE = auto()
    LEVEL = auto()
    NODE = auto()
    CAPTION = auto()
    """Names an end or a regulator, or gives its load or pressure."""
    SYMBOL = auto()
    """Says what a symbol is."""
    STOREY = auto()
    NOTE = auto()
    LEGEND = auto()


_NONE, _ONLY_NAMING = frozenset[Purpose](), frozenset({Purpose.SYMBOL})


class Entry(Protocol):
    @property
    def number(self) -> int: ...


class Claim(NamedTuple):
    entry: int
    purpose: Purpose


AnyEntry = TypeVar("AnyEntry", bound=Entry)


def claims(entries: Iterable[Entry], purpose: Purpose) -> list[Claim]:
    return [Claim(entry.number, purpose) for entry in entries]


@dataclass(frozen=True)
class Ledger:
    purposes: Mapping[int, frozenset[Purpose]] = field(default_factory=dict)

    def adding(self, new: Iterable[Claim]) -> "Ledger":
        purposes = dict(self.purposes)
        for claim in new:
            purposes[claim.entry] = purposes.get(claim.entry, frozenset()) | {claim.purpose}
        return Ledger(purposes)

    def of(self, entry: Entry) -> frozenset[Purpose]:
        return self.purposes.get(entry.number, frozenset())

    def open(self, entries: Iterable[AnyEntry]) -> list[AnyEntry]:
        """A text that only says what a symbol is may hold a figure too, and stays open."""
        return [entry for entry in entries if self.purposes.get(entry.number, _NONE) <= _ONLY_NAMING]
