"""Formats that are known but not read, so that they can be refused by name."""

import re
from collections.abc import Sequence
from pathlib import Path

from seisviz.survey.errors import SeisvizError

from ..text.lines import read_bytes

CURE = (
    "Export the horizon as columns of x, y and z or of inline, crossline and z, "
    "or as a ZMAP+, IRAP, CPS-3, Surfer, Esri ASCII or GXF grid."
)
_UNPACK = "Unpack it, and open the horizon file inside."
_SAVE = "Save the sheet as CSV."
_SEISMIC = "Open it as a survey, and choose a horizon file here."
_BINARY = (
    (rb"II[*+]\0|MM\0[*+]", "a TIFF or GeoTIFF image", CURE),
    (rb"CDF[\x01\x02\x05]", "a netCDF or GMT grid", CURE),
    (rb"\x89HDF", "an HDF5 or netCDF-4 file", CURE),
    (rb"\x89PNG", "a PNG image", CURE),
    (rb"\xff\xd8\xff", "a JPEG image", CURE),
    (rb"%PDF-", "a PDF document", CURE),
    (rb"\0\0\x27\x0a", "an Esri shapefile", CURE),
    (rb"SQLite format 3", "a GeoPackage or SQLite database", CURE),
    (rb"EHFA_HEADER", "an Erdas Imagine raster", CURE),
    (rb"\x93NUMPY", "a NumPy array", CURE),
    (rb"PAR1.*\0", "a Parquet table", CURE),
    (rb"MATLAB \d", "a MATLAB file", CURE),
    (rb"LASF", "a LAS point cloud", CURE),
    (rb"roff-(bin|asc)", "an RMS ROFF file", CURE),
    (rb".{0,8}Content=Map,", "a PetroMod grid", CURE),
    (rb"STORMGRID_BINARY|storm_petro_", "a Storm grid", CURE),
    (rb"dTect V", "one of OpendTect's own files", CURE),
    (rb"# vtk DataFile", "a VTK file", CURE),
    (rb"ply\s+format ", "a PLY mesh", CURE),
    (rb"VBS\0", "a ZGY cube", _SEISMIC),
    (rb"\xd0\xcf\x11\xe0", "an Excel workbook or other Office file", _SAVE),
    (rb"PK\x03\x04.*(xl/|opendocument\.spreadsheet)", "an Excel or OpenDocument workbook", _SAVE),
    (rb"PK\x03\x04.*obj_\w+Representation", "a RESQML package", CURE),
    (rb"PK\x03\x04", "a ZIP archive", _UNPACK),
    (rb"\x1f\x8b", "a gzip archive", _UNPACK),
    (rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a", "a compressed archive", _UNPACK),
)
_TEXT = {
    r"^GOCAD +(TSurf|PLine|Voxet|SGrid|TSolid|Model3d|Well)": "a GOCAD TSurf or other GOCAD object",
    r"^~V(ersion)?\b": "a LAS well log",
    r"^# WELL TRACE FROM PETREL": "a Petrel well path",
    r"^INLINE-\s+\d+\s+\d+(\s+-?[\d.]+){3}\s+\S+\s+\d+$": "a file of Charisma fault sticks",
    r"\A<VTKFile|\A<\?xml.*\s*<VTKFile": "a VTK file",
    r"\A<(\?xml|kml|LandXML|!DOCTYPE|html)": "an XML or HTML document",
    r'\A\[?\s*\{\s*"': "a JSON or GeoJSON file",
    r"\Asolid\b.*\s+facet ": "an STL mesh",
    r"\A(#.*\n|(mtllib|o|g) .*\n)*v( +\S+){3}\nv ": "a Wavefront OBJ mesh",
    r"^0\nSECTION$": "a DXF drawing",
    r"^DatasetHeader Begin": "an ER Mapper header",
    r"\AENVI$": "an ENVI header",
    r"^north: *\S+\nsouth:": "a GRASS ASCII grid",
    r"^(SPECGRID|ZCORN|MAPAXES)\b": "an Eclipse GRDECL grid",
}
_SNIFFED_BYTES, _SNIFFED_LINES = 8192, 60


def refuse_foreign_bytes(path: Path) -> None:
    head = read_bytes(path, _SNIFFED_BYTES)
    for opening, kind, cure in _BINARY:
        if re.match(opening, head, re.DOTALL):
            raise _refusal(path.name, kind, cure)
    # A sample format code, after a text header that unlike UTF-16 has no zero bytes.
    if re.fullmatch(rb"\0[\x01-\x10]|[\x01-\x10]\0", head[3224:3226]) and b"\0" not in head[:40]:
        raise _refusal(path.name, "a SEG-Y file", _SEISMIC)


def refuse_foreign_text(lines: Sequence[str], file: str) -> None:
    head = "\n".join(line.strip()[:200] for line in lines[:_SNIFFED_LINES] if line.strip())
    for mark, kind in _TEXT.items():
        if re.search(mark, head, re.MULTILINE):
            raise _refusal(file, kind, CURE)


def _refusal(file: str, kind: str, cure: str) -> SeisvizError:
    return SeisvizError(f"{file} is {kind}, which cannot be read as a horizon. {cure}")
