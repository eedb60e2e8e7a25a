"""A generated survey saved as ZGY. Importing this fails where the optional pyzgy is absent."""

import importlib.util

from seisviz.formats.zgy import openzgy

if importlib.util.find_spec("openzgy") is None:
    raise ModuleNotFoundError("pyzgy is not installed")


def save_zgy(path, survey, **changes):
    rows, columns, _ = survey.shape
    settings = {
        "size": survey.shape,
        "datatype": openzgy().SampleDataType.float,
        "zstart": 100.0,
        "zinc": 3.43,
        "annotstart": survey.first_lines,
        "annotinc": survey.line_steps,
        "corners": [survey.xy(i, j) for j in (0, columns - 1) for i in (0, rows - 1)],
    }
    with openzgy().ZgyWriter(str(path), **settings | changes) as writer:
        writer.write((0, 0, 0), survey.values)
    return path
