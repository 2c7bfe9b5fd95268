"""Like flats in the report: the one that is served worst stands for all of its kind."""

from pipeline.documents.book import Book
from pipeline.documents.tables import Cell, Table, columns
from pipeline.model.network import Dwelling
from pipeline.model.sizing import Case, Sizing


def _kinds(sizing: Sizing) -> list[list[Dwelling]]:
    kinds: dict[tuple[object, ...], list[Dwelling]] = {}
    for number, dwelling in enumerate(sizing.network.dwellings):
        sizes = (sizing.sizes[run] for run in dwelling.runs)
        kinds.setdefault((number if dwelling.like is None else dwelling.like, *sizes), []).append(dwelling)
    return list(kinds.values())


def _worst(kind: list[Dwelling], case: Case) -> Dwelling:
    return min(kind, key=lambda dwelling: min(case.consumers[index].margin_mbar for index in dwelling.consumers))


def _stood_for(sizing: Sizing, case: Case) -> list[Dwelling]:
    found = []
    for kind in _kinds(sizing):
        worst = _worst(kind, case)
        found += [flat for flat in kind if flat is not worst]
    return found


def repeated_consumers(sizing: Sizing, case: Case) -> set[int]:
    """Those of the flats that another stands for, unless they fail."""
    return {
        index for flat in _stood_for(sizing, case) for index in flat.consumers if case.consumers[index].margin_mbar >= 0
    }


def repeated_runs(sizing: Sizing, case: Case) -> set[int]:
    """Those of the flats that another stands for, and the copies that feed only such flats."""
    runs = sizing.network.runs
    hidden = {run for flat in _stood_for(sizing, case) for run in flat.runs}
    copied = {index for index, run in enumerate(runs) if run.like is not None} | {run.like for run in runs}
    leaving: dict[str, list[int]] = {}
    for index in reversed(range(len(runs))):
        onward = leaving.get(runs[index].end, [])
        hidden |= {index} if index in copied and onward and hidden.issuperset(onward) else set()
        leaving.setdefault(runs[index].start, []).append(index)
    return hidden - sizing.failing


def write_dwellings(book: Book, sizing: Sizing) -> None:
    say, case, kinds = book.say, sizing.cases[0], _kinds(sizing)
    if all(len(kind) == 1 for kind in kinds):
        return
    book.heading(say("heading.dwellings"))
    book.paragraph(say("text.dwellings", count=len(sizing.network.dwellings)))
    rows: list[list[Cell]] = []
    for kind in kinds:
        worst = _worst(kind, case)
        served = [case.consumers[index] for index in worst.consumers]
        rows.append(
            [
                ", ".join(dwelling.name for dwelling in kind),
                len(kind),
                sum(consumer.power_kw for consumer in served),
                f"{worst.name} ({sizing.network.runs[worst.runs[0]].name})",
                min(consumer.pressure_mbar for consumer in served),
            ]
        )
    book.table(Table(columns(say, "dwellings", "count:0", "power:1", "worst-served", "pressure:2"), rows))
