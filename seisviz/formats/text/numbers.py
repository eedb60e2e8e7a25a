"""From a field as people write it to a number."""

import math
import re
from collections.abc import Iterable

_NULL_WORDS = {"", "-", "--", "*", "?", "na", "n/a", "#n/a", "null", "none", "undef", "undefined", "missing"}
_NULL_WORDS |= {"nan", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "1.#qnan", "-1.#ind"}
_GROUPING = str.maketrans({"\u2212": "-", "\u2013": "-"} | dict.fromkeys(" \u00a0\u202f\u2009'\u2019"))
_NUMBER = re.compile(
    r"[-+\u2212\u2013]?"
    r"(\d*|\d{1,3}([ \u00a0\u202f\u2009'\u2019.,])\d{3}(?:\2\d{3})*(?!\2))"
    r"([.,]\d*)?([eEdD][-+]?\d+)?"
)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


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
