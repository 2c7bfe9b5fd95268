"""Lengths, heights, sizes and names along the pipe."""
