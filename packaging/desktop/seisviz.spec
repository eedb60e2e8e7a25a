# The PyInstaller recipe. bundle.py runs it, giving it the folder of the staged sources.
import json
import os
import re
import sys
from pathlib import Path

import vtkmodules
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

staged = Path(sys.argv[1])
icon = str(staged / "seisviz_resources" / "icons" / "seisviz.png") if sys.platform != "linux" else None

# Of Linux's own libraries, only Python's and those of Qt's that desktops often lack. The rest must come
# from the desktop, whose graphics driver needs the versions that it was built for.
CARRIED_LIBRARIES = re.compile(
    r"lib(python|bz2|crypto|ffi|lzma|mpdec|sqlite|ssl|uuid"
    r"|xkbcommon|xcb-(cursor|icccm|image|keysyms|render-util|shape|util|xkb))"
)
# Plugins that draw in GTK, or whose own libraries are not part of PySide6-Essentials.
UNUSED_PLUGINS = re.compile(r"qgtk3|qpdf|virtualkeyboard|egldeviceintegrations|qeglfs|Qt/translations")
UNUSED_PACKAGES = """
    bruges dask distributed imageio IPython mypy networkx pandas pytest readline setuptools tkinter xarray
    PySide6.QtNetwork PySide6.QtQml PySide6.QtQuick
""".split()
LOADED_VTK = staged.with_name("loaded-vtk.txt").read_text().split()


def module_name(path):
    return ".".join(path.relative_to(staged).with_suffix("").parts).removesuffix(".__init__")


# All of our own modules, as the catalogue of attributes finds its modules at run time.
hidden = [module_name(path) for path in staged.rglob("*.py") if path.stem != "__main__"]
# PyVista imports itself and VTK lazily, and Matplotlib and Pillow their file formats.
hidden += collect_submodules("pyvista", lambda name: not re.search(r"\.(ext|examples|demos|trame|jupyter)", name))
hidden += collect_submodules("vtkmodules.util") + collect_submodules("vtkmodules.numpy_interface")
hidden += [f"vtkmodules.{name}" for name in LOADED_VTK]
unloaded_vtk = [f"vtkmodules.{name}" for name in vtkmodules.__all__ if name.startswith("vtk") and name not in LOADED_VTK]
hidden += [f"matplotlib.backends.backend_{name}" for name in ("agg", "pdf")]

data = [
    (str(path), str(path.parent.relative_to(staged)))
    for path in staged.rglob("*")
    if path.is_file() and path.suffix != ".py"
]
data += collect_data_files("cmcrameri") + collect_data_files("qtawesome") + copy_metadata("seisviz")

analysis = Analysis(
    [os.path.join(SPECPATH, "start.py")],
    pathex=[str(staged)],
    hiddenimports=hidden,
    datas=data,
    hooksconfig={"matplotlib": {"backends": "Agg"}},
    # Cluster runs need the same Python on every machine, so they belong to an ordinary installation.
    excludes=[*UNUSED_PACKAGES, *unloaded_vtk],
    # Numba keys its cache on the kernels' source files.
    module_collection_mode={"seisviz": "py"},
)


def wanted(entry):
    name, source, kind = entry
    from_system = kind == "BINARY" and name.startswith("lib") and "/" not in name and "-packages" not in source
    if sys.platform == "linux" and from_system:
        return CARRIED_LIBRARIES.match(name)
    return not UNUSED_PLUGINS.search(name)


binaries, data = list(filter(wanted, analysis.binaries)), list(filter(wanted, analysis.datas))
collected = [source for _, source, kind in [*analysis.pure, *binaries, *data] if source and kind != "SYMLINK"]
staged.with_name("collected.json").write_text(json.dumps(collected))

program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="seisviz",
    icon=icon,
    console=sys.platform != "darwin",
    # One program serves the terminal and the desktop; a console that it opened itself is hidden.
    hide_console="hide-early" if sys.platform == "win32" else None,
    upx=False,
)
folder = COLLECT(program, binaries, data, name="seisviz", upx=False)
if sys.platform == "darwin":
    BUNDLE(folder, name="seisviz.app", icon=icon)
