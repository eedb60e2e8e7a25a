"""The whole view as plain data. Edit it with `msgspec.structs.replace`; nothing is changed in place.

Positions are line numbers and times or depths, not indices, so they keep their meaning under a new crop.
"""

from collections.abc import Callable, Iterable
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct
from msgspec.structs import replace

from seisviz.display.layer import Cube, Fraction, Layer
from seisviz.display.roses import Roses
from seisviz.survey.horizon_edits import DEFAULT_MIN_COHERENCE

from .picks import Picks

MOST_LINE_POINTS = 1000
Finite = Annotated[float, Meta(ge=-1e12, le=1e12)]
Point = tuple[Finite, Finite, Finite]
Colour = Annotated[str, Meta(pattern="^#[0-9a-fA-F]{6}$")]
Zoom = tuple[tuple[Finite, Finite], tuple[Finite, Finite]]
"""The horizontal and the vertical range of a flat view, as fractions of the whole face's."""


class Data(Struct, frozen=True, forbid_unknown_fields=True):
    pass


class Conditioner(Data, frozen=True):
    attribute: str
    parameters: dict[str, Any] = {}
    enabled: bool = True
    name: str = ""
    """The user's own, in place of its title."""


class Inspection(Data, frozen=True):
    """Look at one step of the chain instead of its end."""

    step: Annotated[int, Meta(ge=0)]
    show: Literal["before", "after", "removed"]
    gain: Annotated[float, Meta(ge=1, le=20)] = 3.0
    """For what was removed, which is faint beside the seismic."""


class HorizonView(Data, frozen=True):
    name: str
    picks: Picks
    visible: bool = True
    in_3d: bool = True
    colouring: Literal["structure", "layers", "dip", "curvature", "shape", "confidence", "thickness"] = (
        "structure"
    )
    offset: Finite = 0.0
    base: str | None = None
    fraction: Fraction = 0.5
    statistic: Literal["rms", "min", "max", "mean"] | None = None
    window: Annotated[float, Meta(gt=0, le=10_000)] = 24.0
    limits: tuple[Finite, Finite] | None = None
    """The values at the ends of its structure's or thickness's colours. None spans them all."""
    colour: Colour | None = None
    colour_map: str = "structure"
    thickness_to: str | None = None
    contours: bool = False
    contour_interval: Annotated[float, Meta(gt=0, le=1e6)] | None = None
    relief: bool = False
    seeds: tuple[Point, ...] = ()
    """Its tracked picks are made anew from these and the next three fields, whenever one changes."""
    event: Literal["nearest", "peak", "trough"] = "nearest"
    min_coherence: Fraction = DEFAULT_MIN_COHERENCE
    honours_faults: bool = True
    fill: bool = False
    """Whether its holes are filled after each edit."""


class ArbitraryLine(Data, frozen=True):
    name: str
    points: Annotated[tuple[tuple[Finite, Finite], ...], Meta(min_length=2, max_length=MOST_LINE_POINTS)]
    visible: bool = True
    colour: Colour | None = None


class Camera(Data, frozen=True):
    azimuth: Finite
    """The compass direction in which it looks."""
    elevation: Annotated[float, Meta(ge=-90, le=90)]
    zoom: Annotated[float, Meta(ge=0.01, le=1000)] = 1.0
    focus: Point = (0.0, 0.0, 0.0)
    """East, north and up from the survey's centre, in units of the survey's size."""


class Pinned(Data, frozen=True):
    """Settings held still, to compare the live ones against."""

    layers: tuple[Layer, ...]
    chain: tuple[Conditioner, ...] = ()
    arrangement: Literal["swipe", "side"] = "swipe"


class Parked(Data, frozen=True):
    """The slices have been moved out of a volume's way."""

    before: Point
    during: Point
    corner: tuple[bool, bool] | None = None


class Workspace(Data, frozen=True):
    cube: Cube
    layers: tuple[Layer, ...] = ()
    """From the bottom up."""
    chain: tuple[Conditioner, ...] = ()
    inspection: Inspection | None = None
    position: Point | None = None
    """Of the three slices; None is the middle."""
    slices: tuple[bool, bool, bool] = (True, True, True)
    chair: bool = False
    corner: tuple[bool, bool] | None = None
    """Whether the chair is cut at the high end of the inlines and of the crosslines."""
    exaggeration: Annotated[float, Meta(ge=0.01, le=1000)] | None = None
    camera: Camera | None = None
    section_zoom: Zoom | None = None
    map_zoom: Zoom | None = None
    wiggles: bool = True
    """Over a section that is zoomed in far enough."""
    reversed_polarity: bool = False
    """Of the seismic's colours and wiggles. No value changes."""
    section: str = "inline"
    """The slot in the section view: inline, crossline or line:NAME."""
    map: str = "z"
    """The slot in the map view: z, horizon:NAME or strata."""
    horizons: tuple[HorizonView, ...] = ()
    flatten: str | None = None
    lines: tuple[ArbitraryLine, ...] = ()
    box: tuple[Point, Point] | None = None
    roses: Roses = Roses()
    pinned: Pinned | None = None
    preset: str | None = None
    """The one on which `layers` was built."""
    set_aside: dict[str, tuple[Layer, ...]] = {}
    """The stacks built on other presets."""
    parked: Parked | None = None
    objects: dict[str, tuple[Any, ...]] = {}
    """The items of each kind that has no field above. Read them with `items_of`."""
    settings: dict[str, Any] = {}
    """Those of each kind, where they are not its defaults. Read them with `settings_of`."""


def every_layer(workspace: Workspace) -> list[Layer]:
    pinned = workspace.pinned.layers if workspace.pinned else ()
    return [layer for stack in (workspace.layers, pinned, *workspace.set_aside.values()) for layer in stack]


def every_step(workspace: Workspace) -> list[Conditioner]:
    return [*workspace.chain, *(workspace.pinned.chain if workspace.pinned else ())]


def with_every_layer(workspace: Workspace, change: Callable[[Layer], Layer]) -> Workspace:
    pinned = workspace.pinned
    return replace(
        workspace,
        layers=tuple(map(change, workspace.layers)),
        pinned=pinned and replace(pinned, layers=tuple(map(change, pinned.layers))),
        set_aside={name: tuple(map(change, stack)) for name, stack in workspace.set_aside.items()},
    )


def unused_name(wanted: str, taken: Iterable[str]) -> str:
    names, name, count = taken if isinstance(taken, set) else set(taken), wanted, 1
    while name in names:
        count += 1
        name = f"{wanted} {count}"
    return name
