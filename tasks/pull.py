"""Finding a portfolio's projects, and taking a copy of everything that each one reads."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rodal.accounting.boundaries.cover_maps import COVER_MAPS, pull_cover_maps
from rodal.accounting.boundaries.map_files import BOUNDARIES_TABLE, gis_versions, pull_boundaries
from rodal.core import progress as stages
from rodal.core.errors import InputError, RodalError
from rodal.core.findings import PROJECT_FILE, Finding
from rodal.core.host import logging_kept, turn_analytics_off
from rodal.core.language import Text
from rodal.core.names import did_you_mean
from rodal.core.progress import Progress
from rodal.intake.config import ProjectConfig
from rodal.intake.files import InputFile, InputStore
from rodal.intake.literal_secrets import literal_secret_findings, without_secrets
from rodal.intake.project_file import guess_project_id, load_project_file, read_project_file
from rodal.intake.sources import pull_table
from rodal.intake.stray_files import stray_file_findings
from rodal.methodologies import find_methodology
from rodal.warehouse.code_version import code_sha256
from rodal.warehouse.runs import ProjectState

if TYPE_CHECKING:
    from rodal.tasks.runners.direct import Runner

PROJECT_TABLE = "project"
_PROJECT_FILE_NAMES = (PROJECT_FILE, "project.yml")

_NO_PROJECTS = Text(
    "There is no project.yaml in {folder} or in its folders. `rodal init` makes a project.",
    "No hay ningún project.yaml en {folder} ni en sus carpetas. `rodal init` crea un proyecto.",
)
_CANNOT_OPEN = Text("It cannot be opened: {cause}.", "No se puede abrir: {cause}.")
_SECRET_UNREAD = Text(
    "The Prefect secret block {name} could not be read ({kind}). Check that it exists on the server that "
    "PREFECT_API_URL names, or use an environment variable.",
    "No se pudo leer el bloque secreto de Prefect {name} ({kind}). Revise que exista en el servidor que "
    "indica PREFECT_API_URL, o use una variable de entorno.",
)
_SECRET_NOT_TEXT = Text(
    "The Prefect secret block {name} must hold one text.",
    "El bloque secreto de Prefect {name} debe contener un solo texto.",
)
_NO_SUCH_TABLE = Text(
    "sources names {table}, which is no table of {methodology}.{hint} Its tables are {tables}.",
    "sources nombra {table}, que no es una tabla de {methodology}.{hint} Sus tablas son {tables}.",
)
_MISSING_TABLE = Text(
    "The table {table} is missing. Add {table}.csv or {table}.xlsx, or say where it is under sources.",
    "Falta la tabla {table}. Añada {table}.csv o {table}.xlsx, o indique en sources dónde está.",
)

PROJECT_BYTES = 300_000
"""The input that takes as long to work through as a project's fixed costs."""


@dataclass(frozen=True)
class Snapshot:
    """A project as pulled: all that its results depend on, except the code. The sources are not read again."""

    project_id: str
    folder: str
    files: tuple[InputFile, ...]
    """With project.yaml, as the table `project`; empty if that could not be loaded."""
    methodology: str | None = None
    findings: tuple[Finding, ...] = ()
    failed_tables: tuple[str, ...] = ()
    as_of: date | None = None
    fixed: Mapping[str, float] = field(default_factory=dict)
    same_id_folders: tuple[str, ...] = ()
    """Other folders of the portfolio that claim this id."""
    today: date = field(default_factory=date.today)
    """The day of the calculation. It is no part of the fingerprint: a project says itself when its results expire."""

    @property
    def size_bytes(self) -> int:
        """The total size of the pulled files."""
        return sum(file.size_bytes for file in self.files)

    def fingerprint(self, code_sha256: str) -> str:
        """Hash the snapshot with the code's hash. A project whose fingerprint is unchanged need not be recomputed."""
        parts = [
            code_sha256,
            [(file.table, file.name, file.sha256, file.source_index) for file in self.files],
            [finding.message.en for finding in self.findings],
            str(self.as_of),
            sorted(self.fixed.items()),
            self.same_id_folders,
        ]
        if any(file.table.startswith((BOUNDARIES_TABLE, COVER_MAPS)) for file in self.files):
            parts.append(gis_versions())  # so that installing the extra has the map checked
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def project_file_in(folder: Path) -> Path | None:
    """Find the folder's project.yaml or project.yml, if there is one."""
    return next((folder / name for name in _PROJECT_FILE_NAMES if (folder / name).is_file()), None)


def find_projects(portfolio: Path) -> list[Path]:
    """List the project folders: the portfolio itself if it is a project, or else its subfolders that are, sorted."""
    folder = portfolio.parent if portfolio.name in _PROJECT_FILE_NAMES and portfolio.is_file() else portfolio
    if project_file_in(folder):
        return [folder]
    found = sorted(child for child in folder.iterdir() if project_file_in(child)) if folder.is_dir() else []
    if not found:
        raise RodalError(_NO_PROJECTS.format(folder=portfolio))
    return found


def load_config(content: bytes, name: str = PROJECT_FILE) -> ProjectConfig:
    """Parse a project.yaml with the settings model of the methodology that the file names."""
    return load_project_file(content, name, lambda methodology: find_methodology(methodology).config_model)


