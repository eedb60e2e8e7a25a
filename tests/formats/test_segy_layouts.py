"""One cube, however it is saved, opens as the same array in the same place, with no questions."""

import numpy as np
import pytest
from segy_files import CODES, Survey, assert_same_survey, doubts, ragged

from seisviz.formats import records
from seisviz.formats.opening import open_volume
from seisviz.survey.region import Region

PLAIN = Survey()
ROWS, COLUMNS = np.indices(PLAIN.shape[:2])
LINE_BYTES = [(189, 193), (5, 21), (5, 9), (9, 13), (9, 21), (181, 185), (221, 225), (221, 21), (213, 217)]
SEQUENCE = ("int32", lambda i, j, n: n + 1)
JUNK_REVISION_2 = {3269: ("i", 77), 3273: ("d", 3.0), 3507: ("I", 1), 3521: ("Q", 4000), 3529: ("i", 1)}
LAYOUTS = {
    "plain": {},
    "ragged": {"present": ragged(PLAIN.shape)},
    "dead": {"dead": ~ragged(PLAIN.shape)},
    "dead border": {"dead": (ROWS == 0) | (COLUMNS > 10)},
    "dead with blank headers": {"dead": ~ragged(PLAIN.shape), "blank_dead": True},
    "missing line": {"present": ROWS != 3},
    "shifted line": {"present": np.where(ROWS == 4, COLUMNS > 0, COLUMNS < 12)},
    "mostly every other crossline": {"present": (COLUMNS % 2 == 0) | (ROWS == 2)},
    **{name: {"sorting": name} for name in ("crossline", "serpentine", "shuffled")},
    "descending": {"descending": (True, True)},
    "stepped": {"line_steps": (2, 4)},
    "widely stepped": {"line_steps": (10, 10)},
    "negative lines": {"first_lines": (-40, -30)},
    "lines from zero": {"first_lines": (0, 0)},
    "lines through zero": {"first_lines": (-3, -5)},
    **{f"lines at {pair}": {"line_bytes": pair, "xy_bytes": (73, 77)} for pair in LINE_BYTES},
    **{f"lines as {kind}": {"line_type": kind} for kind in ("int16", "float32", "ibm")},
    "lines where the text says": {
        "line_bytes": (237, 45),
        "text": ("INLINE: BYTES 237-240  XLINE: BYTES 45-48",),
    },
    "text wrong about lines": {"text": ("INLINE BYTE 9, CROSSLINE BYTE 21",)},
    "lines beside counters": {
        "line_bytes": (9, 13),
        "headers": {1: SEQUENCE, 5: ("int32", lambda i, j, n: j + 1), 21: SEQUENCE},
    },
    "coordinates in the lines' place": {"line_bytes": (181, 185), "xy_bytes": (189, 193)},
    "unrotated coordinates in the lines' place": {
        "line_bytes": (9, 21),
        "xy_bytes": (189, 193),
        "azimuth": 0,
    },
    "lines repeated in the coordinates' place": {
        "xy_bytes": (73, 77),
        "headers": {181: ("int32", lambda i, j, n: i + 110), 185: ("int32", lambda i, j, n: j + 2040)},
    },
    "junk offsets": {"headers": {37: ("int32", lambda i, j, n: n * 37 % 11)}},
    "not mirrored": {"mirrored": False, "azimuth": 250},
    **{f"scalar {scalar}": {"scalar": scalar} for scalar in (0, 1, -1, -7, -10)},
    **{f"coordinates as {kind}": {"xy_type": kind, "scalar": 0} for kind in ("float32",)},
    **{f"{kind} {order}": {"kind": kind, "order": order} for kind in CODES for order in "<>"},
    "IEEE labelled IBM": {"code": 1},
    "interval only in traces": {"intervals": (0, 4000)},
    "interval only in the binary header": {"intervals": (4000, 0)},
    "absurd binary interval": {"intervals": (4, 4000)},
    "sample count only in traces": {"binary": {3221: ("H", 0)}},
    "wrong binary sample count": {"binary": {3221: ("H", 102)}},
    "wrong trace sample count": {"headers": {115: ("int16", 462)}},
    "junk in revision 2 fields": {"binary": JUNK_REVISION_2},
    "junk that claims revision 2": {"binary": JUNK_REVISION_2 | {3501: ("B", 2)}},
    "junk count of text headers": {"binary": {3505: ("h", 2)}},
    "extended text": {"text_blocks": 3},
    "extended text, count unknown": {"text_blocks": 3, "binary": {3505: ("h", -1)}, "text_encoding": "ascii"},
    "extended text, not counted": {"text_blocks": 2, "binary": {3505: ("h", 0)}},
    "extended trace headers": {"extra_headers": 2},
    "dirty text": {"text": ("\0\x01\xff\x9c CLIENT \x1b[2J",), "text_encoding": "latin-1"},
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_alone(name, tmp_path):
    survey = PLAIN.but(**LAYOUTS[name])
    volume = open_volume(survey.save(tmp_path / "a.sgy"))
    assert_same_survey(volume, survey, within=0.02 if survey.scalar == -100 else 0.5)
    np.testing.assert_array_equal(volume.z, 4.0 * np.arange(21))
    assert doubts(volume) == {}


def random_survey(rng):
    def pick(*choices):
        return choices[rng.integers(len(choices))]

    shape = pick((9, 13, 21), (14, 8, 5), (7, 10, 140), (61, 47, 9))
    present = pick(None, ragged(shape), (rng.random(shape[:2]) > 0.3) | np.eye(*shape[:2], dtype=bool))
    if present is not None:
        present[[0, 1, -1], [-1, -2, 0]] = True
    line_bytes, kind = pick(*LINE_BYTES), pick(*CODES, "float32", "ibm", "float32")
    return Survey(
        shape=shape,
        present=present,
        dead=pick(None, rng.random(shape[:2]) < 0.1),
        first_lines=tuple(rng.integers(-50, 5000, 2)),
        line_steps=(pick(1, 1, 2, 4), pick(1, 2, 3)),
        bins=(pick(12.5, 25, 50), pick(12.5, 18.75, 25)),
        azimuth=pick(0, 90, rng.uniform(0, 360)),
        mirrored=pick(False, True),
        sorting=pick("inline", "crossline", "serpentine", "shuffled"),
        descending=(pick(False, True), pick(False, True)),
        order=pick(">", "<"),
        kind=kind,
        code=pick(None, 1) if kind == "float32" else None,
        line_bytes=line_bytes,
        xy_bytes=pick(None, *(pair for pair in [(181, 185), (73, 77), (189, 193)] if pair != line_bytes)),
        scalar=pick(-100, -10, 0, 1),
        intervals=pick((2000, 2000), (0, 2000), (2000, 0)),
        delay=pick((-120, 0), (-120, 1)) if 213 in line_bytes else pick((-120, 0), (-1200, -10), (-12, 10)),
        text_encoding=pick("cp037", "ascii"),
        text_blocks=pick(0, 0, 2),
        extra_headers=pick(0, 0, 1),
        headers=pick({}, {1: SEQUENCE}, {byte: SEQUENCE for byte in (1, 5, 21) if byte not in line_bytes}),
    )


@pytest.mark.parametrize("seed", range(150))
def test_layouts_in_combination(seed, tmp_path, monkeypatch):
    rng = np.random.default_rng(seed)
    if seed % 2:  # as for a file of many gigabytes
        monkeypatch.setattr(records, "KEPT_MAP_BYTES", 0)
        monkeypatch.setattr(records, "CHUNK_BYTES", 20_000)
        monkeypatch.setattr(records, "MAPPED_CHUNK_BYTES", 30_000)
        monkeypatch.setattr(records, "WIDE_GAP_BYTES", 2_000)
        monkeypatch.setattr("seisviz.formats.segy.index.SCAN_TRACES", 50)
        monkeypatch.setattr("seisviz.formats.segy.reader.BINS_AT_ONCE", 40)
    survey = random_survey(rng)
    volume = open_volume(survey.save(tmp_path / "a.sgy"))
    assert_same_survey(volume, survey, within=1.0)
    np.testing.assert_array_equal(volume.z, -120 + 2.0 * np.arange(survey.shape[2]))
    assert not survey.xy_bytes or doubts(volume) == {}
    for _ in range(4):
        start = rng.integers(0, survey.shape)
        region = Region(
            tuple(start.tolist()), tuple(rng.integers(start + 1, np.add(survey.shape, 1)).tolist())
        )
        values = volume.read(region)
        assert values.dtype == np.float32 and values.flags.c_contiguous
        np.testing.assert_array_equal(values, survey.expected[region.slices])


def test_a_survey_that_is_mostly_dead_padding(tmp_path):
    i, j = np.indices((150, 130))
    survey = Survey(shape=(150, 130, 3), dead=(abs(i - 70) > 9) | (abs(j - 50) > 8), line_bytes=(9, 21))
    assert_same_survey(open_volume(survey.save(tmp_path / "a.sgy")), survey)


def test_a_narrow_diagonal_survey(tmp_path):
    i, j = np.indices((200, 190))
    survey = Survey(shape=(200, 190, 3), present=abs(i - j - 5) < 14, headers={21: SEQUENCE})
    volume = open_volume(survey.save(tmp_path / "a.sgy"))
    assert_same_survey(volume, survey)
    assert doubts(volume) == {}
