"""One view to a fragment of network. Knows no other view. Start at `reading.py`."""
