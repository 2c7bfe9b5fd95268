"""Finds the pipe among the line work, joins it, and gives each end its role."""
