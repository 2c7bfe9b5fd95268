"""A drawing as CAD shows it: one sheet of primitives for the model, and one for each layout."""

from collections.abc import Iterator
from itertools import count
from typing import Any

from ezdxf.document import Drawing
from ezdxf.layouts import BaseLayout

from pipeline.drawing.canvas import Canvas, Context, drop_empty_placements
from pipeline.drawing.doubts import doubt
from pipeline.drawing.fragments import join_fragments
from pipeline.drawing.layers import Layers
from pipeline.drawing.limits import check_expansion
from pipeline.drawing.masks import masked
from pipeline.drawing.paper import Annotator
from pipeline.drawing.primitives import Sheet
from pipeline.drawing.repeats import admit_library_attributes, drop_other_scales
from pipeline.drawing.strikes import mark_struck
from pipeline.drawing.text import NO_VALUE
from pipeline.drawing.viewports import frozen_everywhere, layers_shown, windows_of
from pipeline.drawing.walk import Walker, in_draw_order
from pipeline.model.findings import warning


def _draw(document: Drawing, layout: Any, name: str, layers: Layers, paragraphs: Iterator[int]) -> Canvas:
    check_expansion(document, layout)
    walker = Walker(document, name, layers, paragraphs, on_paper=layout.is_any_paperspace)
    walker.walk(in_draw_order(layout), Context())
    canvas, sheet = walker.canvas, walker.sheet
    canvas.drawn = masked(canvas.drawn, sheet.doubts)
    canvas.fill_sheet()
    join_fragments(sheet, canvas.settings)
    drop_other_scales(sheet)
    admit_library_attributes(sheet)
    sheet.doubts += [doubt("field-without-value", text) for text in sheet.texts if NO_VALUE in text.text]
    return canvas


def _finished(sheet: Sheet) -> Sheet:
    mark_struck(sheet)
    drop_empty_placements(sheet)
    return sheet


def flatten_block(document: Drawing, layout: BaseLayout, name: str = "") -> Sheet:
    """One block or layout by itself, whatever the viewports show."""
    return _finished(_draw(document, layout, name, Layers(document), count()).sheet)


def flatten(document: Drawing) -> list[Sheet]:
    """Model space first, then the layouts in tab order. Our own annotations are left out."""
    space, *layouts = sorted(document.layouts, key=lambda layout: (not layout.is_modelspace, layout.dxf.taborder))
    layers, paragraphs = Layers(document), count()
    model = _draw(document, space, space.name, layers, paragraphs).sheet
    shown = layers_shown(model, [window for layout in layouts for window in windows_of(layout)])
    if frozen := frozen_everywhere(shown):
        model = _draw(document, space, space.name, Layers(document, frozen), paragraphs).sheet
        names = sorted(layers.table[name].dxf.name if name in layers.table else name for name in frozen)
        model.doubts.append(warning("frozen-in-viewports", layers=", ".join(names)))
    windows = [window for window, content in shown.items() if content - window.frozen]
    model.viewports = [window.record() for window in windows if window.from_above]
    annotator = Annotator(model, windows)
    canvases = [_draw(document, layout, layout.name, layers, paragraphs) for layout in layouts]
    for canvas in canvases:
        annotator.take_from(canvas)
    return [_finished(sheet) for sheet in (model, *(canvas.sheet for canvas in canvases))]
