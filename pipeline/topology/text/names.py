"""Whether a name on a drawing is one that a table lists."""

import re
from dataclasses import dataclass
from functools import lru_cache

from pipeline.model.findings import Source
from pipeline.model.quantities import fold
from pipeline.topology.text.levels import Datum
from pipeline.topology.text.words import name_key

_JOINING = {"de", "do", "da", "del", "a", "e", "y", "com", "con", "of", "the", "gas", "para", "p", "c", "n", "no"}


@lru_cache(maxsize=8192)
def words_of(name: str) -> tuple[str, ...]:
    found = re.findall(r"[^\W\d_]+|\d+", fold(name))
    return tuple(word.lstrip("0") or "0" for word in found if word not in _JOINING or len(found) == 1)


@lru_cache(maxsize=8192)
def tags_of(name: str) -> frozenset[str]:
    """The keys that the name may be listed under: all of it, or a word that is written like a tag."""
    tokens = re.findall(
        r"(?<![\w.])(?:[A-Z]{1,4}[-. ]?\d{1,4}[A-Z]?|[A-Z]{2,4}|"
        r"^[A-Z\d]{1,2}(?= ?[-:] | \()|(?<=\()[A-Z](?=\)))(?![\w])",
        name,
    )
    tokens += re.findall(r"^(?:art|artefacto|aparelho|item)\.? ?(?:no\.? ?)?(\d{1,3})$", fold(name))
    return frozenset(filter(None, map(name_key, (name, *tokens))))


def _same_word(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    return short == long or (len(short) >= 4 and short.isalpha() and long.startswith(short))


def likeness(name: str, listed: str) -> int:
    """0 unless one name's words are all in the other's, as `Fogão` is in `Fogão 4 bocas`. More is more alike."""
    one, other = words_of(name), words_of(listed)
    short, long = sorted((one, other), key=len)
    if not any(len(word) >= 3 and word.isalpha() for word in short):
        return 0
    if not all(any(_same_word(word, known) for known in long) for word in short):
        return 0
    return 100 if one == other else 2 * len(short) + _same_word(one[0], other[0])


@dataclass(frozen=True)
class ListedHeight:
    """Of the point of an appliance, in a table of loads."""

    tags: frozenset[str]
    name: str
    metres: float
    datum: Datum
    source: Source


@dataclass(frozen=True)
class Names:
    nodes: frozenset[str] = frozenset()
    runs: frozenset[str] = frozenset()
    """Of runs that a table calls by a tag of their own."""
    tags: frozenset[str] = frozenset()
    """Of loads. These three are keys."""
    appliances: tuple[str, ...] = ()
    tees: frozenset[str] = frozenset()
    """The nodes at which the table's runs branch."""
    has_rises: bool = False
    """A table gives the rise of each run, so the drawing need not."""
    heights: tuple[ListedHeight, ...] = ()
    first_node: str = ""
    """The only one at which runs start and none ends."""
    by_tag: tuple[tuple[str, str], ...] = ()
    """The names of the loads."""

    def name_of(self, tags: frozenset[str]) -> str:
        return next((name for tag, name in self.by_tag if tag in tags), "")

    def height_of(self, name: str, tags: frozenset[str]) -> ListedHeight | None:
        """By its tag, else by the name that is most alike. None if rows that fit equally well differ."""
        scores = {row: 1000 if row.tags & tags else likeness(name, row.name) for row in self.heights}
        best = [row for row, score in scores.items() if score == max(scores.values()) > 0]
        return best[0] if len({row.metres for row in best}) == 1 else None

    def lists_tag(self, name: str) -> bool:
        return not self.tags.isdisjoint(tags_of(name))

    def lists_name(self, name: str) -> bool:
        return any(likeness(name, listed) for listed in self.appliances)
