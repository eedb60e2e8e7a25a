import os
import subprocess
import sys

import numpy as np
import pytest
from landscape import HUES, coloured, landforms, north_south_valley, saved, southward_pinch_out
from PIL import Image
from synthetics import angle_error

import seisviz
from seisviz.attributes.catalogue import catalogue
from seisviz.cli.main import main
from seisviz.display.layer import Cube
from seisviz.workspace.fitting import preset_layers
from seisviz.workspace.model import Workspace
from seisviz.workspace.open_survey import OpenSurvey
from seisviz.workspace.presets import preset
from seisviz.workspace.storage import save_workspace


@pytest.fixture(scope="module")
def cube(tmp_path_factory):
    return saved(landforms(), tmp_path_factory.mktemp("render") / "landforms.sgy")


def render(source, folder, *options):
    assert main(["render", str(source), str(folder / "out.png"), "--size", "800x700", *options]) == 0
    return np.asarray(Image.open(folder / "out.png"))


def places(source, folder, name, colour):
    """Rows and columns of the map's pixels of that colour, clear of the legend and the north arrow."""
    hue = coloured(render(source, folder, "--preset", name, "--view", "z")[90:570])
    return np.argwhere(angle_error(hue, HUES[colour]) < 20), np.isfinite(hue).sum()


def test_the_dome_is_red_west_of_a_blue_bowl_and_north_of_a_yellow_valley(cube, tmp_path):
    (dome, _), (bowl, _) = (places(cube, tmp_path, "shape", colour) for colour in ("red", "blue"))
    valley, _ = places(cube, tmp_path, "strike", "yellow")
    assert min(len(dome), len(bowl), len(valley)) > 200
    dome, bowl, valley = (np.median(each, axis=0) for each in (dome, bowl, valley))
    assert dome[0] == pytest.approx(bowl[0], abs=8) and bowl[1] - dome[1] > 80 and valley[0] - dome[0] > 80


def test_a_southward_pinch_out_is_yellow(tmp_path):
    yellow, total = places(
        saved(southward_pinch_out(), tmp_path / "fan.sgy"), tmp_path, "convergence", "yellow"
    )
    assert total > 30_000 and len(yellow) > 0.98 * total


def test_no_false_colour_where_a_strike_wraps(tmp_path):
    volume = north_south_valley()
    strikes = seisviz.attribute(volume, "k2_strike")[:, :, 24][
        seisviz.attribute(volume, "k2")[:, :, 24] < -0.8
    ]
    assert (strikes < 5).any() and (strikes > 175).any()
    blue, total = places(saved(volume, tmp_path / "valley.sgy"), tmp_path, "strike", "blue")
    assert total > 3000 and len(blue) > 0.98 * total


def test_a_workspace_renders_as_its_settings_say(cube, tmp_path):
    layers = preset_layers(preset("dip"), OpenSurvey(Cube(str(cube))))
    workspace = Workspace(Cube(str(cube)), layers, position=(43, 56, 60), chair=True)
    save_workspace(workspace, tmp_path / "work.seisviz")
    direct = render(cube, tmp_path, "--preset", "dip", "--view", "chair", "--at", "60")
    assert direct.shape == (700, 800, 4)
    assert np.array_equal(render(tmp_path / "work.seisviz", tmp_path), direct)
    assert not np.array_equal(render(tmp_path / "work.seisviz", tmp_path, "--view", "3d"), direct)


@pytest.mark.parametrize("shape", [(1, 40, 30), (30, 1, 9), (5, 6, 1), (1, 1, 1)])
@pytest.mark.parametrize("view", ["chair", "inline", "z"])
def test_thin_cubes_render(shape, view, tmp_path):
    volume = seisviz.from_array(np.random.default_rng(0).normal(size=shape))
    image = render(
        saved(volume, tmp_path / "thin.sgy"),
        tmp_path,
        "--view",
        view,
        "--preset",
        "shape",
        "--size",
        "200x200",
    )
    assert image.shape == (200, 200, 4) and image.min() < 100


@pytest.mark.parametrize(
    "words, cure",
    [
        ("render {cube} {out} --preset shpe", "Did you mean 'shape'"),
        ("render {cube} {out} --view inline --at 900", "1 to 84"),
        ("render {cube} {out} --at nan", "runs from"),
        ("render {cube} {out} --size big", "1600x1000"),
        ("render {cube} {out} --size 90000x90000", "8192"),
        ("render {cube} {out} --view side", "choose from"),
        ("render {cube} {cube}", ".png or .pdf"),
        ("render {cube} {out}/missing/a.png", "does not exist"),
        ("render missing.sgy {out}", "missing.sgy"),
        ("render missing.seisviz {out}", "missing.seisviz"),
        ("render", "--help"),
        ("attributes coherance", "Did you mean 'coherence'"),
        ("demo {cube}", "overwrite"),
    ],
)
def test_a_mistake_gets_a_line_with_the_cure(words, cure, cube, tmp_path, capsys):
    assert main(words.format(cube=cube, out=tmp_path / "a.png").split()) == 2
    message = capsys.readouterr().err
    assert cure in message and message.count("\n") <= 2
    assert not list(tmp_path.iterdir())


def test_the_catalogue_lists_every_attribute_and_parameter(capsys):
    main(["attributes"])
    assert set(catalogue()) <= set(capsys.readouterr().out.split())
    for name, declared in catalogue().items():
        main(["attributes", name])
        assert {each.name for each in declared.parameters} <= set(capsys.readouterr().out.split())


def run(*arguments, **changes):
    environment = {name: value for name, value in (os.environ | changes).items() if value}
    return subprocess.run(
        [sys.executable, "-m", "seisviz", *map(str, arguments)],
        env=environment,
        capture_output=True,
        text=True,
        timeout=200,
    )


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_render_works_and_the_app_says_so(cube, tmp_path):
    headless = {"DISPLAY": "", "WAYLAND_DISPLAY": ""}
    result = run("render", cube, tmp_path / "a.png", "--preset", "amplitude", **headless)
    assert (result.returncode, result.stderr) == (0, "")
    assert np.asarray(Image.open(tmp_path / "a.png"))[300:700, 600:1000].std() > 30
    result = run(cube, **headless)
    assert result.returncode == 2 and "seisviz render" in result.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="it switches Mesa's newer OpenGL off")
def test_without_opengl_render_explains_instead_of_aborting(cube, tmp_path):
    old = {
        "MESA_GL_VERSION_OVERRIDE": "2.1",
        "LIBGL_ALWAYS_SOFTWARE": "1",
        "__GLX_VENDOR_LIBRARY_NAME": "mesa",
    }
    result = run("render", cube, tmp_path / "a.png", **old)
    assert result.returncode == 2 and "OpenGL 3.2" in result.stderr


def test_a_misspelt_command_is_not_taken_for_a_file():
    result = run("rendr", "a.sgy")
    assert result.returncode == 2 and "Did you mean 'render'" in result.stderr
