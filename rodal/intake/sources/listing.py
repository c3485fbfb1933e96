"""Globs over any tree of folders. Library globs skip a folder that they cannot list, and so would lose rows."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from fnmatch import fnmatchcase

from rodal.core.language import Text
from rodal.intake.sources.faults import PullError
from rodal.intake.sources.formats import is_clutter, is_table_file, suffix_of

MOST_LEVELS = 16
WHOLE_FOLDER = ("**", "*")
ListFolder = Callable[[str], list[tuple[str, bool]]]
"""From a folder's path to the name of each entry, and whether it is a folder."""


def folded(name: str) -> str:
    """Normalise a file name's case and the encoding of its accents, for comparing."""
    return unicodedata.normalize("NFC", name).casefold()


def split_glob(path: str) -> tuple[str, list[str]]:
    """Split a path into the folder before its first wildcard, and the parts from there on."""
    wildcard = re.search(r"[*?\[]", path)
    if not wildcard:
        return path, []
    cut = path.rfind("/", 0, wildcard.start()) + 1
    return path[:cut], [part for part in path[cut:].split("/") if part]


def matching(list_folder: ListFolder, folder: str, pattern: Sequence[str]) -> list[str]:
    """List the table files that match a glob in any case, sorted and relative to the folder."""
    pattern = [*pattern, "*"] if pattern[-1] == "**" else pattern
    # A pattern that spells out its suffix means those very files; `*` means the tables among them.
    named = suffix_of(pattern[-1]).isalnum()
    found = _walk(list_folder, folder.removesuffix("/") + "/", [folded(part) for part in pattern], 0)
    return sorted({path for path in found if named or is_table_file(path.rpartition("/")[2])})


def _walk(list_folder: ListFolder, folder: str, pattern: Sequence[str], level: int) -> Iterator[str]:
    if level > MOST_LEVELS:
        problem = Text(
            "Its folders are nested over {most} deep. Look for a link that leads back to its own folder.",
            "Hay más de {most} niveles de carpetas. Busque un enlace que lleve a su propia carpeta.",
        )
        raise PullError("source_failed", problem.format(most=MOST_LEVELS))
    any_depth = pattern[0] == "**"
    part, *rest = pattern[1:] if any_depth else pattern
    for name, is_folder in list_folder(folder):
        if is_clutter(name):
            continue
        matches = fnmatchcase(folded(name), part) or folded(name) == part
        if matches and not is_folder and not rest:
            yield name
        if is_folder:
            for deeper in filter(None, (pattern if any_depth else None, rest if matches else None)):
                yield from (f"{name}/{path}" for path in _walk(list_folder, f"{folder}{name}/", deeper, level + 1))


def nothing_matches() -> PullError:
    """Build the error for a folder or a glob that holds no table file."""
    problem = Text(
        "No table file is found there. Check path under sources.",
        "Ahí no se encuentra ningún archivo de tabla. Revise path en sources.",
    )
    return PullError("missing_file", problem)
