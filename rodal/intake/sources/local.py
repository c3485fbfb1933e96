"""Tables in the project's folder, or elsewhere on this computer."""

import os
import stat
from pathlib import Path

from rodal.core.language import Text
from rodal.intake.files import InputFile, UnreadableFileError, storable
from rodal.intake.sources.faults import PullError, missing, unreadable
from rodal.intake.sources.formats import FORMATS, OTHER_FORMATS, check_size, suffix_of
from rodal.intake.sources.listing import WHOLE_FOLDER, folded, matching, nothing_matches, split_glob
from rodal.intake.sources.pull import Pull


def usual_paths(folder: Path, table: str) -> list[str]:
    """Find a table's files by its name: NAME.csv or its like, or those in NAME/. Refuses more than one place."""
    places: dict[str, list[str]] = {}
    others = []
    for name, is_folder in _list_folder(str(folder)):
        stem, _, suffix = name.lower().partition(".")
        if stem != table:
            continue
        if is_folder:
            if suffix in ("", "parquet") and (inside := matching(_list_folder, str(folder / name), WHOLE_FOLDER)):
                places[f"{name}/"] = [f"{name}/{path}" for path in inside]
        elif all(part in FORMATS for part in suffix.split(".")):  # Windows hides a suffix, so people type it twice
            places[name] = [name]
        elif suffix.removeprefix("csv.") in OTHER_FORMATS:
            others.append(name)
    if len(places) > 1:
        problem = Text(
            "The table {table} is in more than one place: {places}. Keep one, or name it with path under sources.",
            "La tabla {table} está en más de un lugar: {places}. Deje uno, o indíquelo con path en sources.",
        )
        raise PullError("ambiguous_table", problem.format(table=table, places=", ".join(sorted(places))), min(places))
    return next(iter(places.values()), sorted(others)[:1])


def named_paths(folder: Path, path: str) -> list[str]:
    """List the files that a path, a folder or a glob names. A path relative to the project gives relative names."""
    path = path.replace("\\", "/").removeprefix("./")
    base, pattern = (path, []) if os.path.lexists(locate(folder, path)) else split_glob(path)
    base = _as_on_disk(folder, base)
    if not pattern and not os.path.isdir(locate(folder, base)):  # noqa: PTH112 (Path.is_dir raises on a bad name)
        return [base]
    found = matching(_list_folder, str(locate(folder, base)), pattern or WHOLE_FOLDER)
    if not found:
        raise nothing_matches()
    return [(Path(base) / inside).as_posix() for inside in found]


def keep_local(folder: Path, path: str, pull: Pull) -> InputFile:
    """Check that a local path is a regular file within the size limit, and hand it to the store."""
    located = locate(folder, path)
    try:
        status = located.stat()
    except OSError as error:
        raise unreadable(error, path) from None
    if not stat.S_ISREG(status.st_mode):
        raise missing(path)
    check_size(status.st_size, suffix_of(path), pull.limits, path)
    name = pull.name_for(path, suffix_of(Path(path).name) or "csv") if pull.source.path else path
    try:
        return pull.store.keep_file(located, pull.table, storable(name), pull.index)
    except UnreadableFileError as error:
        raise unreadable(error, path) from None


def locate(folder: Path, path: str | Path) -> Path:
    """Resolve a path that a user typed against the project's folder, expanding a leading `~`."""
    return folder / os.path.expanduser(path)  # noqa: PTH111 (Path.expanduser raises on a name such as ~old.csv)


def _as_on_disk(folder: Path, path: str) -> str:
    """Respell a path as it is on disk. One typed on Windows or a Mac may differ in case or in its accents' form."""
    if os.path.lexists(locate(folder, path)):
        return path
    found = Path()
    for part in Path(path).parts:
        if not os.path.lexists(locate(folder, found / part)):
            entries = _list_folder(str(locate(folder, found)))
            alike = [name for name, _ in entries if folded(name) == folded(part)]
            if len(alike) != 1:
                raise missing()
            part = alike[0]
        found /= part
    return found.as_posix()


def _list_folder(folder: str) -> list[tuple[str, bool]]:
    try:
        with os.scandir(folder) as entries:
            return [(entry.name, entry.is_dir()) for entry in entries]
    except OSError as error:
        raise unreadable(error) from None
