"""Finding a portfolio's projects, and taking a copy of everything that each one reads."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from rodal.core.errors import InputError, RodalError
from rodal.core.findings import PROJECT_FILE, Finding
from rodal.core.language import Text
from rodal.core.names import did_you_mean
from rodal.fieldwork.map_files import BOUNDARIES_TABLE, gis_versions, pull_boundaries
from rodal.intake.config import ProjectConfig
from rodal.intake.files import InputFile, InputStore
from rodal.intake.literal_secrets import literal_secret_findings, without_secrets
from rodal.intake.project_file import guess_project_id, load_project_file, read_project_file
from rodal.intake.sources import pull_table
from rodal.intake.stray_files import stray_file_findings
from rodal.methodologies import find_methodology
from rodal.tasks.secrets import secret_block

PROJECT_TABLE = "project"
_PROJECT_FILE_NAMES = (PROJECT_FILE, "project.yml")

_NO_PROJECTS = Text(
    "There is no project.yaml in {folder} or in its folders. `rodal init` makes a project.",
    "No hay ningún project.yaml en {folder} ni en sus carpetas. `rodal init` crea un proyecto.",
)
_CANNOT_OPEN = Text("It cannot be opened: {cause}.", "No se puede abrir: {cause}.")
_NO_SUCH_TABLE = Text(
    "sources names {table}, which is no table of {methodology}.{hint} Its tables are {tables}.",
    "sources nombra {table}, que no es una tabla de {methodology}.{hint} Sus tablas son {tables}.",
)
_MISSING_TABLE = Text(
    "The table {table} is missing. Add {table}.csv or {table}.xlsx, or say where it is under sources.",
    "Falta la tabla {table}. Añada {table}.csv o {table}.xlsx, o indique en sources dónde está.",
)


@dataclass(frozen=True)
class Snapshot:
    """All that a project's results depend on, but for the code. Its sources are not needed again."""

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

    @property
    def size_bytes(self) -> int:
        return sum(file.size_bytes for file in self.files)

    def fingerprint(self, code_sha256: str) -> str:
        parts = [
            code_sha256,
            [(file.table, file.name, file.sha256, file.source_index) for file in self.files],
            [finding.message.en for finding in self.findings],
            str(self.as_of),
            sorted(self.fixed.items()),
            self.same_id_folders,
        ]
        if any(file.table == BOUNDARIES_TABLE for file in self.files):
            parts.append(gis_versions())  # so that installing the extra has the map checked
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def project_file_in(folder: Path) -> Path | None:
    return next((folder / name for name in _PROJECT_FILE_NAMES if (folder / name).is_file()), None)


def find_projects(portfolio: Path) -> list[Path]:
    folder = portfolio.parent if portfolio.name in _PROJECT_FILE_NAMES and portfolio.is_file() else portfolio
    if project_file_in(folder):
        return [folder]
    found = sorted(child for child in folder.iterdir() if project_file_in(child)) if folder.is_dir() else []
    if not found:
        raise RodalError(_NO_PROJECTS.format(folder=portfolio))
    return found


def load_config(content: bytes, name: str = PROJECT_FILE) -> ProjectConfig:
    return load_project_file(content, name, lambda methodology: find_methodology(methodology).config_model)


def pull_project(folder: Path, store: InputStore, known_id: str | None = None) -> Snapshot:
    """A fault of the input becomes a finding. `known_id` is this folder's last id, for a project.yaml that fails."""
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
    try:
        files += pull_boundaries(folder, config, store)
    except InputError as refusal:
        findings += refusal.findings
    return Snapshot(config.id, str(folder), tuple(files), config.methodology, tuple(findings), tuple(failed))
