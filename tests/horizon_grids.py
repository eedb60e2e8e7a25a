"""Writers of the grid formats, for a survey whose inlines grow eastward and crosslines northward."""

import struct

import numpy as np


def _limits(geometry, z):
    east, north = geometry.to_map(z.shape[0] - 1, z.shape[1] - 1)
    return geometry.origin[0], float(east), geometry.origin[1], float(north)


def _listed(rows, null, per_line=5):
    rows = np.nan_to_num(rows, nan=null).tolist()
    lines = (row[at : at + per_line] for row in rows for at in range(0, len(row), per_line))
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def cps3(geometry, z):
    return (
        "FSASCI 0 1 COMPUTED 0 -1234.0\nFSATTR 0 0\nFSLIMI {} {} {} {} 1100 1200\n".format(
            *_limits(geometry, z)
        )
        + f"FSNROW {z.shape[1]} {z.shape[0]}\nFSXINC 25 12.5\n->MSMODL: Surface of z1\n"
        + _listed(z[:, ::-1], -1234)
    )


def surfer(geometry, z):
    header = "DSAA\n{} {}\n{} {}\n{} {}\n1100 1200\n".format(*z.shape, *_limits(geometry, z))
    return header + _listed(z.T, 1.70141e38)


def esri(geometry, z, anchor="corner"):
    west, south = np.array(geometry.origin) - np.array(geometry.bin_metres) / 2 * (anchor == "corner")
    return (
        f"NCOLS {z.shape[0]}\nNROWS {z.shape[1]}\nxll{anchor} {west}\nyll{anchor} {south}\n"
        + "dx {}\ndy {}\nNODATA_value -32768\n".format(*geometry.bin_metres)
        + _listed(z.T[::-1], -32768, 99)
    )


def gxf(geometry, z, sense=1, compressed=False):
    """Any unmirrored grid will do: inlines grow along the file's x."""
    stored = {
        1: z.T,
        -1: z,
        2: z[:, ::-1],
        -2: z.T[::-1],
        3: z.T[::-1, ::-1],
        -3: z[::-1, ::-1],
        4: z[::-1],
        -4: z.T[:, ::-1],
    }[sense]
    along, across = geometry.bin_metres[:: 1 if sense in (1, -2, 3, -4) else -1]
    header = {
        "POINTS": stored.shape[1],
        "ROWS": stored.shape[0],
        "PTSEPARATION": along,
        "RWSEPARATION": across,
        "XORIGIN": geometry.origin[0],
        "YORIGIN": geometry.origin[1],
        "ROTATION": np.degrees(np.arctan2(*geometry.inline_step[::-1])),
        "SENSE": sense,
        "DUMMY": -7777,
    }
    values = _listed(stored, -7777)
    if compressed:
        header |= {"TRANSFORM": "0.25, 1000", "GTYPE": 2}

        def code(value):
            return "!!" if np.isnan(value) else "".join(chr(37 + digit) for digit in divmod(int(value), 90))

        values = "".join("".join(map(code, row)) + "\n" for row in (stored - 1000) * 4)
        values = values.replace("!!" * 3, f'""{code(3)}!!')
    return "".join(f"#{label}\n{value}\n" for label, value in header.items()) + "#GRID\n" + values


def surfer_6(geometry, z):
    values = np.nan_to_num(z.T, nan=1.70141e38).astype("<f4").tobytes()
    return struct.pack("<4s2h6d", b"DSBB", *z.shape, *_limits(geometry, z), 0, 1) + values


def surfer_7(geometry, z):
    layout = *z.shape[::-1], *geometry.origin, *geometry.bin_metres, 0, 1, 0, -5555
    header = struct.pack("<4s2i4s3i8d4si", b"DSRB", 4, 2, b"GRID", 72, *layout, b"DATA", 8 * z.size)
    return header + np.nan_to_num(z.T, nan=-5555).astype("<f8").tobytes()


def irap_binary(geometry, z):
    values = np.nan_to_num(z.T, nan=1e30).astype(">f4").tobytes()
    degrees = np.degrees(np.arctan2(*geometry.inline_step[::-1]))
    records = [
        struct.pack(">2i6f", -996, z.shape[1], *_limits(geometry, z), *geometry.bin_metres),
        struct.pack(">i3f", z.shape[0], degrees, *geometry.origin),
        bytes(28),
        *(values[at : at + 120] for at in range(0, len(values), 120)),
    ]
    return b"".join(len(record).to_bytes(4) + record + len(record).to_bytes(4) for record in records)


TEXT_GRIDS = {
    "CPS-3": cps3,
    "Surfer": surfer,
    "Esri": esri,
    "Esri centres": lambda geometry, z: esri(geometry, z, "center"),
    "GXF": gxf,
    "GXF compressed": lambda geometry, z: gxf(geometry, z, compressed=True),
}
BINARY_GRIDS = {"Surfer 6": surfer_6, "Surfer 7": surfer_7, "IRAP binary": irap_binary}
