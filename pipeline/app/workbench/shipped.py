"""The samples and the guide's pictures: in the wheel, or in the checkout that the program runs from."""

from pathlib import Path

_HERE = Path(__file__).parent


def _folder(in_the_wheel: str, in_the_checkout: str) -> Path:
    return _HERE / in_the_wheel if (_HERE / in_the_wheel).is_dir() else _HERE.parents[2] / in_the_checkout


def samples() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_folder("samples", "drawings").glob("*.dxf"))}


def pictures() -> dict[str, Path]:
    return {path.name: path for path in _folder("pictures", "docs/images").glob("*.png")}
