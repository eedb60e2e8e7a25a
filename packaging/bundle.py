"""Build the desktop bundle for this system, a folder that needs no Python, then test it."""

import argparse
import importlib.util
import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from notices import third_party_notices

ROOT = Path(__file__).resolve().parents[1]
DESKTOP = ROOT / "packaging" / "desktop"


def stage_sources(staged: Path) -> None:
    """Copy each package under the name that it is imported by, which PyInstaller cannot work out."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    for name, folder in project["tool"]["setuptools"]["package-dir"].items():
        shutil.copytree(ROOT / folder, staged / name, ignore=shutil.ignore_patterns("__pycache__"))


def loaded_vtk() -> str:
    """The modules of VTK that drawing loads, which are under half of it."""
    script = """if True:
        import sys, numpy, pyvistaqt, seisviz, seisviz_app.window
        seisviz.render(seisviz.from_array(numpy.ones((4, 5, 6))), preset="amplitude", size="200x200")
        print(*(name.split(".")[1] for name in sys.modules if name.startswith("vtkmodules.vtk")))
    """
    return subprocess.check_output([sys.executable, "-P", "-c", script], text=True)


def strip_symbols(bundle: Path) -> None:
    """Only of the two largest. Stripping breaks some libraries that were patched for their wheels."""
    if sys.platform == "linux" and shutil.which("strip"):
        for folder in ("vtkmodules", "llvmlite"):
            libraries = [
                path for path in (bundle / "_internal" / folder).rglob("*.so") if not path.is_symlink()
            ]
            subprocess.run(["strip", "--strip-unneeded", *libraries], check=True)


def build(destination: Path, work: Path) -> Path:
    """Returns the bundle's folder."""
    stage_sources(work / "staged")
    (work / "loaded-vtk.txt").write_text(loaded_vtk())
    options = ["--noconfirm", "--log-level=WARN", f"--distpath={destination}", f"--workpath={work}"]
    recipe = [str(DESKTOP / "seisviz.spec"), "--", str(work / "staged")]
    # A Python from conda keeps its own libraries here, and PyInstaller looks for those along the PATH.
    path = os.pathsep.join([str(Path(sys.base_prefix, "Library", "bin")), os.environ.get("PATH", "")])
    command = [sys.executable, "-m", "PyInstaller", *options, *recipe]
    if subprocess.call(command, cwd=work, env=os.environ | {"PATH": path}):
        sys.exit("PyInstaller failed. Mend what the lines above report, then run this again.")
    bundle = destination / "seisviz"
    strip_symbols(bundle)
    notices = third_party_notices(json.loads((work / "collected.json").read_text()))
    # On macOS they go beside the application, whose signature any added file would break.
    folder = destination if sys.platform == "darwin" else bundle
    (folder / "THIRD-PARTY-NOTICES.txt").write_text(notices, "utf-8")
    if sys.platform == "linux":
        for file in (
            DESKTOP / "seisviz.desktop",
            DESKTOP / "add-to-menu.sh",
            ROOT / "resources/icons/seisviz.svg",
        ):
            shutil.copy(file, bundle)
    return bundle


def self_test(bundle: Path, work: Path) -> None:
    """Run the bundle as on a machine that has never seen seisviz, and check what it makes."""
    import numpy as np
    from PIL import Image

    import seisviz

    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "NUMBA"))
    }
    environment |= {"SEISVIZ_CACHE": str(work / "cache"), "SEISVIZ_SETTINGS": str(work / "settings")}
    for command in (
        "demo demo.sgy",
        "compute demo.sgy coherence.zarr --attribute coherence",
        "compute coherence.zarr coherence.sgy",
        "render demo.sgy shape.png --preset shape --view 3d",
        "render demo.sgy section.png --view inline",
        "render demo.sgy sweep.gif --preset amplitude --sweep strata --frames 2",
        "render demo.sgy page.pdf --preset amplitude --view z --size half-page",
        "faults demo.sgy faults.ts",
    ):
        print(f"seisviz {command}", flush=True)
        if subprocess.call([str(bundle / "seisviz"), *command.split()], cwd=work, env=environment):
            sys.exit(f"The bundle failed its self-test at: seisviz {command}")
    expected = seisviz.attribute(seisviz.open(work / "demo.sgy"), "coherence")[20]
    if not np.allclose(seisviz.open(work / "coherence.sgy")[20], np.nan_to_num(expected), atol=1e-5):
        sys.exit("The bundle failed its self-test: its coherence differs from the library's.")
    for name in ("shape.png", "section.png"):
        with Image.open(work / name) as picture:
            if np.asarray(picture.convert("L")).std() < 10:
                sys.exit(f"The bundle failed its self-test: {name} is blank.")
    if not any((work / "cache").rglob("*.nbc")):
        sys.exit(
            "The bundle failed its self-test: it keeps no compiled kernels, so every start would be slow."
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "dist", help="where to put it (dist)")
    destination = parser.parse_args().folder.resolve()
    if not all(importlib.util.find_spec(name) for name in ("PyInstaller", "seisviz")):
        sys.exit(
            f"Install the tools first: {sys.executable} -m pip install -c packaging/pins.txt -e '.[bundle]'"
        )
    # PyInstaller deletes whatever has the bundle's name.
    earlier = destination / "seisviz"
    if earlier.exists() and not (earlier / "_internal").is_dir():
        sys.exit(f"{earlier} exists and is not a bundle, so it is left alone. Choose another folder.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as work:
        bundle = build(destination, Path(work))
        self_test(bundle, Path(work))
    size = sum(path.lstat().st_size for path in bundle.rglob("*"))
    print(f"{bundle} ({size / 1e6:,.0f} MB) passed its self-test.")


if __name__ == "__main__":
    main()