def pull_project(folder: Path, store: InputStore, known_id: str | None = None) -> Snapshot:
    """Take a project's files into the store. A fault of the input becomes a finding, never an exception.

    `known_id` is the folder's id in an earlier run, used if project.yaml is too broken to give one.
    """
    path, content = project_file_in(folder) or folder / PROJECT_FILE, b""
    try:
        content = read_project_file(path)
        config = load_config(content, path.name)
    except (InputError, OSError) as refusal:
        unopened = Finding("error", "unreadable_file", _CANNOT_OPEN.format(cause=refusal), path.name)
        problems = refusal.findings if isinstance(refusal, InputError) else (unopened,)
        return Snapshot(guess_project_id(content) or known_id or folder.name, str(folder), (), findings=problems)

    files = [store.keep_bytes(without_secrets(content, config), PROJECT_TABLE, path.name)]
    findings, failed = literal_secret_findings(config, path.name), []
    specs = {spec.name: spec for spec in find_methodology(config.methodology).tables}
    for table in (name for name in config.sources if name not in specs):
        problem = _NO_SUCH_TABLE.format(
            table=table, methodology=config.methodology, hint=did_you_mean(table, specs), tables=", ".join(specs)
        )
        findings.append(Finding("error", "unknown_setting", problem, path.name, column=f"sources.{table}"))
    for table, spec in specs.items():
        try:
            pulled = pull_table(folder, table, config.sources.get(table, ()), config.limits, store, secret_block)
            if spec.required and not pulled:
                raise InputError(Finding("error", "missing_table", _MISSING_TABLE.format(table=table), path.name))
            files += pulled
        except InputError as refusal:
            findings += refusal.findings
            failed.append(table)
    absent = [spec for name, spec in specs.items() if name not in {*failed, *(file.table for file in files)}]
    findings += stray_file_findings(folder, {file.name for file in files}, absent)
    for pull_maps in (pull_boundaries, pull_cover_maps):
        try:
            files += pull_maps(folder, config, store)
        except InputError as refusal:
            findings += refusal.findings
    return Snapshot(config.id, str(folder), tuple(files), config.methodology, tuple(findings), tuple(failed))


@logging_kept()  # Prefect sets logging up when a request first needs its main module
def secret_block(name: str) -> str:
    """Read the value of a Secret block from the Prefect server that is in use."""
    turn_analytics_off()
    from prefect.blocks.system import Secret
    from prefect.utilities.asyncutils import run_coro_as_sync

    try:
        block: Any = run_coro_as_sync(Secret.aload(name))
        value = block.get()
    except Exception as error:  # Prefect has no one class for a missing block, a refusal and a server that is down
        problem = _SECRET_UNREAD.format(name=name, kind=type(error.__cause__ or error).__name__)
    else:
        if isinstance(value, str | int) and not isinstance(value, bool):
            return str(value)
        problem = _SECRET_NOT_TEXT.format(name=name)
    raise RodalError(problem)


def effort_bytes(snapshots: Iterable[Snapshot]) -> int:
    """Estimate the work in bytes of input: the files' sizes, plus PROJECT_BYTES for each project."""
    return sum(snapshot.size_bytes + PROJECT_BYTES for snapshot in snapshots)


@dataclass(frozen=True)
class Pulled:
    """A portfolio's snapshots, split into those to recompute and those whose last results stand."""

    changed: list[Snapshot]
    unchanged: list[Snapshot]


def pull_inputs(
    folders: Sequence[Path],
    store: InputStore,
    as_of: date | None,
    before: Mapping[str, ProjectState],
    force: bool,
    fixed: Mapping[str, Mapping[str, float]],
    runner: "Runner",
    progress: Progress,
) -> Pulled:
    """Pull every folder into one snapshot for each id, telling the runner how much work is coming.

    `fixed` holds, by project, the values that its issuances froze.
    """
    ids_by_folder = {state.folder: state.project_id for state in before.values() if state.fingerprint or state.errors}

    def unchanged(snapshot: Snapshot) -> bool:
        state = before.get(snapshot.project_id)
        if force or state is None or (state.expires_on and state.expires_on <= date.today()):
            return False
        return state.fingerprint == snapshot.fingerprint(code_sha256(snapshot.methodology))

    snapshots: dict[str, Snapshot] = {}
    work_bytes = 0
    for done, folder in enumerate(folders, 1):
        snapshot = pull_project(folder, store, ids_by_folder.get(str(folder)))
        snapshot = replace(snapshot, as_of=as_of, fixed=fixed.get(snapshot.project_id, {}))
        if twin := snapshots.get(snapshot.project_id):
            snapshot = replace(
                twin,
                same_id_folders=(*twin.same_id_folders, snapshot.folder),
                findings=twin.findings + snapshot.findings,
            )
        snapshots[snapshot.project_id] = snapshot
        if not unchanged(snapshot):
            work_bytes += effort_bytes([snapshot])
            # If all so far have changed, the rest most likely have.
            runner.expect(work_bytes if before and not force else work_bytes * len(folders) // done)
        progress(stages.PULLING, done, len(folders))
    pulled = Pulled([], [])
    for snapshot in snapshots.values():
        (pulled.unchanged if unchanged(snapshot) else pulled.changed).append(snapshot)
    return pulled
