"""`seisviz compute`, and the command line that repeats a given volume."""

import argparse
import re
import shlex
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from seisviz.attributes.catalogue import declaration
from seisviz.attributes.declaration import Surface
from seisviz.attributes.dip.parameters import clipping_warning
from seisviz.attributes.measures import Measures, measure
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike, real_path
from seisviz.survey.geometry import Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.progress_bar import progress_bar
from seisviz.survey.volume import Cropped, Volume

from .crop import crop_text, parse_crop
from .interrupts import stopping_on_signals
from .job_options import add_job_options, set_budget
from .open_options import add_open_options, open_flags, open_options_from
from .settings import settings_from

_NEXT_SETTING = re.compile(r",\s*(?=\w+=)")
"""Other commas belong to a value, such as a file's name."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    repeated: dict[str, Any] = {"action": "append", "default": []}
    add("source", metavar="IN", type=Path, help="the volume to read")
    add("output", metavar="OUT", type=Path, help="the volume to write: .sgy, .segy or .zarr")
    add(
        "--attribute", metavar="NAME", help="what to compute; without it, IN is only conditioned or converted"
    )
    add(
        "--set",
        metavar="KEY=VALUE",
        help="a parameter of the attribute; a horizon is given as a file",
        **repeated,
    )
    add(
        "--condition",
        metavar="NAME[:KEY=VALUE,...]",
        help="a step before the attribute, in order",
        **repeated,
    )
    add(
        "--tune",
        action="store_true",
        help="fit the parameters that are not given to this survey's frequencies, noise and dips",
    )
    add_job_options(parser, "write")
    cluster = parser.add_mutually_exclusive_group()
    cluster.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask cluster, such as tcp://head:8786"
    )
    cluster.add_argument(
        "--workers", metavar="N", type=int, help="run on a Dask cluster of N local processes"
    )
    add_open_options(parser)


def run(args: argparse.Namespace) -> None:
    from seisviz.batch.cluster import export_on_cluster
    from seisviz.batch.export import export_volumes
    from seisviz.batch.resume import partial_folder

    def last_words() -> str:
        kept = partial_folder(real_path(args.output)).exists()
        return "seisviz: Stopped. " + (
            "Run the same command again to resume." if kept else "Nothing was written."
        )

    memory = set_budget(args)
    with stopping_on_signals(last_words):
        volume = _volume(args)
        with progress_bar(args.output.name) as progress:
            if args.scheduler is None and args.workers is None:
                export_volumes([(volume, args.output)], overwrite=args.overwrite, progress=progress)
            else:
                export_on_cluster(
                    volume,
                    args.output,
                    scheduler=args.scheduler,
                    workers=args.workers,
                    memory=memory,
                    overwrite=args.overwrite,
                    progress=progress,
                )
    print(f"Wrote {args.output}")


def _volume(args: argparse.Namespace) -> Volume:
    from seisviz.batch.targets import check_name
    from seisviz.engine.graph import AttributeVolume
    from seisviz.formats.opening import open_volume

    # Opening a large survey takes a while, so mistakes that do not depend on it are found first.
    steps = [_condition(text) for text in args.condition]
    if args.attribute is not None:
        steps.append((args.attribute, settings_from(args.set)))
    elif args.set:
        raise SeisvizError("--set needs --attribute. Give a condition's parameters as NAME:KEY=VALUE.")
    if args.tune and not steps:
        raise SeisvizError("--tune has nothing to fit. Give --attribute or --condition.")
    horizon_keys = [_check_step(name, given, args.tune) for name, given in steps]
    check_name(args.output, [args.source], args.overwrite)

    with progress_bar(f"Opening {args.source.name}", fleeting=True) as progress:
        volume: Volume = open_volume(args.source, open_options_from(args), progress)
    region = parse_crop(args.crop, volume.geometry)
    source, warned = volume, False
    if args.tune:
        print(f"{measure(source)}.")
    for (name, given), keys in zip(steps, horizon_keys, strict=True):
        settings = given | {key: _horizon(given[key], volume.geometry) for key in keys}
        if args.tune:
            fitted = _fitted(name, settings, measure(source))
            pairs = [f"{key}={_value_text(value)}" for key, value in fitted.items()]
            print(f"Fitted {name}: {' '.join(pairs) or 'nothing was left to fit'}")
            settings = fitted | settings
        volume = AttributeVolume(volume, name, settings)
        if (
            "dip_max" in volume.settings
            and not warned
            and (words := clipping_warning(measure(source), volume.settings))
        ):
            print(f"seisviz: {words}", file=sys.stderr)
            warned = True
    return volume if region == volume.geometry.region else Cropped(volume, region)


def _check_step(name: str, given: dict[str, str], tuning: bool) -> list[str]:
    """Returns the keys of the horizons, which cannot be checked without the survey."""
    declared = declaration(name)
    horizon_keys = [key for key in given if isinstance(declared.parameter(key), Surface)]
    settings = declared.settings({key: given[key] for key in given if key not in horizon_keys})
    for parameter in map(declared.parameter, given):
        if (other := parameter.overruled_by(settings)) and not (tuning and other not in given):
            print(
                f"seisviz: {parameter.name} has no effect while {other} is {settings[other]}.",
                file=sys.stderr,
            )
    return horizon_keys


def _fitted(name: str, given: dict[str, Any], survey: Measures) -> dict[str, Any]:
    """Of the parameters that are neither given nor would overrule one that is."""
    declared = declaration(name)
    settings = declared.settings(given)
    fitted = declared.fitted(replace(survey, velocity=settings.get("velocity", survey.velocity)))
    kept = {*given, *(declared.parameter(key).unless for key in given)}
    return {key: value for key, value in fitted.items() if key not in kept}


def _condition(text: str) -> tuple[str, dict[str, str]]:
    name, _, settings = text.partition(":")
    return name, settings_from(_NEXT_SETTING.split(settings) if settings else [])


def _horizon(path: PathLike, geometry: Geometry) -> Horizon:
    from seisviz.formats.horizons.reading import read_horizon

    return read_horizon(Path(path).expanduser(), geometry).horizon


def command_line(volume: Volume, path: PathLike) -> str:
    """The command that writes `volume` to `path`, quoted for this system. It may read horizon files."""
    from seisviz.batch.bricks import BrickedVolume
    from seisviz.engine.graph import AttributeVolume
    from seisviz.formats.opening import FileVolume

    region = volume.geometry.region
    while isinstance(volume, Cropped):
        region, volume = region.shifted(volume.region.start), volume.whole
    steps: list[tuple[str, list[str]]] = []
    while isinstance(volume, AttributeVolume):
        settings = [
            f"{each.name}={_value_text(volume.settings[each.name])}"
            for each in volume.declared.parameters
            if each.applies(volume.settings) and volume.settings[each.name] != each.default
        ]
        steps.insert(0, (volume.name, settings))
        volume = volume.source
    if isinstance(volume, BrickedVolume):
        volume = volume.source
    if not isinstance(volume, FileVolume):
        raise SeisvizError("No command can make this volume, as it does not come straight from a file.")

    words = [
        "seisviz",
        "compute",
        str(volume.paths[0]),
        str(Path(path).absolute()),
        *open_flags(volume.options),
    ]
    for name, settings in steps[:-1]:
        words += ["--condition", f"{name}:{','.join(settings)}" if settings else name]
    for name, settings in steps[-1:]:
        words += ["--attribute", name, *(word for setting in settings for word in ("--set", setting))]
    if crop := crop_text(region, volume.geometry):
        words += ["--crop", crop]
    return " ".join(map(_quoted, words))


def _value_text(value: Any) -> str:
    if not isinstance(value, Horizon):
        return str(value).lower() if isinstance(value, bool) else str(value)
    # It may have been tracked or edited here, or imported with choices that a command cannot carry.
    with suppress(SeisvizError):
        if value.paths and _horizon(value.paths[0], value.geometry).key == value.key:
            return str(value.paths[0])
    raise SeisvizError(
        f"No command can find the horizon {value.name}. Export it, then load that file instead."
    )


def _quoted(word: str) -> str:
    if sys.platform != "win32":
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w.:=\\-]+", word) else f'"{word}"'
