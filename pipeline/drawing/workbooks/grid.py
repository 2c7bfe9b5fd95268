"""The cells of one worksheet, as any of the formats gives them, and the rows that they make."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from typing import NamedTuple

from pipeline.model.tables import Row

MAX_CELLS = 5_000_000
"""The rows that hold anything, times the columns that do."""


class TooLarge(ValueError):
    pass


class Merge(NamedTuple):
    """Inclusive, counted from 0."""

    top: int
    left: int
    bottom: int
    right: int


def clean(text: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


@dataclass
class Grid:
    values: dict[int, dict[int, str | float]] = field(default_factory=dict)
    """By row and column; empty cells are left out."""
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    struck: dict[int, set[int]] = field(default_factory=dict)
    count: int = 0

    def put(self, row: int, column: int, value: str | float, is_struck: bool = False) -> None:
        if value == "":
            return
        self.count += 1
        if self.count > MAX_CELLS:
            raise TooLarge
        self.values.setdefault(row, {})[column] = value
        if is_struck:
            self.struck.setdefault(row, set()).add(column)

    def rows(self) -> list[Row]:
        """Without the rows and columns that are empty throughout."""
        numbers, columns = sorted(self.values), sorted({column for row in self.values.values() for column in row})
        if len(numbers) * len(columns) > MAX_CELLS:
            raise TooLarge
        place = {column: index for index, column in enumerate(columns)}
        cells = {number: [self.values[number].get(column, "") for column in columns] for number in numbers}
        below: dict[int, set[int]] = {}
        beside: dict[int, set[int]] = {}
        covered = 0
        for merge in (merge for merge in self.merges if merge.left in self.values.get(merge.top, ())):
            first, own = (
                place[merge.left],
                numbers[bisect_left(numbers, merge.top) : bisect_right(numbers, merge.bottom)],
            )
            across = range(first + 1, bisect_right(columns, merge.right))
            if (covered := covered + len(own) + len(across)) > MAX_CELLS:
                raise TooLarge
            beside.setdefault(merge.top, set()).update(across)
            for number in own[1:]:
                cells[number][first] = cells[merge.top][first]
                below.setdefault(number, set()).add(first)
        hidden = frozenset(place[column] for column in columns if any(column in span for span in self.hidden_columns))
        return [
            Row(
                number + 1, tuple(cells[number]), is_hidden=number in self.hidden_rows, hidden_columns=hidden,
                struck=frozenset(place[column] for column in self.struck.get(number, ())),
                merged_from_above=frozenset(below.get(number, ())), merged_from_left=frozenset(beside.get(number, ())),
            )
            for number in numbers
        ]  # fmt: skip
