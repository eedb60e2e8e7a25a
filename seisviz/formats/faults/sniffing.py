"""Telling a file of faults from other text, by its first bytes."""

import re
from itertools import pairwise

_MARKED = re.compile(rb'(?im)^\W*(GOCAD\s+TSurf|INLINE-[\s",;]*\d)|\b(x|easting|inline)\b.*\bstick')


def holds_faults(head: bytes) -> bool:
    text = head.replace(b"\0", b"")
    return bool(_MARKED.search(text)) or _counts_like_sticks(text)


def _counts_like_sticks(text: bytes) -> bool:
    """OpendTect's rows end with a stick's number, from 0, and perhaps the point's, from 0 in each stick."""
    rows = [re.sub(rb'^".*"', b"", line).split() for line in text.splitlines()[:-1]]
    if len(rows) < 2 or not all(len(row) in (4, 5) and all(map(bytes.isdigit, row[3:])) for row in rows):
        return False
    counts = [tuple(map(int, row[3:5])) for row in rows]
    if len(counts[0]) == 1:
        return counts[0] == (0,) and 1 < len(set(counts)) <= len(counts) / 2 and counts == sorted(counts)
    return (
        counts[0] == (0, 0)
        and counts[1] == (0, 1)
        and all(b[1:] in ((0,), (a[-1] + 1,)) for a, b in pairwise(counts))
    )
