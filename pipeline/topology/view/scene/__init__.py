"""Sorts a view into symbols, captions, dimensions and the line work that may be pipe."""
