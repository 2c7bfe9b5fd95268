"""Fragments, tables and notes to one Network. Knows no coordinates; it only hands them on."""
