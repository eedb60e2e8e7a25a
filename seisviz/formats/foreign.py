"""Formats that seisviz does not read, so that they can be refused by name."""

from pathlib import Path

from seisviz.survey.errors import SeisvizError

_EXPORT = "Export it as SEG-Y from the program that wrote it."
_ARRAY = "Load its array in Python and pass it to seisviz.from_array, or export it as SEG-Y."
_UNPACK = "Unpack it, and open what it holds."
_FIELD = "It holds field records: process them, and open the stack as SEG-Y."
_NO_CUBE = "Choose a SEG-Y, ZGY, NumPy, Zarr or MDIO cube."

_FORMATS: list[tuple[str, tuple[bytes, ...], str, str]] = [  # name, first bytes, suffixes, cure
    ("a Git LFS pointer", (b"version https://git-lfs",), "", "Fetch the data with git lfs pull."),
    ("a NumPy .npz archive", (), ".npz", "Save its cube alone as .npy, or pass it to seisviz.from_array."),
    (
        "a compressed archive",
        (b"\x1f\x8b\x08", b"PK\x03\x04", b"BZh", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!", b"\x28\xb5\x2f\xfd"),
        "",
        _UNPACK,
    ),
    ("a tar archive", (), ".tar", _UNPACK),
    ("a MATLAB file", (b"MATLAB ",), ".mat", _ARRAY),
    ("HDF5 or NetCDF", (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05"), ".h5 .hdf5 .nc .seisnc", _ARRAY),
    ("a VDS (OpenVDS) cube", (b"HueDataStoreFile",), ".vds", "Convert it with OpenVDS's SEGYExport."),
    ("an OpendTect CBVS cube", (b"dGB",), ".cbvs", _EXPORT),
    ("a seismic-zfp cube", (), ".sgz", "Convert it with seismic-zfp sgz2sgy."),
    ("a JavaSeis dataset", (), ".js", _EXPORT),
    ("a Seismic Unix file", (), ".su", "Convert it with segyhdrs and segywrite."),
    ("a Madagascar RSF file", (), ".rsf .rsf@", "Convert it with sfsegywrite."),
    ("a SEPlib file", (), ".h .h@", _EXPORT),
    ("a Landmark SeisWorks cube", (), ".3dv .3dh .bri .cmp", _EXPORT),
    ("a VoxelGeo or GeoProbe volume", (), ".vol", _EXPORT),
    ("a GOCAD voxet", (b"GOCAD Voxet",), ".vo", _EXPORT),
    ("an RMS or xtgeo cube", (b"roff-bin", b"roff-asc"), ".roff .rmsreg .xtgregcube", _EXPORT),
    ("a Storm cube", (b"storm_petro",), ".storm", _EXPORT),
    ("SEG-2", (b"\x55\x3a", b"\x3a\x55"), ".sg2 .seg2", _FIELD),
    ("SEG-D", (), ".sgd .segd", _FIELD),
    ("miniSEED", (), ".mseed .miniseed", _FIELD),
    ("a ground radar file", (), ".dzt .dt1 .rd3", _EXPORT),
    ("a LAS well log", (b"~V",), ".las", _NO_CUBE),
    ("a picture", (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*"), "", _NO_CUBE),
    ("a PDF document", (b"%PDF",), "", _NO_CUBE),
]
SIGNATURE_BYTES = 32


def refusal(path: Path, start: bytes = b"") -> SeisvizError | None:
    """For a file or folder known to be in none of our formats. Content counts before a name."""
    suffix = path.suffix.lower()
    by_content = [each for each in _FORMATS if start.startswith(each[1]) and suffix != ".npz"]
    for name, _, _, cure in by_content or [each for each in _FORMATS if suffix in each[2].split()]:
        return SeisvizError(f"{path} is {name}, which seisviz does not read as a cube. {cure}")
    return None
