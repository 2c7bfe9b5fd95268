"""Short ways to build a drawing and to say what its sheet holds."""

import math
from itertools import pairwise

import ezdxf

from pipeline.drawing.flatten import flatten


def blank(version="R2018"):
    document = ezdxf.new(version)
    return document, document.modelspace()


def write(space, words, at, height=1, **attributes):
    return space.add_text(words, height=height, dxfattribs={"insert": at, **attributes})


def box(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def model(document):
    return flatten(document)[0]


def words(sheet):
    return [text.text for text in sheet.texts]


def rounded(point):
    return round(point[0], 3), round(point[1], 3)


def lines(sheet):
    return sorted([rounded(point) for point in stroke.points] for stroke in sheet.strokes if stroke.kind == "line")


def length(stroke):
    return sum(math.dist(a, b) for a, b in pairwise(stroke.points))


def doubts(sheet):
    return [(finding.code, finding.severity) for finding in sheet.doubts]
