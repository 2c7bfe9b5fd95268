"""Writes the documents of a Design into a folder."""

from pathlib import Path

from pipeline.app.inputs import Opened
from pipeline.app.package import FILES, RESULT
from pipeline.documents.annotations import annotate
from pipeline.documents.canvas import Canvas, overview_height
from pipeline.documents.dxf import write_annotated
from pipeline.documents.language import Language
from pipeline.documents.plot.plotter import plot
from pipeline.documents.report.memorandum import write_report
from pipeline.documents.review import write_review
from pipeline.documents.sheets import write_drawing_pdf
from pipeline.documents.simulation import write_scenario
from pipeline.documents.spreadsheets import write_csv, write_workbook
from pipeline.documents.station_sheet import station_sheet, write_station_sheet
from pipeline.documents.tables import order_table
from pipeline.documents.typeface import is_printable
from pipeline.model.design import Design
from pipeline.model.findings import warning


def _drawings(design: Design, opened: Opened, say: Language, folder: Path) -> list[Canvas]:
    canvases = []
    for number, (reading, document) in enumerate(zip(opened.readings, opened.documents, strict=True)):
        assert reading.sheet is not None
        h = reading.text_height if reading.network and reading.text_height else overview_height(reading.sheet)
        canvas = Canvas(reading.sheet, h, is_plan=number > 0, holds_plan=number == len(opened.readings) - 1)
        legs = [leg for run in reading.network.runs for leg in run.legs] if reading.network else []
        canvas.pipe = [point for leg in legs for point in (leg.start, leg.end) if point]
        canvas.plot = plot(document, reading.sheet, min(h, canvas.their_h))
        annotate(design, canvas, say)
        design.findings += write_annotated(
            document,
            reading.sheet.name,
            canvas.shapes + canvas.panel,
            folder / ("plan-annotated.dxf" if number else "annotated.dxf"),
        )
        canvases.append(canvas)
    if canvases:
        write_drawing_pdf(design, canvases, say, folder / "drawing.pdf")
    return canvases


def write_documents(design: Design, opened: Opened, say: Language, folder: Path) -> None:
    """All but result.json."""
    names = [consumer.name for consumer in design.network.consumers] if design.network else []
    if text := next((text for text in (design.name, *design.details.values(), *names) if not is_printable(text)), None):
        design.findings.append(warning("text-unprintable", text=text))
    canvases, schematic = _drawings(design, opened, say, folder), None
    if design.takeoff:
        write_report(design, say, folder / "report.pdf")
        write_csv(order_table(say, design.takeoff.items), say, folder / "bom.csv")
        remarks = [say("console.violating", names=design.name)] if design.status == "violations" else []
        write_workbook(design.takeoff.items, design.prices, design, say, folder / "bom.xlsx", remarks)
        if design.station:
            schematic = station_sheet(design, design.station, say)
            write_station_sheet(schematic, design.name, folder)
        if design.scenario:
            write_scenario(design.scenario, say, folder / "scenario.toml")
    files = [name for name in FILES if name == RESULT or (folder / name).exists()]
    write_review(design, canvases, schematic, files, say, folder / "review.html")
