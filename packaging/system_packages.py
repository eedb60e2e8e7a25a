"""What Qt and VTK need from a Linux system, and installing it on Debian and Ubuntu."""

import ctypes
import glob
import importlib.util
import os
import platform
import shutil
import subprocess
import sys

# Each Debian package, with what shows that it is there: a library, a program, or file patterns.
RENDERING = {
    "libegl1": "libEGL.so.1",
    "libegl-mesa0": "libEGL_mesa.so.0",
    "libgl1": "libGL.so.1",
    "libgl1-mesa-dri": "/usr/lib*/dri/*_dri.so /usr/lib/*/dri/*_dri.so",
}
WINDOW = {
    "fonts-dejavu-core": "/usr/share/fonts/**/*.[ot]tf",
    "libbrotli1": "libbrotlidec.so.1",
    "libdbus-1-3": "libdbus-1.so.3",
    "libfontconfig1": "libfontconfig.so.1",
    "libfreetype6": "libfreetype.so.6",
    "libglib2.0-0": "libglib-2.0.so.0",
    "libglx-mesa0": "libGLX_mesa.so.0",
    "libgssapi-krb5-2": "libgssapi_krb5.so.2",
    "libx11-6": "libX11.so.6",
    "libx11-xcb1": "libX11-xcb.so.1",
    "libxcb-cursor0": "libxcb-cursor.so.0",
    "libxcb-glx0": "libxcb-glx.so.0",
    "libxcb-icccm4": "libxcb-icccm.so.4",
    "libxcb-image0": "libxcb-image.so.0",
    "libxcb-keysyms1": "libxcb-keysyms.so.1",
    "libxcb-randr0": "libxcb-randr.so.0",
    "libxcb-render-util0": "libxcb-render-util.so.0",
    "libxcb-render0": "libxcb-render.so.0",
    "libxcb-shape0": "libxcb-shape.so.0",
    "libxcb-shm0": "libxcb-shm.so.0",
    "libxcb-sync1": "libxcb-sync.so.1",
    "libxcb-util1": "libxcb-util.so.1",
    "libxcb-xfixes0": "libxcb-xfixes.so.0",
    "libxcb-xkb1": "libxcb-xkb.so.1",
    "libxcb1": "libxcb.so.1",
    "libxcursor1": "libXcursor.so.1",
    "libxkbcommon-x11-0": "libxkbcommon-x11.so.0",
    "libxkbcommon0": "libxkbcommon.so.0",
    "libzstd1": "libzstd.so.1",
}
VIRTUAL_SCREEN = {"xauth": "xauth", "xvfb": "xvfb-run"}


def is_present(sign: str) -> bool:
    if sign.startswith("/"):
        return any(any(glob.iglob(pattern, recursive=True)) for pattern in sign.split())
    if ".so" not in sign:
        return shutil.which(sign) is not None
    try:
        ctypes.CDLL(sign)
    except OSError:
        return False
    return True


def missing(wanted: dict[str, str]) -> dict[str, str]:
    return {package: sign for package, sign in wanted.items() if not is_present(sign)}


def missing_for_venv() -> dict[str, str]:
    """Debian ships the part of Python that puts pip in a new environment separately."""
    if importlib.util.find_spec("ensurepip"):
        return {}
    return {f"python3.{sys.version_info.minor}-venv": "ensurepip"}


def is_debian() -> bool:
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        return False
    family = f"{release['ID']} {release.get('ID_LIKE', '')}".split()
    return bool({"debian", "ubuntu"} & set(family)) and shutil.which("apt-get") is not None


def install(packages: dict[str, str]) -> None:
    """Install them if we may; otherwise name them, and let the caller try its luck without."""
    if not packages:
        return
    if not is_debian():
        listing = "".join(f"\n  {sign} ({package} on Debian)" for package, sign in packages.items())
        print(f"This system seems to lack the following. Install them with its package manager:{listing}")
        return
    names = " ".join(packages)
    print(f"These system packages are missing: {names}")
    as_root = os.geteuid() == 0
    if as_root or _may_use_sudo():
        apt = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=120"]
        apt = apt if as_root else ["sudo", *apt]
        # One unreachable source fails the update, yet the install may still work.
        subprocess.call([*apt, "update"])
        if subprocess.call([*apt, "install", "-y", "--no-install-recommends", *packages]) == 0:
            return
    print(f"They were not installed. If seisviz does not start, run as root: apt-get install {names}")


def _may_use_sudo() -> bool:
    if not shutil.which("sudo") or not sys.stdin or not sys.stdin.isatty():
        return False
    try:
        return input("Install them with sudo apt-get? [y/N] ").strip().lower() in ("y", "yes")
    except EOFError:
        return False
