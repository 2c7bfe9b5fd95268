"""Text whose bytes were read in the wrong encoding, mended string by string: one file may mix encodings."""

import re

_CHARACTERS = [bytes([byte]).decode("cp1252", errors="ignore") or chr(byte) for byte in range(256)]
_BYTES = {chr(byte): byte for byte in range(256)} | {char: byte for byte, char in enumerate(_CHARACTERS)}
_UNDECODED = {0xDC00 + byte: _CHARACTERS[byte] for byte in range(128, 256)}
_SIZES = {ord(size.encode("cp1252").decode("utf-8")): size for size in ("Ø¼", "Ø½", "Ø¾")}
"""Among UTF-8 these Windows bytes pass for rare Arabic letters."""
_FOLLOWING = "[" + "".join(char for char, byte in _BYTES.items() if 0x80 <= byte < 0xC0) + "]"
# Only the leads of Latin, Greek and symbols: `Ø½` is a valid sequence too, and is meant as it stands.
_MISREAD = re.compile(f"[ÂÃÅÆËÎÏ]{_FOLLOWING}|â{_FOLLOWING}{{2}}")
_MOST_ROUNDS = 3


def _as_utf8(match: re.Match[str]) -> str:
    return bytes(_BYTES[char] for char in match[0]).decode("utf-8")


def mend(text: str) -> str:
    """Stray Windows bytes among UTF-8, and UTF-8 that was read as Windows text once or more.

    >>> mend("FogÃ£o"), mend("FogÃƒÂ£o"), mend("NÃO Ø½")
    ('Fogão', 'Fogão', 'NÃO Ø½')
    """
    if text.isascii():
        return text
    text = text.translate(_UNDECODED).translate(_SIZES)
    for _ in range(_MOST_ROUNDS):
        text, count = _MISREAD.subn(_as_utf8, text)
        if not count:
            break
    return text
