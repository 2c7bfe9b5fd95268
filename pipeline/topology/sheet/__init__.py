"""Primitives to regions: views, details, tables, legend, notes and title block. Knows no pipes."""
