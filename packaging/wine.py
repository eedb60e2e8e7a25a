"""Windows' own Python and wheels under Wine, so that Windows can be tried from Linux."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PINS = ROOT / "packaging" / "pins.txt"
FOLDER = Path(os.environ.get("SEISVIZ_WINE") or ROOT / "build" / "windows").absolute()
PYTHON = FOLDER / "python"
SITE = PYTHON / "Lib" / "site-packages"
SYSTEM = FOLDER / "prefix" / "drive_c" / "windows" / "system32"

SYSTEM_PACKAGES = {"binutils": "objdump", "wine": "wine", "wine64": "wine"}
ICU = 78
EXTRAS = ["bundle", "cluster", "xarray", "zgy"]
# pip weighs a requirement's platform by the system that it runs on, so Windows' own are named too.
TOOLS = ["pytest", "pytest-qt", "bruges", "setuptools<80", "colorama", "tzdata", "pefile", "pywin32-ctypes"]
COLOUR_FUNCTIONS = [
    "OpenColorProfileW",
    "CloseColorProfile",
    "GetColorProfileFromHandle",
    "WcsCreateIccProfile",
]
WINDOW_TEST = "tests/app/documents/test_documents.py::test_the_exported_volume_holds_the_previewed_values"
TESTS = ["tests/formats", "tests/batch", "tests/cli", WINDOW_TEST]
"""Where Windows differs: files, processes, consoles and the window."""
LEFT_OUT = "tests/batch/test_cluster.py"
"""Dask spins on Wine's fine clock."""


def environment() -> dict[str, str]:
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "QT_"))}
    return kept | {
        "WINEPREFIX": str(FOLDER / "prefix"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "ucrtbase,mscms=n,b;mscoree,mshtml=;winemenubuilder.exe,winedbg.exe=d",
        "LANG": "C.UTF-8",
    }


def prepare() -> None:
    """Set everything up in FOLDER, which takes about 3 GB, unless it is up to date. Wine needs a display."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    if not (PYTHON / "python.exe").exists():
        _install_python()
    if not SYSTEM.exists():
        subprocess.run(["wine", "winecfg", "-v", "win10"], env=environment(), check=True)
    stamp = FOLDER / "installed"
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    wanted = repr((ROOT, project["project"], EXTRAS, TOOLS))
    fingerprint = hashlib.sha256(PINS.read_bytes() + wanted.encode()).hexdigest()
    if not stamp.exists() or stamp.read_text() != fingerprint:
        _install_packages(project["project"])
        _link_checkout(project["project"]["version"], project["tool"]["setuptools"]["package-dir"])
        stamp.write_text(fingerprint)
    if not (SYSTEM / "icuuc.dll").exists():
        _stand_in_for_missing_libraries()


def _install_python() -> None:
    if not shutil.which("micromamba"):
        sys.exit("Windows' Python is fetched with micromamba. Install that, then run this again.")
    print(f"Installing Windows' Python in {FOLDER}.")
    create = ["micromamba", "create", "-qy", "-r", str(FOLDER / "mamba"), "-p", str(PYTHON)]
    wanted = ["--platform", "win-64", "-c", "conda-forge", "python=3.11", "ucrt", f"icu={ICU}"]
    subprocess.run([*create, *wanted], check=True)
    shutil.rmtree(PYTHON / "lib", ignore_errors=True)  # it would shadow Lib
    shutil.rmtree(FOLDER / "mamba")


def _install_packages(project: dict[str, Any]) -> None:
    print("Installing the Windows wheels.")
    shutil.rmtree(SITE, ignore_errors=True)
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--no-compile",
    ]
    windows = ["--platform", "win_amd64", "--python-version", "3.11", "--only-binary", ":all:"]
    extras = [package for extra in EXTRAS for package in project["optional-dependencies"][extra]]
    wanted = ["-c", str(PINS), *project["dependencies"], *extras, *TOOLS]
    subprocess.run([*install, "--target", str(SITE), *windows, *wanted], check=True)


def _link_checkout(version: str, sources: dict[str, str]) -> None:
    """An editable installation, which pip cannot make for another system."""
    for name, folder in sources.items():
        (SITE / name).symlink_to(ROOT / folder)
    metadata = SITE / f"seisviz-{version}.dist-info" / "METADATA"
    metadata.parent.mkdir()
    metadata.write_text(f"Metadata-Version: 2.1\nName: seisviz\nVersion: {version}\n")


def _stand_in_for_missing_libraries() -> None:
    """Windows has two libraries for Qt, and C functions for NumPy, that Wine 8 lacks.

    They go where Windows keeps them, so that the bundle is built and tried as it would be there.
    """
    shutil.copy(PYTHON / "ucrtbase.dll", SYSTEM)
    for part in ("uc", "dt"):
        shutil.copy(PYTHON / "Library" / "bin" / f"icu{part}{ICU}.dll", SYSTEM)
    imports = subprocess.check_output(["objdump", "-p", SITE / "PySide6" / "Qt6Core.dll"], text=True)
    converters = re.findall(r"\bucnv_\w+", imports, re.IGNORECASE)
    _forwarding_library("mscms", dict.fromkeys(COLOUR_FUNCTIONS, "kernel32.IsDebuggerPresent"))  # returns 0
    _forwarding_library("icuuc", {name: f"icuuc{ICU}.{name}_{ICU}" for name in converters})


def _forwarding_library(name: str, functions: dict[str, str]) -> None:
    definition = FOLDER / f"{name}.def"
    exports = "".join(f"{function} = {target}\n" for function, target in functions.items())
    definition.write_text(f"LIBRARY {name}.dll\nEXPORTS\n{exports}")
    link = ["ld", "-m", "i386pep", "--shared", "-e", "0", "-o", str(SYSTEM / f"{name}.dll"), str(definition)]
    subprocess.run(link, check=True)


def run_python(arguments: list[str]) -> int:
    """Windows' Python, in the checkout."""
    # Under Wine, Python starts only if its standard streams are pipes.
    with subprocess.Popen(
        ["wine", str(PYTHON / "python.exe"), *arguments],
        cwd=ROOT,
        env=environment(),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as python:
        assert python.stdin and python.stdout
        python.stdin.close()
        while output := os.read(python.stdout.fileno(), 2**16):
            sys.stdout.buffer.write(output)
            sys.stdout.flush()
    return python.returncode


def run_tests(arguments: list[str]) -> int:
    """With no paths among the arguments, those of TESTS. "bundle" builds and tests the bundle instead."""
    try:
        prepare()
    except subprocess.CalledProcessError as error:
        sys.exit(f"{error.cmd[0]} failed. Mend what the lines above report, then run this again.")
    if arguments == ["bundle"]:
        return run_python(["packaging/bundle.py", f"Z:{FOLDER / 'dist'}"])
    has_paths = any((ROOT / word.split("::")[0]).exists() for word in arguments)
    return run_python(["-m", "pytest", f"--ignore={LEFT_OUT}", *arguments, *([] if has_paths else TESTS)])
