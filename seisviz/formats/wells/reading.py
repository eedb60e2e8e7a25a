"""From files and folders to wells: which file is what, and whose it is."""

import functools
import os
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from seisviz.formats.text.lines import read_bytes, read_lines
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike, real_path
from seisviz.survey.geometry import Geometry
from seisviz.survey.progress import Progress, check_cancelled, ignore_progress
from seisviz.survey.well import Well

from .assembly import assemble
from .las import is_las, read_las
from .options import WellOptions, WellQuestion
from .pieces import Piece
from .tables import read_table_pieces

MOST_FILES = 20_000
LARGEST_FILE = 200 * 10**6
Paths = PathLike | Iterable[PathLike]
_Key = tuple[str, ...]
_KIND_WORDS = re.compile(
    r"(?<![a-z])(logs?|tops|markers|picks|dev|deviations?|surveys?|paths?|track|trajectory|check[ _-]?shots?"
    r"|shots|times?|td|fractures?|heads?)(?![a-z])",
    re.IGNORECASE,
)
_NOT_TEXT = "Give LAS logs, or tables saved as text or CSV."


class WellImport(NamedTuple):
    wells: list[Well]
    problems: list[SeisvizError]
    """One for each file or well that was left out. A `WellQuestion` among them can be answered."""


class WellReader:
    """Every well in some files and folders. One that cannot be read does not stop the others."""

    def __init__(
        self, paths: Paths, geometry: Geometry, known: Sequence[Well] = (), into: str | None = None
    ) -> None:
        """Files for a `known` well add to it. With `into`, those of one well are all for that one."""
        self._paths, self._geometry, self._into = paths, geometry, into
        self._known = {well.name: well for well in known}
        self._pieces: dict[Path, list[Piece]] = {}

    def read(self, options: WellOptions, progress: Progress = ignore_progress) -> WellImport:
        """Call it again with the answers to its questions; files that were understood are not read twice."""
        found, files = WellImport([], []), _files(self._paths)
        for done, file in enumerate(files, 1):
            try:
                self._pieces[file] = self._pieces.get(file) or read_pieces(file, options)
            except SeisvizError as problem:
                found.problems.append(problem)
            progress(0.7 * done / len(files))
        pieces = [piece for file in files for piece in self._pieces.get(file, ())]
        if self._into:
            pieces = [each if each.is_shared else replace(each, well=self._into) for each in pieces]
        groups = _grouped(pieces, self._known)
        for done, (name, own) in enumerate(groups.items(), 1):
            check_cancelled()
            try:
                if self._into in (None, name):
                    found.wells.append(assemble(name, own, self._geometry, options, self._known.get(name)))
            except SeisvizError as problem:
                found.problems.append(problem)
            progress(0.7 + 0.3 * done / len(groups))
        return found


def read_well(paths: Paths, geometry: Geometry, options: WellOptions | None = None) -> Well:
    """The one well that the files describe, or the one that the option `name` picks from them."""
    options, named = options or WellOptions(), _listed(paths)
    pieces, unread = [], []
    for file in _files(named):
        try:
            pieces += read_pieces(file, options)
        except SeisvizError as problem:
            # A folder may hold reports and pictures too.
            if file in named or file.suffix.lower() in (".las", ".dev", ".csv"):
                raise
            unread.append(f"Left out: {problem}")
    if not pieces:
        raise SeisvizError(f"No well files were found in {named[0]}. {_NOT_TEXT}")
    name, own = _chosen(pieces, options.get("name"), any(path.is_dir() for path in named))
    own[0].notes = [*own[0].notes, *unread]
    return assemble(name, own, geometry, options)


def read_pieces(file: Path, options: WellOptions) -> list[Piece]:
    check_cancelled()
    if read_bytes(file, 1) and file.stat().st_size > LARGEST_FILE:
        raise SeisvizError(
            f"{file.name} is over the {LARGEST_FILE // 10**6} MB allowed a well file. {_NOT_TEXT}"
        )
    notes: list[str] = []
    lines = read_lines(file, options.get("encoding", file.name), notes, _NOT_TEXT)
    return [read_las(lines, file, notes)] if is_las(lines) else read_table_pieces(lines, file, options, notes)


def _listed(paths: Paths) -> list[Path]:
    try:
        listed = [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(path) for path in paths]
    except TypeError:
        listed = []
    if not listed:
        raise SeisvizError(f"Expected well files, not {paths!r}. Give a path, or a list of them.")
    return listed


