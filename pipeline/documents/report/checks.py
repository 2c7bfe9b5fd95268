"""The chapter that says what was checked, against which clause, and what was not."""

from pipeline.documents.book import Book
from pipeline.documents.language import Language
from pipeline.documents.tables import Cell, Table, columns
from pipeline.documents.verdict import clause_text, unchecked
from pipeline.model.design import Design
from pipeline.model.findings import Phrase
from pipeline.model.rules import Basis, Clause, Topic
from pipeline.model.sizing import Check, Measure, Sizing


def check_name(check: Check, sizing: Sizing, say: Language) -> str:
    side = ("-least" if check.is_least else "-most") if check.topic in (Topic.BAND, Topic.RANGE) else ""
    name = say(f"topic.{check.topic}{side}")
    return f"{name} ({say(f'gas.{check.gas}')})" if len(sizing.cases) > 1 else name


def _figure(value: float, measure: Measure, say: Language) -> str:
    if measure is Measure.DN:
        return f"DN {value:.0f}"
    return say.pressure(value) if measure is Measure.MBAR else f"{say.number(value, 2)} {measure}"


def _marked(code: Phrase, clause: Clause, say: Language) -> str:
    return clause_text(code, clause, say) + {Basis.SECONDARY: " (a)", Basis.OFFICE: " (b)"}.get(clause.basis, "")


def _without_figures(design: Design, sizing: Sizing, say: Language) -> list[list[Cell]]:
    regime, rows = sizing.cases[0].zones[0].limits.regime, list[list[Cell]]()
    if sizing.least_factor < 1 - 1e-9:
        clause = _marked(regime.code, regime.clauses.get(Topic.SIMULTANEITY, Clause()), say)
        factor = f"≥ {say.number(sizing.least_factor, 2)}"
        rows.append([say("topic.simultaneity"), clause, "–", factor, "–", say("word.applied")])
    is_wrong = any(f.severity == "error" and f.code.startswith("material-") for f in design.findings)
    if Topic.MATERIAL not in regime.clauses and not is_wrong:
        return rows
    names = ", ".join(say(f"material.{name}") for name in dict.fromkeys(size.material for size in sizing.sizes))
    clause = _marked(regime.code, regime.clauses.get(Topic.MATERIAL, Clause()), say)
    return [*rows, [say("topic.material"), clause, "–", names, "–", say("word.not-met" if is_wrong else "word.met")]]


def write_checks(book: Book, design: Design, sizing: Sizing) -> None:
    say = book.say
    book.chapter(say("heading.verification"))
    book.paragraph(say("text.checks"))
    rows: list[list[Cell]] = [
        [
            check_name(check, sizing, say),
            _marked(check.code, check.clause, say),
            check.place,
            _figure(check.figure, check.measure, say),
            ("≥ " if check.is_least else "≤ ") + _figure(check.limit, check.measure, say),
            say("word.met" if check.passed else "word.not-met"),
        ]
        for check in sizing.checks
    ]
    rows += _without_figures(design, sizing, say)
    failed = frozenset(number for number, row in enumerate(rows) if row[-1] == say("word.not-met"))
    book.table(Table(columns(say, "check", "clause", "place", "figure", "limit", "result"), rows, failed))
    for mark, basis in (("(a)", Basis.SECONDARY), ("(b)", Basis.OFFICE)):
        if any(str(row[1]).endswith(mark) for row in rows):
            book.paragraph(f"{mark} {say(f'basis.{basis}', file=sizing.rules.name)}")
    book.heading(say("heading.unchecked"))
    book.bullets(unchecked(design, say))
