"""What the first bytes of a DWG file say: its version, and how long it should be."""

import struct

from pipeline.model.findings import Refusal, error

RELEASES = {
    "AC1012": "R13",
    "AC1014": "R14",
    "AC1015": "2000",
    "AC1018": "2004",
    "AC1021": "2007",
    "AC1024": "2010",
    "AC1027": "2013",
    "AC1032": "2018",
}
_OLD_RELEASES = {"AC1002": "2.5", "AC1003": "2.6", "AC1004": "R9", "AC1006": "R10", "AC1009": "R11/R12"}
_HEADER_BYTES = 0x100
_LOCATOR_COUNT_AT, _LOCATORS_AT, _MOST_LOCATORS = 0x15, 0x19, 6
_LOCATOR = struct.Struct("<BLL")
_MASKED_AT, _PAGE_MAP_FIELD = 0x80, slice(0x54, 0x5C)
_R2007_HEADER_BYTES = 0x480


def checked_version(content: bytes, name: str) -> str:
    """The version code, or a refusal if the file is of a version that we do not read, or is cut short."""
    version = content[:6].decode("ascii", errors="replace")
    if version not in RELEASES and len(content) >= len("AC1015"):
        raise Refusal(error("dwg-version", file=name, version=_OLD_RELEASES.get(version, version)))
    if len(content) < _HEADER_BYTES or len(content) < _least_length(content, version):
        raise Refusal(error("dwg-truncated", file=name, size=str(len(content))))
    return version


def _least_length(content: bytes, version: str) -> int:
    """Up to 2000 the header lists the sections. Later it points at a map of them, at the end of the file."""
    if version <= "AC1015":
        count = min(content[_LOCATOR_COUNT_AT], _MOST_LOCATORS)
        locators = _LOCATOR.iter_unpack(content[_LOCATORS_AT : _LOCATORS_AT + count * _LOCATOR.size])
        return max((start + size for _, start, size in locators if size), default=0)
    if version == "AC1021":  # the rest of its header is compressed
        return _R2007_HEADER_BYTES
    header = _unmasked(content[_MASKED_AT:_HEADER_BYTES])
    if not header.startswith(b"AcFssFcAJMB"):
        return 0
    return _HEADER_BYTES + int.from_bytes(header[_PAGE_MAP_FIELD], "little")


def _unmasked(masked: bytes) -> bytes:
    """The mask is the output of the Microsoft C library's rand() from a seed of 1."""
    seed, plain = 1, bytearray()
    for byte in masked:
        seed = (seed * 0x343FD + 0x269EC3) & 0xFFFFFFFF
        plain.append(byte ^ ((seed >> 16) & 0xFF))
    return bytes(plain)
