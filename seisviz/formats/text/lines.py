"""From a file to its lines, whatever its encoding."""

import codecs
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import overload

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import check_cancelled

LARGEST_FILE = 500 * 10**6
LINES_AT_ONCE = 5000
_BYTES_AT_ONCE = 2**22
_SNIFFED_BYTES = 4096
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNSEPARATED_LINE = re.compile(r"(?<![^\r\n])[^ \t,;|\r\n]+(?![^\r\n])")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
_FULL_WIDTH_RUN = re.compile("[\uff01-\uff5e]+")


class Lines(Sequence[str]):
    """Decoded as they are asked for: a list of short strings takes three times the size of its file."""

    def __init__(self, utf8: bytes) -> None:
        self._data = utf8
        codes = np.frombuffer(utf8, np.uint8)
        breaks = [
            (np.flatnonzero(codes[at : at + _BYTES_AT_ONCE] == ord("\n")) + at).astype(np.int32)
            for at in range(0, len(codes), _BYTES_AT_ONCE)
        ]
        self._breaks = np.concatenate([[-1], *breaks, [len(codes)]], dtype=np.int32)

    def __len__(self) -> int:
        return len(self._breaks) - 1

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        places = range(len(self))[index]
        if isinstance(places, int):
            return self._text(places, places + 1)
        if places.step != 1 or not places:
            return [self[place] for place in places]
        return self._text(places.start, places.stop).split("\n")

    def __iter__(self) -> Iterator[str]:
        for start in range(0, len(self), LINES_AT_ONCE):
            check_cancelled()
            yield from self[start : start + LINES_AT_ONCE]

    def _text(self, start: int, stop: int) -> str:
        return self._data[self._breaks[start] + 1 : self._breaks[stop]].decode()


def read_bytes(path: Path, count: int | None = None) -> bytes:
    """The first `count` bytes, or the whole of a file that is not too large."""
    try:
        if not path.is_file():
            cause = "is not a file" if path.exists() else "does not exist"
            raise SeisvizError(f"{path} {cause}. Check the file's name.")
        if count is None and path.stat().st_size > LARGEST_FILE:
            raise SeisvizError(
                f"{path.name} is larger than the {LARGEST_FILE // 10**6} MB allowed. "
                "Export less to each file, cut to the survey."
            )
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise SeisvizError(f"Cannot read {path}: {error.strerror}. Check that it may be read.") from error


def read_lines(path: Path, encoding: str | None, notes: list[str], cure: str) -> Lines:
    """`cure` is the advice for a file that is not text."""
    head = read_bytes(path, _SNIFFED_BYTES)
    encoding = encoding or marked_encoding(head)
    if _CONTROL.search(head.decode(encoding or "latin-1", "replace")):
        raise SeisvizError(f"{path.name} is not a text file. {cure}")
    data = read_bytes(path)
    if encoding or not data.isascii() or b"\x1a" in data:
        data = _decoded(data, path.name, encoding, notes).encode(errors="replace")
    return Lines(data.replace(b"\r\n", b"\n").replace(b"\r", b"\n"))


def _decoded(data: bytes, file: str, encoding: str | None, notes: list[str]) -> str:
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding:
            raise SeisvizError(f"{file} is not valid {encoding} text. Give its true encoding.") from None
        # Digits are the same in every code page, so a wrong guess can only misspell a name.
        text = data.decode("cp1252", "replace")
        notes.append("The text is not UTF-8 and was read as cp1252; if names look wrong, give its encoding.")
    if not text.isascii():
        text = _FULL_WIDTH_RUN.sub(lambda run: run[0].translate(_FULL_WIDTH), text)
    if "\u00a0" in text:
        text = _UNSEPARATED_LINE.sub(_with_plain_spaces, text)
    return _INVISIBLE.sub("", text)


def _with_plain_spaces(line: re.Match[str]) -> str:
    """No-break spaces part the columns of a row that has nothing else to; a lone one marks thousands."""
    return line[0].replace("\u00a0", " ") if line[0].count("\u00a0") > 1 else line[0]


def marked_encoding(head: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    for zeros, digits, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if head[zeros::2].count(0) > len(head) / 4 and head[digits::2].count(0) < len(head) / 50:
            return encoding
    return None


def damaged(file: str, number: int, line: str, cause: str) -> SeisvizError:
    return SeisvizError(f"Line {number} of {file} {cause}: {line.strip()[:80]!r}. Correct or remove it.")
