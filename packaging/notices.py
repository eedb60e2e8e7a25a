"""The third-party notices of a bundle, from the files that went into it."""

import importlib.metadata
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from pathlib import Path

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|copyright", re.IGNORECASE)
_COMMON_LICENCES = Path("/usr/share/common-licenses")
_PREFACE = """\
seisviz is distributed with the following software, each part under its own terms.

Qt, PySide6 and Shiboken are used under the GNU Lesser General Public License, version 3
(https://www.gnu.org/licenses/lgpl-3.0.html). They are unmodified shared libraries, which you may replace
with your own builds. Their sources are at https://download.qt.io/official_releases/.
QtAwesome's icon fonts have their own licences, which its home page lists.
"""


def third_party_notices(files: Iterable[str]) -> str:
    unclaimed = {os.path.realpath(file) for file in files}
    python = Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt")
    sections = {f"Python {sys.version.split()[0]}": _texts(python) or "Python Software Foundation License"}
    for package in importlib.metadata.distributions():
        own = {os.path.realpath(str(file.locate())) for file in package.files or []}
        if own & unclaimed and package.name != "seisviz":
            sections[f"{package.name} {package.version}"] = _package_notice(package)
        unclaimed -= own
    libraries = [
        file for file in unclaimed if ".so" in Path(file).name and file.startswith(("/usr/", "/lib"))
    ]
    sections.update(_system_notices(libraries))
    # Debian's notices, and some packages', refer to these texts rather than repeat them.
    for name in ("Apache-2.0", "GPL-2", "GPL-3", "LGPL-2.1", "LGPL-3"):
        if text := _texts([_COMMON_LICENCES / name]):
            sections[f"The text of {name}"] = text
    titles = sorted(sections, key=lambda title: (title.startswith("The text"), title.lower()))
    return _PREFACE + "".join(f"\n{'=' * 100}\n{title}\n\n{sections[title]}\n" for title in titles)


def _package_notice(package: importlib.metadata.Distribution) -> str:
    def values(*keys: str) -> list[str]:
        return [value for key in keys for value in package.metadata.get_all(key, []) if value.strip()]

    terms = values("License-Expression", "License")
    terms += [each.split(" :: ")[-1] for each in values("Classifier") if each.startswith("License")]
    lines = [f"Licence: {terms[0].splitlines()[0]}"] if terms else []
    files = [
        Path(str(file.locate()))
        for file in package.files or []
        if _LICENCE_FILE.search(str(file)) and file.suffix not in (".py", ".pyc", ".pyi")
    ]
    return "\n".join([*lines, *values("Home-page", "Project-URL")[:2], "", _texts(files)])


def _system_notices(libraries: list[str]) -> Iterator[tuple[str, str]]:
    for library in sorted(libraries):
        name, owner = Path(library).name, ""
        if shutil.which("dpkg-query"):
            found = subprocess.run(["dpkg-query", "--search", f"*/{name}"], capture_output=True, text=True)
            owner = found.stdout.partition(":")[0]
        text = _texts([Path("/usr/share/doc", owner, "copyright")]) if owner else ""
        yield (
            owner or name,
            text or "A library of the system that built this bundle; see that system's notices.",
        )


def _texts(paths: Iterable[Path]) -> str:
    texts = [path.read_text("utf-8", errors="replace").strip() for path in paths if path.is_file()]
    return "\n\n".join(dict.fromkeys(texts))
