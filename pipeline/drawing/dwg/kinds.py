"""The kinds of object in a DWG file, by what their loss could do. The names are those of ezdwg's object map."""

HARMLESS_ENTITIES = {
    "3DSOLID", "BODY", "REGION", "MESH", "SURFACE", "PLANESURFACE", "EXTRUDEDSURFACE", "LOFTEDSURFACE", "NURBSURFACE",
    "REVOLVEDSURFACE", "SWEPTSURFACE", "LIGHT", "CAMERA", "SECTIONOBJECT", "POINT", "RAY", "XLINE", "SHAPE", "IMAGE",
    "PDFUNDERLAY", "DWFUNDERLAY", "DGNUNDERLAY", "OLEFRAME", "OLE2FRAME", "ACDBPOINTCLOUD", "ACDBPOINTCLOUDEX",
}  # fmt: skip
"""Never read as pipe or text, from a DXF either. Any other kind, known or not, might be."""
BRACKETS = {"BLOCK", "ENDBLK", "SEQEND"}
"""Entities that only open or close a list of others."""
VITAL_OBJECTS = {"LAYER", "LAYOUT", "SPATIAL_FILTER", "SORTENTSTABLE", "DIMSTYLE", "LTYPE"}
"""They decide what is seen, what a dimension says, or which lines are alike."""
STYLE_OBJECTS = {"STYLE", "SHAPEFILE", "MLINESTYLE", "MLEADERSTYLE"}
STANDARD_CLASSES = {"LWPOLYLINE", "HATCH", "WIPEOUT", "MULTILEADER", "ACAD_TABLE", "ARC_DIMENSION", *HARMLESS_ENTITIES}
"""In a file's class list, but of no add-on. A picture would not stand for them: a wipeout's is only its outline."""
