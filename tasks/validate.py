"""The validate step: from snapshots to findings, in memory. One project's fault never stops another."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np

from rodal.accounting.project import Project
from rodal.accounting.scope import narrow
from rodal.core.columns import Between, TableSpec
from rodal.core.errors import InputError
from rodal.core.findings import PROJECT_FILE, Finding
from rodal.core.language import Text
from rodal.core.results import Rows
from rodal.core.rules import Observation, error
from rodal.core.table import InputTable
from rodal.expectations.column_rules import observe_columns, without_refused_cells
from rodal.expectations.findings import findings_of
from rodal.intake.files import file_sha256
from rodal.intake.reading import read_table
from rodal.intake.tables import PLOT_DETAILS
from rodal.methodologies import find_methodology
from rodal.tasks.pull import PROJECT_TABLE, Snapshot, load_config

_TABLES_THAT_OTHERS_NEED = {"contracts", "plots", "trees", "exclusions"}

SAME_ID = error(
    "repeated_project_id",
    Between(high=1),
    "{value} projects have the id {id}: {folders}. Give each its own.",
    "{value} proyectos tienen el id {id}: {folders}. Dé a cada uno el suyo.",
)
_ALTERED = Text(
    "{path} changed after its hash was taken. If it is the warehouse's copy, delete it; then run again.",
    "{path} cambió después de calcular su hash. Si es la copia del almacén, bórrela; luego repita la orden.",
)
_UNEXPECTED = Text(
    "Rodal failed on this project ({cause}). Please report it; --debug shows where.",
    "Rodal falló con este proyecto ({cause}). Por favor, infórmelo; --debug muestra dónde.",
)


@dataclass
class Outcome:
    """One project's progress through validating and computing: its findings so far, tables and results."""

    snapshot: Snapshot
    findings: list[Finding]
    project: Project[Any] | None = None
    examined: Any = None
    fault: Exception | None = None
    judged: list[Observation] = field(default_factory=list)

    @property
    def errors(self) -> int:
        """The number of findings that block the project."""
        return sum(finding.severity == "error" for finding in self.findings)

    @property
    def results(self) -> list[Rows]:
        """The project's result rows; none if the project is blocked."""
        return self.project.results if self.project and not self.errors else []


def validate_inputs(snapshots: Sequence[Snapshot]) -> list[Outcome]:
    """Read and examine each project's tables, then judge all the projects' observations together."""
    outcomes = [Outcome(snapshot, list(snapshot.findings)) for snapshot in snapshots]
    for outcome in outcomes:
        if outcome.snapshot.files:
            with confined_to(outcome):
                _examine(outcome)
    judge_observed(outcomes)
    return outcomes


@contextmanager
def confined_to(outcome: Outcome) -> Iterator[None]:
    """Record an exception in the block on this project's outcome, so that the other projects go on."""
    try:
        # Unjudged input may hold anything; the rules, not NumPy's warnings, say what is wrong with it.
        with np.errstate(all="ignore"):
            yield
    except InputError as refusal:
        outcome.findings += refusal.findings
    except Exception as fault:
        logging.getLogger("rodal").debug("Project %s failed", outcome.snapshot.project_id, exc_info=True)
        outcome.fault = fault


def _examine(outcome: Outcome) -> None:
    """Check the files' hashes, read the tables, and observe the columns' and the methodology's rules."""
    snapshot = outcome.snapshot
    if altered := [file for file in snapshot.files if file_sha256(file.path) != file.sha256]:
        raise InputError(*(Finding("error", "altered_input", _ALTERED.format(path=f.path), f.name) for f in altered))
    project_file = next(file for file in snapshot.files if file.table == PROJECT_TABLE)
    config = load_config(project_file.path.read_bytes(), project_file.name)
    methodology = find_methodology(config.methodology)
    project = outcome.project = Project(config, {}, snapshot.files, snapshot.as_of, snapshot.today, snapshot.fixed)
    failed = _read_tables(project, methodology.tables, snapshot)

    folders = ", ".join((snapshot.folder, *snapshot.same_id_folders))
    project.observe(SAME_ID, 1 + len(snapshot.same_id_folders), column="id", id=config.id, folders=folders)
    narrow(project)
    for name, table in project.tables.items():
        project.observations += observe_columns(table)
        project.tables[name] = without_refused_cells(table)
    if not failed & _TABLES_THAT_OTHERS_NEED:
        outcome.examined = methodology.examine(project)
        if any(file.table == "boundaries" for file in snapshot.files):
            from rodal.accounting.boundaries.examining import examine_boundaries

            examine_boundaries(project)


def _read_tables(project: Project[Any], specs: Sequence[TableSpec], snapshot: Snapshot) -> set[str]:
    """Fill `project.tables`, and return the names of those that failed to pull or read, which are left empty."""
    config, failed = project.config, set(snapshot.failed_tables)
    for spec in sorted(specs, key=lambda spec: spec.name == "trees"):
        if spec.name == "trees" and not len(project.tables.get("plots", ())) and "plots" not in failed:
            # Beside a blank `plots` template, trees may carry the plots' columns or be blank too.
            spec = _with_plot_columns(spec, required=not any(file.table == "plots" for file in snapshot.files))
        project.tables[spec.name] = InputTable(spec)
        if files := [file for file in snapshot.files if file.table == spec.name]:
            try:
                reading = read_table(spec, files, config.sources.get(spec.name, ()), config.limits)
                project.tables[spec.name] = _requiring_plot_columns(reading.table, spec)
                project.findings += reading.findings
            except InputError as refusal:
                project.findings += refusal.findings
                failed.add(spec.name)
    return failed


@cache
def _with_plot_columns(trees: TableSpec, required: bool) -> TableSpec:
    return trees.with_columns(*(column if required else column.optional() for column in PLOT_DETAILS))


def _requiring_plot_columns(table: InputTable, spec: TableSpec) -> InputTable:
    """Make the plots' columns required in a trees table that carries them."""
    carries_plots = spec.name == "trees" and "plot_area_m2" in spec.by_name and "plot_area_m2" in table
    return replace(table, spec=_with_plot_columns(spec, required=True)) if carries_plots else table


def judge_observed(outcomes: Sequence[Outcome]) -> None:
    """Have Great Expectations judge the observations made since the last call, and add the findings to each outcome."""
    from rodal.expectations.suites import judge

    projects = [(outcome, outcome.project) for outcome in outcomes if outcome.project]
    failing = iter(judge([seen for _, project in projects for seen in project.observations]).failing)
    for outcome, project in projects:
        outcome.findings += project.findings
        outcome.findings += findings_of(
            project.observations, [next(failing) for _ in project.observations], project.stake
        )
        outcome.judged += project.observations
        project.findings, project.observations = [], []
    for outcome in outcomes:
        # A step that trips over input which a rule has refused needs no finding of its own.
        if outcome.fault and not outcome.errors:
            cause = f"{type(outcome.fault).__name__}: {outcome.fault}"
            outcome.findings.append(Finding("error", "internal_error", _UNEXPECTED.format(cause=cause), PROJECT_FILE))
