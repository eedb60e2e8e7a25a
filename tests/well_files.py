"""A survey to drill in, and the files of wells."""

import numpy as np

import seisviz

HEAD = (500_400.0, 6_000_600.0)


def survey(domain="time", cube=None):
    cube = np.zeros((60, 70, 20), np.float32) if cube is None else cube
    return seisviz.from_array(cube, (25, 20), 4, domain=domain, origin=(500_000, 6_000_000), azimuth=10)


def written(folder, **texts):
    """The last underscore of each name stands for the dot."""
    paths = [folder / ".".join(name.rsplit("_", 1)) for name in texts]
    for path, text in zip(paths, texts.values(), strict=True):
        path.write_text(text, encoding="utf-8")
    return paths


def table(headings, *columns, separator=","):
    rows = (separator.join(f"{value:.10g}" for value in row) for row in zip(*columns, strict=True))
    return "\n".join([headings, *rows]) + "\n"


def las(md, name="A-1", unit="M", header="", version="2.0", **logs):
    """Each log is a unit and its values."""
    named = f"WELL. WELL: {name}" if version == "1.2" else f"WELL. {name} : WELL"
    curves = "".join(f"{log}.{own} :\n" for log, (own, _) in logs.items())
    rows = table(
        "~A", md, *(np.nan_to_num(values, nan=-999.25) for _, values in logs.values()), separator=" "
    )
    return (
        f"~V\nVERS. {version} :\nWRAP. NO :\n~W\nSTRT.{unit} {md[0]} :\nNULL. -999.25 :\n{named}\n"
        f"~P\n{header}\n~C\nDEPT.{unit} :\n{curves}{rows}"
    )


def build_and_hold(md, kick=300.0, radius=400.0, inclination=90.0, azimuth=70.0):
    """The exact east, north and down of a path with one arc, and its inclination."""
    md = np.asarray(md, float)
    angle = np.clip((md - kick) / radius, 0, np.radians(inclination))
    held = np.maximum(md - kick - radius * np.radians(inclination), 0)
    away = radius * (1 - np.cos(angle)) + held * np.sin(angle)
    down = np.minimum(md, kick) + radius * np.sin(angle) + held * np.cos(angle)
    turn = np.radians(azimuth)
    return np.column_stack([away * np.sin(turn), away * np.cos(turn), down]), np.degrees(angle)
