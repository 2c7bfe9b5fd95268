"""Primitives or a run table in; a Network out. `reader.py` runs the steps, a subpackage each:

    text ─► sheet ─► tables, view ─► linking

Glossary. A *label* is one line of text with what it says; a *caption* is the stack of labels that names one thing.
A *region* is a part of a sheet: a view, a detail, a table, the legend, the notes or the title block. A *segment* is a
straight piece of line work, and a *symbol* a small block or closed shape. The *graph* of a view is its pipe, joined;
each *edge* becomes a leg of the view's *fragment*. A *port* is an end at which the pipe goes on elsewhere.
A *question* is an error finding. `h` is a view's text height, the measure of every tolerance in `reach.py`.
"""
