"""From bytes to lines, and from a field as people write it to a number."""

import codecs
import math
import re
from collections.abc import Iterable
from pathlib import Path

from seisviz.survey.errors import SeisvizError

LARGEST_FILE = 500 * 10**6
_SNIFFED_BYTES = 4096
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_NULL_WORDS = {"", "-", "--", "*", "?", "na", "n/a", "#n/a", "null", "none", "undef", "undefined", "missing"}
_NULL_WORDS |= {"nan", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "1.#qnan", "-1.#ind"}
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
_FULL_WIDTH_RUN = re.compile("[\uff01-\uff5e]+")
_GROUPING = str.maketrans({"\u2212": "-", "\u2013": "-"} | dict.fromkeys(" \u00a0\u202f\u2009'\u2019"))
_NUMBER = re.compile(
    r"[-+\u2212\u2013]?"
    r"(\d*|\d{1,3}([ \u00a0\u202f\u2009'\u2019.,])\d{3}(?:\2\d{3})*(?!\2))"
    r"([.,]\d*)?([eEdD][-+]?\d+)?"
)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def read_lines(path: Path, encoding: str | None, notes: list[str]) -> list[str]:
    try:
        if not path.is_file():
            cause = "is not a file" if path.exists() else "does not exist"
            raise SeisvizError(f"{path} {cause}. Check the horizon file's name.")
        if path.stat().st_size > LARGEST_FILE:
            raise SeisvizError(
                f"{path.name} is larger than the {LARGEST_FILE // 10**6} MB allowed for a horizon. "
                "Export one horizon to a file, cut to the survey."
            )
        with path.open("rb") as file:
            head = file.read(_SNIFFED_BYTES)
            encoding = encoding or _marked_encoding(head)
            if _CONTROL.search(head.decode(encoding or "latin-1", "replace")):
                raise SeisvizError(
                    f"{path.name} is not a text file. Export the horizon as columns, ZMAP+ or IRAP classic."
                )
            data = head + file.read()
    except OSError as error:
        raise SeisvizError(f"Cannot read {path}: {error.strerror}. Check that it may be read.") from error
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding:
            raise SeisvizError(f"{path.name} is not valid {encoding} text. Give its true encoding.") from None
        # Digits are the same in every code page, so a wrong guess can only misspell a name.
        text = data.decode("cp1252", "replace")
        notes.append("The text is not UTF-8 and was read as cp1252; if names look wrong, give its encoding.")
    if not text.isascii():
        text = _FULL_WIDTH_RUN.sub(lambda run: run[0].translate(_FULL_WIDTH), text)
    return _INVISIBLE.sub("", text).replace("\r\n", "\n").replace("\r", "\n").split("\n")


def _marked_encoding(head: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    for zeros, digits, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if head[zeros::2].count(0) > len(head) / 4 and head[digits::2].count(0) < len(head) / 50:
            return encoding
    return None


def decimal_mark(fields: Iterable[str]) -> str | None:
    """The mark that `fields` prove to be decimal. A field such as 1,234 proves nothing."""
    marks = {
        match[3][0]
        for field in fields
        if (match := _NUMBER.fullmatch(field)) and match[3] and not _THOUSANDS.fullmatch(field)
    }
    return marks.pop() if len(marks) == 1 else None


def to_number(field: str, decimal: str | None = None) -> float | None:
    """The value of a trimmed field: NaN if it says that there is none, None if it is other text."""
    if decimal != "," and "_" not in field:
        try:
            return float(field)
        except ValueError:
            pass
    if field.lower() in _NULL_WORDS:
        return math.nan
    match = _NUMBER.fullmatch(field)
    if not match:
        return None
    digits = field.translate(_GROUPING)
    if match[2]:
        digits = digits.replace(match[2], "")
    elif decimal and decimal not in digits and _THOUSANDS.fullmatch(digits):
        digits = digits.replace(match[3][0], "")
    try:
        return float(digits.replace(",", ".").lower().replace("d", "e"))
    except ValueError:
        return None
