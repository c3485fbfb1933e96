"""Brings a table's files from wherever they are kept: the project's folder, a URL or a database."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from rodal.core.errors import InputError
from rodal.core.findings import Finding
from rodal.core.host import quiet_loggers
from rodal.core.language import Text
from rodal.intake.files import InputFile, InputStore, storable
from rodal.intake.settings import DEFAULT_SOURCE, Limits, Source
from rodal.intake.sources.faults import PullError
from rodal.intake.sources.local import keep_local, named_paths, usual_paths
from rodal.intake.sources.pull import Pull
from rodal.intake.sources.secrets import Secrets, bare_url

__all__ = ["pull_table"]

_DRIVERS = ("aiobotocore", "botocore", "fsspec", "paramiko", "psycopg", "s3fs")


def pull_table(
    folder: Path,
    table: str,
    sources: Sequence[Source],
    limits: Limits,
    store: InputStore,
    secret_block: Callable[[str], str] | None = None,
) -> list[InputFile]:
    """Fetch a table's files, in the order of its sources and then of their names; none if the table is absent.

    A fault of the input is an InputError. A failure to write to the store is an OSError.
    """
    files: list[InputFile] = []
    findings: list[Finding] = []
    for index, source in enumerate(sources or [DEFAULT_SOURCE]):
        pull = Pull(table, source, index if sources else None, limits, store, Secrets(secret_block))
        try:
            files += _pull(folder, pull)
        except PullError as error:
            findings.append(_finding(error, pull))
    if len(sources) > 1:
        findings += _read_twice(files, sources)
    if findings:
        # Raised outside the handler, so that no driver's error, which may quote a secret, is chained to it.
        raise InputError(*findings)
    return files


def _pull(folder: Path, pull: Pull) -> list[InputFile]:
    source = pull.source
    if source.database or source.path:
        quiet_loggers(*_DRIVERS)  # at debug level they write out whole URLs and request headers
    if source.database:
        from rodal.intake.sources.database import pull_query

        return [pull_query(folder, pull)]
    if source.path is None:
        paths = usual_paths(folder, pull.table)
        if not paths and pull.index is not None:
            problem = Text(
                "sources has settings for {table}, but there is no such file or folder. Add it, or give its path.",
                "sources tiene ajustes para {table}, pero no existe ese archivo o carpeta. Agréguelo, o indique path.",
            )
            raise PullError("missing_file", problem.format(table=pull.table))
    elif (path := pull.secrets.fill(source.path)).find("://") > 0:
        from rodal.intake.sources.remote import pull_url

        return pull_url(path, pull)
    else:
        paths = named_paths(folder, path)
    return [keep_local(folder, path, pull) for path in paths]


def _finding(error: PullError, pull: Pull) -> Finding:
    def shown(text: str) -> str:
        return storable(pull.secrets.hide(text))

    # What is not a URL has no known place for its password, so none of it is shown.
    database = pull.source.database if re.match(r"[\w+]+://|\$\{[^}]+\}$", pull.source.database or "") else None
    place = bare_url(error.file or pull.source.path or database or pull.table)
    return Finding("error", error.rule, Text(shown(error.problem.en), shown(error.problem.es)), shown(place))


def _read_twice(files: list[InputFile], sources: Sequence[Source]) -> list[Finding]:
    """Report each file that two entries read in the same way. They may take different sheets or columns of it."""
    problem = Text(
        "Two entries under sources read this file in the same way, so its rows would count twice. Remove one.",
        "Dos entradas de sources leen este archivo de igual forma, y sus filas contarían doble. Quite una.",
    )
    readings = [source.model_dump_json(include={"sheet", "columns", "constants", "header_row"}) for source in sources]
    first: dict[tuple[str, str], InputFile] = {}
    return [
        Finding("error", "ambiguous_table", problem, file.name)
        for file in files
        if first.setdefault((file.name, readings[file.source_index or 0]), file) is not file
    ]
