"""The plain words of TEXT and MTEXT: codes resolved, formatting and what is struck out removed."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ezdxf.lldxf.encoding import decode_mif_to_unicode
from ezdxf.tools.text import caret_decode

from pipeline.drawing.encoding import mend

NO_VALUE = "####"
"""What CAD shows for a field that it cannot work out."""
NO_BREAK = "\xa0"

_UNICODE = re.compile(r"\\[Uu]\+([0-9A-Fa-f]{4})")
_FIELD = re.compile(r"%<\\.*>%")
_SPECIAL = {"c": "Ø", "d": "°", "p": "±", "%": "%", "u": "", "o": "", "k": ""}
_STRUCK = re.compile(r"%%k.*?(%%k|$)", re.IGNORECASE)
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_RAISED, _LOWERED = str.maketrans("0123456789", _SUPERSCRIPTS), str.maketrans(_SUPERSCRIPTS, "0123456789")
_RAISED_DECIMALS = re.compile(rf"([0-9]+)([.,][0-9]+)?([{_SUPERSCRIPTS}]+)(?![/⁄])")
_TOKEN = re.compile(
    r"""(?P<open>\{) | (?P<close>\}) | (?P<paragraph>\\[PX]|\^J|\n) | (?P<column>\\N) | \\(?P<strike>[Kk])
    | \\S(?P<stack>[^;]*); | \\(?P<size>[HW](?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?[xX]?);?
    | (?P<format>\\[LlOo] | \\A\d;? | \\[CcQT][-+]?[\d.]+[xX]?;? | \\[fF][^;]*; | \\p[a-z\d.,*\ +-]*; | \\[ACHQTW];)
    | (?P<space>\\~) | \\(?P<escaped>[\\{}:;,=]) | (?P<plain>[^\\{}^\n]+|.)""",
    re.VERBOSE,
)


def _characters(text: str) -> str:
    text = mend(text)
    if "\\" in text:
        text = _UNICODE.sub(lambda match: chr(int(match[1], 16)), _FIELD.sub(NO_VALUE, text))
        text = re.sub(r"\\M\+[1-5][0-9A-F]{4}", lambda match: decode_mif_to_unicode(match[0]), text)
    return text


def _codes(text: str) -> str:
    if "%%" in text:
        text = re.sub(r"%%(\d{3}|[cdpuok%])", _special, _STRUCK.sub(" ", text), flags=re.IGNORECASE)
    if "^" in text:
        text = re.sub(r"\^[ @-_]", lambda match: caret_decode(match[0]), text)
    if not text.isascii():  # architects write 4.25 as 4²⁵
        text = _RAISED_DECIMALS.sub(lambda match: match[1] + (match[2] or ".") + match[3].translate(_LOWERED), text)
    return _CONTROL.sub(" ", text)


def decode(text: str) -> str:
    """Resolve `%%c`, `%%216`, `\\U+00D8` and caret codes, and drop what `%%k` strikes out."""
    return _codes(_characters(text)).replace(NO_BREAK, " ")


def _special(match: re.Match[str]) -> str:
    code = match[1].lower()
    return chr(int(code)) if code.isdigit() else _SPECIAL[code]


def _unstack(stack: str) -> str:
    """A stacked fraction gets a space before it, or 1¼ would read as 11/4. A superscript stays in line."""
    above, *rest = re.split(r"[/#^] ?", stack, maxsplit=1)
    if not rest:
        return above
    below = rest[0]
    return f" {above}/{below}" if above.strip() and below.strip() else above.translate(_RAISED) + below


class _Format(NamedTuple):
    height: float
    stretch: float = 1.0
    struck: bool = False

    def resized(self, code: str) -> "_Format":
        value, relative = float(code[1:].rstrip("xX")), code[-1] in "xX"
        if value <= 0:
            return self
        if code[0] == "H":
            return self._replace(height=value * self.height if relative else value)
        return self._replace(stretch=value * self.stretch if relative else value)


class Paragraph(NamedTuple):
    """What stands between two hard breaks, in the size of its longest stretch."""

    words: str
    height: float
    stretch: float
    starts_column: bool


@dataclass
class _Draft:
    form: _Format
    starts_column: bool = False
    parts: list[str] = field(default_factory=list)
    longest: int = 0

    def add(self, part: str, form: _Format) -> None:
        self.parts.append(" " if form.struck else part)
        if not form.struck and len(part.strip()) > self.longest:
            self.longest, self.form = len(part.strip()), form

    def finished(self) -> Paragraph:
        words = re.sub(" +", " ", _codes("".join(self.parts))).strip()
        return Paragraph(words, self.form.height, self.form.stretch, self.starts_column)


def paragraphs(content: str, height: float = 1.0) -> list[Paragraph]:
    """A code that is none is shown as it stands, and swallows nothing."""
    form, outer = _Format(height), list[_Format]()
    drafts = [_Draft(form)]
    for token in _TOKEN.finditer(_characters(content)):
        kind = token.lastgroup or ""
        if kind in ("plain", "escaped"):
            drafts[-1].add(token[kind], form)
        elif kind == "open":
            outer.append(form)
        elif kind == "close" and outer:
            form = outer.pop()
        elif kind in ("paragraph", "column"):
            drafts.append(_Draft(form, starts_column=kind == "column"))
        elif kind == "strike":
            form = form._replace(struck=token[kind] == "K")
        elif kind == "size":
            form = form.resized(token[kind])
        elif kind == "stack" and not form.struck:
            drafts[-1].parts.append(_unstack(token[kind]))
        elif kind == "space":
            drafts[-1].parts.append(NO_BREAK)
    return [draft.finished() for draft in drafts]


def mtext_lines(content: str) -> list[str]:
    r"""The lines of MTEXT without formatting, before any wrapping.

    >>> mtext_lines(r'{\fArial|b0;%%c1{\H0.7x;\S1#4;}"\P3 m\S3^ ;/h}')
    ['Ø1 1/4"', '3 m³/h']
    """
    return [" ".join(paragraph.words.split()) for paragraph in paragraphs(content)]
