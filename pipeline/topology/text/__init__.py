"""Texts to statements: a load, a length, a size, a level, a reference to another place. Knows no geometry."""
