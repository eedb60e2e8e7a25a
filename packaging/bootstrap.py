"""Set seisviz up in .venv, then start it or test it. It needs only Python 3.11 or later.

python packaging/bootstrap.py [FILE]                           start the app, on FILE or the demo survey
python packaging/bootstrap.py test [PYTEST ARGUMENTS]          run ruff, mypy, import-linter and pytest
python packaging/bootstrap.py test-windows [PYTEST ARGUMENTS]  on Linux, test with Windows' Python under Wine
python packaging/bootstrap.py test-windows bundle              there too, build Windows' bundle and test it
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
if sys.version_info < OLDEST_PYTHON:
    sys.exit("seisviz needs Python 3.11 or later. Run this script with a newer Python.")

import system_packages  # noqa: E402  (an older Python could not even load it)
import wine  # noqa: E402

ROOT = Path(__file__).resolve().parents[1]
PICTURE = "seisviz-view.png"
CHECKS = {
    "ruff check": ["-m", "ruff", "check"],
    "ruff format": ["-m", "ruff", "format", "--check"],
    "mypy": ["-m", "mypy"],
    # Its script names the interpreter by path, which breaks once the checkout is moved.
    "lint-imports": ["-c", "from importlinter.cli import lint_imports_command as run; run()"],
}
XVFB = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 3000x1800x24 -noreset"]
IN_PARALLEL = ["--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"]


def venv_python() -> str:
    return str(ROOT / ".venv" / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python"))


def has_display() -> bool:
    if sys.platform != "linux":
        return True
    if not os.environ.get("DISPLAY"):
        return False
    try:
        x11 = ctypes.CDLL("libX11.so.6")
    except OSError:
        return True  # it cannot be checked until the libraries are installed
    # DISPLAY outlives the session that set it, as in a reattached terminal.
    x11.XOpenDisplay.restype = ctypes.c_void_p
    connection = x11.XOpenDisplay(None)
    if connection:
        x11.XCloseDisplay(ctypes.c_void_p(connection))
    return bool(connection)


def prepare_system(testing: bool, display: bool) -> None:
    if sys.platform != "linux":
        return
    wanted = dict(system_packages.RENDERING)
    if testing or display:
        wanted.update(system_packages.WINDOW)
    if testing and not display:
        wanted.update(system_packages.VIRTUAL_SCREEN)
    for_venv = {} if os.path.exists(venv_python()) else system_packages.missing_for_venv()
    system_packages.install({**system_packages.missing(wanted), **for_venv})


def prepare_environment(testing: bool) -> None:
    folder, pins, python = ROOT / ".venv", ROOT / "packaging" / "pins.txt", venv_python()
    recipe = os.fsencode(ROOT) + pins.read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    stamp, fingerprint = folder / "seisviz-installed", hashlib.sha256(recipe).hexdigest()
    installed = stamp.read_text().split() if stamp.exists() and os.path.exists(python) else []
    if fingerprint in installed and ("test" in installed or not testing):
        return
    print(f"Installing seisviz in {folder}. The first time takes a few minutes.")
    if (
        not os.path.exists(python)
        or subprocess.run([python, "-c", "import pip"], capture_output=True).returncode
    ):
        _must([sys.executable, "-m", "venv", "--clear", str(folder)], f"Cannot create {folder}")
    install = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-c", str(pins)]
    failure = "Cannot install the Python packages"
    # Building in the environment itself keeps the build tool pinned too.
    _must([*install, "--upgrade", "setuptools"], failure)
    _must([*install, "--no-build-isolation", "--editable", ".[test]" if testing else "."], failure)
    stamp.write_text(f"{fingerprint} {'test' if testing else 'app'}\n")


def _must(command: list[str], failure: str) -> None:
    if subprocess.call(command, cwd=ROOT):
        sys.exit(f"{failure}. Mend what the lines above report, then run this again.")


def run_app(files: list[str], display: bool) -> int:
    python = venv_python()
    if display:
        return subprocess.call([python, "-m", "seisviz", *files])
    print(f"There is no display, so the view goes to {Path(PICTURE).absolute()} instead of a window.")
    environment = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
    if not files:
        script = "from seisviz.demo.cached import demo_path; print(demo_path())"
        demo = subprocess.run([python, "-c", script], stdout=subprocess.PIPE, text=True)
        if demo.returncode:
            return demo.returncode
        files = [demo.stdout.splitlines()[-1]]
    return subprocess.call([python, "-m", "seisviz", "render", *files, PICTURE], env=environment)


def run_tests(arguments: list[str], display: bool) -> int:
    python, environment = venv_python(), dict(os.environ)
    if sys.platform == "linux":
        environment["QT_QPA_PLATFORM"] = "xcb"  # Qt's offscreen platform has no OpenGL
    if not display and not shutil.which(XVFB[0]):
        sys.exit("The GUI tests need a display. Install Xvfb, or run them on a desktop.")
    commands = {name: [python, *check] for name, check in CHECKS.items()}
    # On a desktop, windows of several processes would take the keyboard from each other.
    pytest = [python, "-m", "pytest"] if display else [*XVFB, python, "-m", "pytest", *IN_PARALLEL]
    commands["pytest"] = [*pytest, *arguments]
    failed = []
    for name, command in commands.items():
        print(f"--- {name}")
        if subprocess.call(command, cwd=ROOT, env=environment):
            failed.append(name)
    if failed:
        print(f"Failed: {', '.join(failed)}")
    return 1 if failed else 0


def run_windows_tests(arguments: list[str]) -> int:
    if sys.platform != "linux":
        sys.exit("test-windows runs Wine on Linux. On Windows itself, use: test")
    prepare_system(testing=True, display=has_display())
    system_packages.install(system_packages.missing(wine.SYSTEM_PACKAGES))
    if lacking := system_packages.missing(wine.SYSTEM_PACKAGES):
        sys.exit(f"The Windows tests need {', '.join(lacking)}.")
    if has_display():
        return wine.run_tests(arguments)
    if not shutil.which(XVFB[0]):
        sys.exit("Wine needs a display. Install Xvfb, or run this on a desktop.")
    return subprocess.call([*XVFB, sys.executable, __file__, "test-windows", *arguments])


def main(arguments: list[str]) -> int:
    if arguments[:1] == ["test-windows"]:
        return run_windows_tests(arguments[1:])
    testing = arguments[:1] == ["test"]
    if not testing and (len(arguments) > 1 or any(word.startswith("-") for word in arguments)):
        print(__doc__)
        return 0 if arguments[0] in ("-h", "--help") else 2
    if not testing and arguments and not os.path.exists(arguments[0]):
        sys.exit(
            f"{arguments[0]} does not exist. Give a cube or a workspace, or nothing for the demo survey."
        )
    display = has_display()
    prepare_system(testing, display)
    prepare_environment(testing)
    return run_tests(arguments[1:], display) if testing else run_app(arguments, display)


if __name__ == "__main__":
    # Our lines must keep their place among those of the programs that we start.
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
