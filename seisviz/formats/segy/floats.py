"""Telling IBM floats from IEEE floats, whatever the binary header calls them."""

import numpy as np

from ..findings import Finding
from ..options import OpenOptions, named
from .encoding import in_words
from .layout import Layout

EXAMINED_SAMPLES = 100_000
NULL_EXPONENT = 0x6F
"""From here up, a word is a null mark or NaN in either format."""


def find_sample_format(layout: Layout, trusted: bool) -> tuple[str, Finding]:
    """An IBM fraction never begins with a zero hex digit. About one IEEE float in twelve seems to."""
    kind, doubtful = layout.kind, False
    if kind in ("ibm", "float32") and not trusted:
        traces = layout.spread(max(EXAMINED_SAMPLES // layout.samples, 4))
        traces = traces[layout.headers(traces).live]
        raw = layout.records.gather(traces, layout.header_bytes, 4 * layout.samples)
        words = raw.view(layout.binary.order + "u4").ravel().astype(np.uint32)
        exponents = words >> 24 & 0x7F
        # Some writers of IBM keep an exponent on zero, so an empty fraction is no evidence.
        words = np.unique(words[(words & 0xFFFFFF > 0) & (exponents < NULL_EXPONENT)])
        exponents = words >> 24 & 0x7F
        odd = words & 0xF00000 == 0
        share = odd.sum() / max(len(words), 1)
        if kind == "ibm" and share > 0.01:
            # Integers stored as IBM with one fixed exponent are the lawful exception.
            varied = len(np.unique(exponents)) > 1
            kind = "float32" if varied else "ibm"
            doubtful = not varied or share > 0.25 or odd.sum() < 5
        elif kind == "float32" and not share and len(words) > 500 and _unbroken(exponents):
            kind, doubtful = "ibm", True
    text = f"{in_words(kind)}."
    if kind != layout.kind:
        text = f"{in_words(kind)}, going by the samples, though the header says {in_words(layout.kind)}."
    elif doubtful:
        text = "IBM float, as the header says, though the samples could be IEEE."
    if doubtful:
        text += f" If the section looks wrong, set {named('sample_format')}."
    return kind, Finding("Sample format", text, doubtful, OpenOptions(sample_format=kind))


def _unbroken(exponents: np.ndarray) -> bool:
    """Whether values spread over neighbouring exponents, which IEEE cannot do without odd words."""
    common = np.bincount(exponents) >= 50
    return bool((common[1:] & common[:-1]).any())
