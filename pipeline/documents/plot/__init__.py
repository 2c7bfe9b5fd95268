"""The user's drawing as CAD plots it, as marks for the PDF and SVG writers. Start at `plotter.py`.

ezdxf lays out MTEXT and builds leaders, dimensions and curves. Its drawing front end is not used: that copies every
entity of every block, measures text with the fonts of the machine, and leaves out the words of a linetype.
"""
