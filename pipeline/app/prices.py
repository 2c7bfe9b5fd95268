"""Price lists, and the prices that were typed into an earlier order."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from pipeline.app.package import stored_result
from pipeline.app.publishing import LAST_GOOD
from pipeline.drawing.spreadsheets import open_table
from pipeline.model.findings import Finding, Refusal, has_errors
from pipeline.model.quantities import fold
from pipeline.model.tables import Table

ORDER = "bom.xlsx"
_HEADINGS = {
    "code": r"(article |item )?code|cod(igo)?( (do |del |de )?(artigo|articulo|item|material))?",
    "price": r"((unit |net )?(price|cost)|(preco|precio|valor|custo|costo)( un\w*)?|p ?u|p unit\w*)"
    r"( (r|us|eur|euros?|brl|ars|usd|por|per|m|un|pc|sem|com|sin|con|s|c|iva))*",
}


def _column_of(heading: str) -> str | None:
    words = " ".join(re.findall("[a-z]+", fold(heading)))
    return next((name for name, known in _HEADINGS.items() if re.fullmatch(known, words)), None)


def _read(path: Path) -> tuple[dict[str, float | None], list[Finding]]:
    """By each code that it lists."""
    table = Table(path.name, open_table(path), _column_of, ("code", "price"))
    table.settle_decimal_mark(("price",))
    prices: dict[str, float | None] = {}
    for row in table.rows:
        code, price = table.text(row, "code"), table.number(row, "price")
        if price is not None and not code:
            table.complain("cell-empty", row, "code")
        elif price is not None and prices.get(code) not in (None, price):
            table.complain("price-twice", row, "code")
        elif code and prices.get(code) is None:
            prices[code] = price
    return prices, table.findings


def where_it_is(path: Path) -> Path:
    """An order that serves as the price list is among the superseded files after a refusal."""
    kept = path.parent / LAST_GOOD / path.name
    return kept if not path.exists() and kept.is_file() else path


def read_prices(path: Path) -> tuple[dict[str, float], list[Finding]]:
    """By article code. An order that gasiso wrote, with its price column filled in, is a price list too."""
    prices, findings = _read(path)
    if has_errors(findings):
        raise Refusal(*findings)
    return {code: price for code, price in prices.items() if price is not None}, findings


def prices_in(order: Path) -> dict[str, float | None]:
    """Whatever can be read: the file itself is kept if it was edited."""
    with suppress(Refusal):
        return _read(order)[0] if order.is_file() else {}
    return {}


def _figures(stored: object) -> dict[str, float]:
    items = stored.items() if isinstance(stored, dict) else ()
    return {code: float(price) for code, price in items if isinstance(price, int | float)}


def typed_prices(folder: Path, listed: Mapping[str, float], is_edited: bool) -> dict[str, float]:
    """Those of the folder's order that its run did not take from a list, and those that earlier runs carried over.

    `listed` is today's list. It stands for the earlier one where a package does not record that.
    """
    result = stored_result(folder) or stored_result(folder / LAST_GOOD)
    typed, order = _figures(result.get("typed_prices")), where_it_is(folder / ORDER)
    if not is_edited and "typed_prices" in result and order.parent == folder:
        return typed
    is_recorded, earlier = "listed_prices" in result, _figures(result.get("listed_prices"))
    if order.parent != folder:
        earlier = _figures(stored_result(order.parent).get("listed_prices"))
    for code, price in prices_in(order).items():
        if price is None or price == earlier.get(code) or (not is_recorded and code in listed):
            typed.pop(code, None)
        else:
            typed[code] = price
    return typed
