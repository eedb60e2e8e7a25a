"""A small awkward survey, a surface on it, and that surface in every supported format."""

import math

import numpy as np

from seisviz.survey.geometry import Axis, Geometry, grid_steps
from seisviz.survey.volume import ArrayVolume


def survey(shape=(13, 17, 90), azimuth=28.0, mirrored=True, z_unit="ms"):
    axes = Axis(310, 2, shape[0]), Axis(1500, 1, shape[1]), Axis(1000.0, 4.0, shape[2])
    return Geometry(*axes, z_unit, (612345.0, 6081234.0), *grid_steps((25.0, 12.5), azimuth, mirrored))


def volume_of(function, shape=(41, 53, 90), **members):
    """The volume whose value is `function(i, j, sample)`."""
    values = np.broadcast_to(function(*np.indices(shape, sparse=True)), shape).astype(np.float32)
    volume = ArrayVolume(values, survey(shape))
    vars(volume).update(members)
    return volume


def watch_reads(volume):
    """A list that gains each region read from `volume`."""
    regions, read = [], volume.read
    volume.read = lambda region: regions.append(region) or read(region)
    return regions


def surface(geometry):
    """Times with a bump, a fault and a hole, in quarters of a ms so that text holds them exactly."""
    i, j = np.indices(geometry.shape[:2])
    z = np.round(4 * (1150 + 1.5 * i - 2.25 * j + 9 * np.sin(i / 2) * np.cos(j / 3) + 20 * (j > 11))) / 4
    z[4:7, 5:9] = z[10, 2] = np.nan
    return z


def points(geometry, z, nulls=False):
    """Rows of inline, crossline, x, y and z."""
    i, j = np.nonzero(np.isfinite(z) | nulls)
    columns = geometry.inlines.value(i), geometry.crosslines.value(j), *geometry.to_map(i, j), z[i, j]
    return list(zip(*(column.tolist() for column in columns), strict=True))


def rows(template, header="", null=None):
    """A writer of a line per point. `template` may use il, xl, x, y, z, seconds and up."""

    def text(geometry, z):
        lines = []
        for il, xl, x, y, pick in points(geometry, z, nulls=null is not None):
            pick = null if math.isnan(pick) else pick
            lines.append(template.format(il=il, xl=xl, x=x, y=y, z=pick, seconds=pick / 1000, up=-pick))
        return header + "\n".join(lines) + "\n"

    return text


def _wrapped(values, per_line, template):
    return "".join(
        "".join(map(template.format, values[at : at + per_line])) + "\n"
        for at in range(0, len(values), per_line)
    )


def irap(geometry, z):
    """For a mirrored survey, whose crosslines grow 90 degrees anticlockwise from its inlines."""
    (columns, lines), (x_step, y_step), (x, y) = z.shape, geometry.bin_metres, geometry.origin
    degrees = math.degrees(math.atan2(geometry.inline_step[1], geometry.inline_step[0]))
    return (
        f"-996 {lines} {x_step:f} {y_step:f}\n"
        f"{x:f} {x + (columns - 1) * x_step:f} {y:f} {y + (lines - 1) * y_step:f}\n"
        f"{columns} {degrees:f} {x:f} {y:f}\n0 0 0 0 0 0 0\n"
    ) + _wrapped(np.nan_to_num(z, nan=9999900).T.ravel(), 6, " {:.4f}")


def zmap(geometry, z):
    """For a survey whose inlines grow eastward and crosslines northward."""
    west, south = geometry.origin
    east, north = geometry.to_map(z.shape[0] - 1, z.shape[1] - 1)
    return (
        "! A comment\n@top HEADER, GRID, 5\n15, -99999.0, , 4, 1\n"
        f"{z.shape[1]}, {z.shape[0]}, {west:.3f}, {east:.3f}, {south:.3f}, {north:.3f}\n0.0, 0.0, 0.0\n@\n"
    ) + "".join(_wrapped(column[::-1], 5, "{:15.4f}") for column in np.nan_to_num(z, nan=-99999))


POINT_FORMATS = {
    "lines": rows("{il} {xl} {z}"),
    "map": rows("{x:.2f} {y:.2f} {z}"),
    "lines and map": rows("{il}\t{xl}\t{x:.2f}\t{y:.2f}\t{z}"),
    "map and lines": rows("{x:.2f} {y:.2f} {il} {xl} {z}"),
    "csv": rows("{il},{xl},{z}", "Inline,Crossline,TWT (ms)\n"),
    "reordered": rows("{z};{xl};0.5;{il}", "Top reservoir, 3rd pass\n\nTIME;XLINE;Quality;ILINE\n"),
    "northing first": rows("{y:.2f}|{x:.2f}|{z}", "Northing|Easting|Z\n"),
    "quoted": rows('"{x:.2f}","{y:.2f}","{z}"', '"X","Y","Z"\n'),
    "seconds": rows("{il} {xl} {seconds:.6f}"),
    "negative down": rows("{x:.2f} {y:.2f} {up}"),
    "null -999.25": rows("{il} {xl} {z}", null=-999.25),
    "null -32768": rows("{x:.2f} {y:.2f} {z}", null=-32768),
    "null nan": rows("{x:.2f},{y:.2f},{z}", null=math.nan),
    "opendtect": rows(
        '"Top A"\t{il}\t{xl}\t{z}\t0.9', '# "Inline"\t"Crossline"\t"Z"\t"Correlation"\n# - - -\n', null=1e30
    ),
    "opendtect numbered": rows("{x:.2f}\t{y:.2f}\t{z}", "# 1: X\n# 2: Y\n# 3: Z\n# - - -\n"),
    "trailing separator": rows("Top A\t{il}\t{xl}\t{z}\t0.9\t", "# Inline\tCrossline\tZ\tCorrelation\n"),
    "spreadsheet errors": lambda *surface: rows("{il},{xl},{z}", null=-1)(*surface).replace(
        "-1\n", "#DIV/0!\n"
    ),
    "charisma": rows("INLINE : {il:6d} XLINE : {xl:6d} {x:15.5f} {y:15.5f} {z:15.5f}"),
    "iesx": rows(
        "{x:16.8E}{y:16.8E}  1 14 {z:8.2f} {xl:9.2f} {xl:9.2f} {xl:4d} 1.0000000E+00 I {il:6d} XX",
        "PROFILE Top A            TYPE 1  4      3d_ci7m.ifdf     m ms\nSNAPPING PARAMETERS 5     0 1\n",
    ),
}
