"""Making projects, running them in this process, and comparing what they publish."""

import csv
import shutil
from pathlib import Path

import pytest
import yaml

import rodal
from rodal.cli import main
from rodal.core.language import set_language
from rodal.intake.files import InputStore
from rodal.tasks.compute import evaluate
from rodal.tasks.pull import pull_project
from rodal.tasks.runners.process_setup import load_validator
from rodal.warehouse.arrow import to_arrow

CASES = Path(__file__).parents[1] / "cases"
_KEYS = ("project_id", "campaign", "period", "vintage", "year", "source", "stratum", "contract_id", "plot_id")


def copy_case(name, parent, **settings):
    """A copy of a project of tests/cases, with these keys of its project.yaml replaced."""
    folder = Path(parent) / name
    shutil.copytree(next(CASES.glob(f"*/{name}")), folder)
    if settings:
        configure(folder, **settings)
    return folder


def configure(folder, **settings):
    """Replace keys of project.yaml; None removes one."""
    path = Path(folder) / "project.yaml"
    merged = (yaml.safe_load(path.read_text(encoding="utf-8")) if path.exists() else {}) | settings
    kept = {key: value for key, value in merged.items() if value is not None}
    path.write_text(yaml.safe_dump(kept, allow_unicode=True, sort_keys=False), encoding="utf-8")


def read_rows(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def write_rows(path, rows):
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list({name: None for row in rows for name in row}))
        writer.writeheader()
        writer.writerows(rows)


def edit_rows(path, change):
    """`change` edits the list of rows in place, or returns a new one."""
    rows = read_rows(path)
    changed = change(rows)
    write_rows(path, changed if isinstance(changed, list) else rows)


class Evaluated:
    """One project worked out in memory: some ten times quicker than publishing it."""

    def __init__(self, folder, as_of=None, fixed=None):
        from dataclasses import replace

        load_validator()
        store = InputStore(Path(folder).parent / ".inputs", keep_local=False)
        (self.outcome,) = evaluate([replace(pull_project(Path(folder), store), as_of=as_of, fixed=fixed or {})])
        if any(finding.rule == "internal_error" for finding in self.outcome.findings):
            raise self.outcome.fault

    def findings(self, rule=None, severity=None):
        return [f for f in self.outcome.findings if rule in (None, f.rule) and severity in (None, f.severity)]

    def rows(self, table):
        assert not self.outcome.errors, [f.message.en for f in self.findings(severity="error")]
        parts = [(self.outcome.snapshot.project_id, rows) for rows in self.outcome.results if rows.spec.name == table]
        return to_arrow(parts[0][1].spec, "run", parts).to_pylist() if parts else []

    def total(self, column, table="credits"):
        return sum(row[column] for row in self.rows(table))


def query(warehouse, sql):
    """The rows as dictionaries."""
    with rodal.connect(warehouse) as connection:
        rows = connection.execute(sql).fetchall()
        return [dict(zip((column[0] for column in connection.description), row, strict=True)) for row in rows]


def command(capsys, *words):
    """Run the command line in this process, and return its exit status, standard output and standard error."""
    try:
        status = main([str(word) for word in words])
    finally:
        set_language(None)
    printed = capsys.readouterr()
    return status, printed.out, printed.err


def assert_matches_expected(warehouse, project_folder):
    """Every table under expected/ has the same rows in the warehouse, to 1e-6."""
    files = sorted((Path(project_folder) / "expected").glob("*.csv"))
    assert files
    for file in files:
        expected = read_rows(file)
        keys = [name for name in _KEYS if name in expected[0]]
        found = query(warehouse, f"from {file.stem} where project_id = '{expected[0]['project_id']}'")
        by_key = {tuple(str(row[name]) for name in keys): row for row in found}
        assert len(found) == len(expected), file.name
        for row in expected:
            actual = by_key[tuple(row[name] for name in keys)]
            for name in row.keys() - keys:
                wanted = row[name] if name == "method" else pytest.approx(float(row[name]), rel=1e-6, abs=1e-6)
                assert actual[name] == wanted, (file.name, name, row)
