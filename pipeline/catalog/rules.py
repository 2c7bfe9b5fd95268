"""The rule sets that come with gasiso."""

from functools import cache
from typing import Any

from pipeline.catalog.files import DATA, toml
from pipeline.catalog.rule_files import read_rules
from pipeline.model.rules import Rules


def network_rule_names() -> list[str]:
    return sorted(path.stem for path in (DATA / "rules").glob("*.toml"))


@cache
def network_rules(name: str) -> Rules:
    return office_rules(toml(f"rules/{name}"), name)


def office_rules(values: dict[str, Any], file: str) -> Rules:
    return read_rules(values, file, network_rule_names(), station_rule_names())


def station_rule_names() -> list[str]:
    return sorted(path.stem for path in (DATA / "stations").glob("*.toml"))


def station_rules(name: str) -> dict[str, Any]:
    return toml(f"stations/{name}")
