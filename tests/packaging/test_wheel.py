import os
import shutil
import stat
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import seisviz

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = {"seisviz": "seisviz", "app": "seisviz_app", "resources": "seisviz_resources"}


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def set_writable(folder, writable):
    for path in [folder, *folder.rglob("*")]:
        if not path.is_symlink():
            mode = path.stat().st_mode
            path.chmod(mode | stat.S_IWUSR if writable else mode & ~0o222)


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """A copy, so that no build leaves anything in the checkout, or takes anything stale from it."""
    copy = tmp_path_factory.mktemp("sources")
    for folder in (*PACKAGES, "packaging"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    return copy


@pytest.fixture(scope="module")
def wheel(sources):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=sources)
    return next((sources / "dist").glob("*.whl"))


@pytest.fixture
def installed(wheel, tmp_path):
    """A read-only environment with the wheel, which borrows only its dependencies from this one."""
    home = tmp_path / "environment"
    venv.create(home, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", {"base": home, "platbase": home})
    python = shutil.which("python", path=paths["scripts"])
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-index", "--no-deps", wheel)
    # The .pth files of a folder added this way are not read, so an editable install stays out.
    Path(paths["purelib"], "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    set_writable(home, False)
    yield home, python, shutil.which("seisviz", path=paths["scripts"])
    set_writable(home, True)


def test_the_wheel_holds_every_source_file_under_our_own_names(sources, wheel):
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if not name.split("/")[0].endswith(".dist-info")}
    assert {name.split("/")[0] for name in held} == set(PACKAGES.values())
    assert held == {f"{new}/{name}" for old, new in PACKAGES.items() for name in files_in(sources / old)}
    assert {"seisviz_resources/icons/seisviz.svg", "seisviz_resources/icons/seisviz.png"} <= held
    presets = ("amplitude", "coherence", "dip", "curvature", "shape", "strike", "convergence")
    assert {f"seisviz_resources/presets/{name}.json" for name in presets} <= held


def test_a_read_only_installation_works_outside_the_checkout(installed, tmp_path):
    home, python, program = installed
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "NUMBA"))
    }
    environment.pop("DISPLAY", None)
    options = {"cwd": tmp_path, "env": environment | {"SEISVIZ_CACHE": str(tmp_path / "cache")}}
    before = files_in(home)

    script = f"for name in {list(PACKAGES.values())}: print(__import__(name).__file__)"
    assert all(Path(line).is_relative_to(home) for line in run(python, "-c", script, **options).splitlines())
    run(program, "demo", "demo.sgy", **options)
    # The cache starts empty, and this attribute's kernel is the quickest to compile.
    run(program, "compute", "demo.sgy", "c.sgy", "--attribute", "bandpass", **options)
    run(program, "render", "demo.sgy", "view.png", "--preset", "amplitude", "--size", "640x480", **options)

    expected = seisviz.attribute(seisviz.open(tmp_path / "demo.sgy"), "bandpass")
    np.testing.assert_array_equal(seisviz.open(tmp_path / "c.sgy")[20], expected[20])
    with Image.open(tmp_path / "view.png") as picture:
        assert picture.size == (640, 480) and np.asarray(picture.convert("L")).std() > 10
    assert any((tmp_path / "cache").rglob("*.nbc"))
    # Permissions do not stop root, so look as well.
    assert files_in(home) == before