def _files(paths: Paths) -> list[Path]:
    files: dict[Path, Path] = {}
    for path in _listed(paths):
        within = (each for each in path.rglob("*") if each.is_file()) if path.is_dir() else [path]
        found = []
        for file in within:
            if not any(part.startswith((".", "~$")) for part in file.relative_to(path).parts):
                found.append(file)
            if len(found) + len(files) > MOST_FILES:
                raise SeisvizError(f"{path} holds over {MOST_FILES:,} files. Choose a folder of well files.")
        files |= {real_path(file): file for file in sorted(found)}
    return list(files.values())


@functools.lru_cache(maxsize=4096)
def _key(name: str) -> _Key:
    """Alike for "F02-1", "f2_1" and "F 02/01"."""
    return tuple(part.lstrip("0") for part in re.findall(r"\d+|[^\W\d_]+", name.casefold())) or (name,)


def _grouped(pieces: list[Piece], known: Collection[str] = ()) -> dict[str, list[Piece]]:
    """By well. A file that names none goes by its own name, or its folder's."""
    names = {_key(name): name for name in known}
    spellings: dict[tuple[Path, _Key], set[str]] = {}
    for piece in pieces:
        if piece.well:
            names.setdefault(_key(piece.well), piece.well)
            spellings.setdefault((piece.file, _key(piece.well)), set()).add(piece.well.casefold())
    # Names that one table of heads keeps apart, such as, are different wells.
    listed = {piece.file for piece in pieces if piece.kind == "heads"}
    exact = {key for (file, key), each in spellings.items() if len(each) > 1 and file in listed}
    stated, groups = dict(names), dict[str, list[Piece]]()
    for piece in pieces:
        name = piece.well or _owner(piece.file, stated, pieces)
        name = name if _key(name) in exact or name in known else names.setdefault(_key(name), name)
        groups.setdefault(name, []).append(piece)
    return {
        name: groups[name]
        for name in sorted(groups, key=lambda name: [p.zfill(12) if p.isdigit() else p for p in _key(name)])
    }


def _owner(file: Path, names: dict[_Key, str], pieces: list[Piece]) -> str:
    stem = _KIND_WORDS.sub("", file.stem).strip(" _-.")
    folder = real_path(file).parent.name
    if _key(stem) in names:
        return names[_key(stem)]
    for words in _key(file.stem), _key(folder):
        for count in range(len(words), 0, -1):
            for start in range(len(words) - count + 1):
                is_whole = not "".join(words[start + count :][:1]).isdigit()
                if is_whole and words[start : start + count] in names:
                    return names[words[start : start + count]]
    beside = [piece for piece in pieces if piece.well and piece.file.parent == file.parent]
    twins = {piece.well for piece in beside if _KIND_WORDS.sub("", piece.file.stem).strip(" _-.") == stem}
    neighbours = {piece.well for piece in beside} if not re.search(r"\d", stem) else set()
    for candidates in twins, neighbours:
        if len(candidates) == 1:
            return str(candidates.pop())
    return stem or folder


def _chosen(pieces: list[Piece], wanted: str | None, has_folder: bool) -> tuple[str, list[Piece]]:
    single = [piece for piece in pieces if not piece.is_shared]
    stated = {_key(piece.well): piece.well for piece in single if piece.well}
    rivals = {(piece.kind, _key(piece.well)) for piece in single if piece.well}
    is_one_well = len(rivals) == len({kind for kind, _ in rivals})
    groups = _grouped(pieces)
    if is_one_well and len(single) == len(pieces) and not (has_folder and len(groups) > 1):
        name = wanted or next(iter(stated.values()), next(iter(groups)))
        if len(stated) > 1:
            pieces[0].notes.append(f"Its files call it {' and '.join(stated.values())}.")
        return name, pieces
    listed = [name for name, own in groups.items() if has_folder or any(piece.well for piece in own)]
    hinted = [name for name in listed if any(not piece.is_shared for piece in groups[name])]
    if wanted:
        hinted = [wanted] if wanted in listed else [name for name in listed if _key(name) == _key(wanted)]
    if len(hinted) != 1 or has_folder and not wanted and len(listed) > 1:
        asked = f"No well is called {wanted!r}." if wanted else f"The files hold {len(listed)} wells."
        raise WellQuestion(f"{asked} Which is meant?", "name", "", listed)
    unclaimed = [piece for name, own in groups.items() if name not in listed for piece in own]
    return hinted[0], groups[hinted[0]] + unclaimed
