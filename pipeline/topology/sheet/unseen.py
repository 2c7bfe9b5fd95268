"""What is in the file but not plainly on the plot, where it could change the design."""

from collections import Counter

from pipeline.drawing.primitives import Sheet
from pipeline.model.findings import Finding, Source, error, warning
from pipeline.topology.text.meaning import interpret

_NO_LINE_WORK = ("IMAGE", "OLE2FRAME", "XREF", "PDFUNDERLAY", "PDFREFERENCE", "DWFUNDERLAY")


def check_unseen(sheet: Sheet, pipe_layers: list[str]) -> list[Finding]:
    findings = list(sheet.doubts)
    elsewhere: Counter[str] = Counter()
    for entity in sheet.unseen:
        if entity.layer in pipe_layers and entity.layer != "0" and entity.at and entity.kind not in _NO_LINE_WORK:
            findings.append(error("pipe-unseen", Source(entity.handle, entity.at), kind=entity.kind))
        else:
            elsewhere[entity.kind] += 1
    if elsewhere:
        kinds = ", ".join(f"{kind} × {count}" for kind, count in sorted(elsewhere.items()))
        findings.append(warning("entities-skipped", kinds=kinds))
    for text in sheet.unplotted:
        meaning = interpret(text.text)
        if meaning.loads or meaning.pressures or (meaning.rise and meaning.quantity):
            findings.append(error("text-unplotted", text.source, text=text.text, layer=text.style.layer))
    return findings
