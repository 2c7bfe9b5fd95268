"""Cells, from a sheet or a workbook, to runs, loads and levels by name."""
