"""The page of `gasiso serve`: jobs in a folder, their questions, and the answers that a click can give."""
