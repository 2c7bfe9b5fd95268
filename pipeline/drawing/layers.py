"""Which layers show, and the style that an entity gets from its layer and from the inserts around it."""

from typing import Any

from ezdxf.colors import DXF_DEFAULT_COLORS
from ezdxf.document import Drawing

from pipeline.drawing.curves import has_width
from pipeline.drawing.primitives import Style

_DEFPOINTS = "defpoints"
_PAPER_WHITE = 250
"""A colour whose channels all reach this cannot be told from the paper."""
_WHITE_INDEX = 255
"""Index 7 is white on the screen too, but plots black."""
_BY_BLOCK, _BY_LAYER = 0, 256


class Layers:
    """Its sets hold names in lower case."""

    def __init__(self, document: Drawing, frozen_in_viewports: frozenset[str] = frozenset()) -> None:
        self.table = {layer.dxf.name.lower(): layer for layer in document.layers}
        self.frozen = {name for name, layer in self.table.items() if layer.is_frozen()}
        self.hidden = self.frozen | {name for name, layer in self.table.items() if layer.is_off()}
        unplotted = {name for name, layer in self.table.items() if not layer.dxf.plot}
        if unplotted >= self.table.keys() - {_DEFPOINTS}:  # a converter that writes the flag without knowing it
            unplotted = set()
        self.unplotted = unplotted | frozen_in_viewports | {_DEFPOINTS}
        self.unplotted_inserts = self.unplotted - {_DEFPOINTS}
        """An insert on Defpoints still plots what it holds on other layers."""
        self._styles: dict[tuple[object, ...], Style] = {}

    def style(self, entity: Any, outer: Style | None) -> Style:
        stored = properties(entity)
        key = (
            stored.get("layer", "0"), stored.get("color", _BY_LAYER), stored.get("true_color"),
            stored.get("lineweight", -1), stored.get("linetype", "BYLAYER"), has_width(entity), outer,
        )  # fmt: skip
        style = self._styles.get(key)
        if style is None:
            style = self._styles[key] = self._resolve(*key)
        return style

    def _resolve(
        self, name: str, aci: int, rgb: int | None, weight: int, linetype: str, wide: bool, outer: Style | None
    ) -> Style:
        name = outer.layer if outer and name == "0" else name
        layer = self.table.get(name.lower())
        if rgb is None and aci == _BY_LAYER and layer is not None:
            aci, rgb = abs(layer.dxf.color), layer.dxf.get("true_color")
        if rgb is None:
            rgb = outer.color if outer and aci == _BY_BLOCK else DXF_DEFAULT_COLORS[aci if 0 < aci < 256 else 7]
        if weight == -1 and layer is not None:
            weight = layer.dxf.lineweight
        if linetype.upper() == "BYLAYER":
            linetype = layer.dxf.linetype if layer is not None else "CONTINUOUS"
        return Style(name, rgb & 0xFFFFFF, 1000 if wide else max(weight, 0), linetype.upper())

    def is_paper_white(self, entity: Any, style: Style) -> bool:
        aci, rgb = entity.dxf.color, entity.dxf.get("true_color")
        layer = self.table.get(style.layer.lower())
        if rgb is None and aci == _BY_LAYER and layer is not None:
            aci, rgb = abs(layer.dxf.color), layer.dxf.get("true_color")
        if rgb is None:
            return bool(aci == _WHITE_INDEX)
        return all(rgb >> shift & 255 >= _PAPER_WHITE for shift in (16, 8, 0))

    def is_opaque(self, entity: Any, style: Style) -> bool:
        layer = self.table.get(style.layer.lower())
        return not (entity if entity.dxf.hasattr("transparency") or layer is None else layer).transparency


def properties(entity: Any) -> dict[str, Any]:
    """Several times faster than one lookup per attribute. An entity that ezdxf does not know keeps them as tags."""
    stored = vars(entity.dxf)
    return stored if "layer" in stored or not hasattr(entity, "xtags") else entity.graphic_properties()
