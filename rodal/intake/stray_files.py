"""Files that were likely meant as a table, but whose name keeps them from being read."""

from collections.abc import Collection, Iterable
from pathlib import Path

from rodal.core.columns import TableSpec
from rodal.core.findings import Finding
from rodal.core.language import Text
from rodal.core.names import nearest, plain
from rodal.intake.sources.formats import FORMATS, is_clutter
from rodal.intake.vocabulary import vocabulary_of

_NOT_READ = Text(
    "This file is not read, and the project has no {table}. If it is that table, rename it {table}{suffix}.",
    "Este archivo no se lee, y el proyecto no tiene {table}. Si es esa tabla, llámelo {table}{suffix}.",
)


def stray_file_findings(folder: Path, read: Collection[str], absent: Iterable[TableSpec]) -> list[Finding]:
    """Warn of each unread file in the folder that is named like a table which the project lacks.

    A fire or a trip that is left out raises the credits, so `incendios.csv` must not pass unseen.
    """
    strays = [
        path
        for path in sorted(folder.iterdir())
        if path.name not in read and path.suffix.lower()[1:] in FORMATS and not is_clutter(path.name)
    ]
    return [
        Finding("warning", "file_not_read", _NOT_READ.format(table=spec.name, suffix=path.suffix), path.name)
        for spec in absent
        for path in strays
        if _is_named_for(path.stem, spec)
    ]


def _is_named_for(stem: str, spec: TableSpec) -> bool:
    words = f" {plain(stem)} "
    if any(f" {plain(name)} " in words for name in (spec.name, *vocabulary_of(spec).sheets)):
        return True
    one_letter_off = abs(len(stem) - len(spec.name)) <= 1 and stem[:3].lower() == spec.name[:3]
    return one_letter_off and bool(nearest(stem, [spec.name]))
