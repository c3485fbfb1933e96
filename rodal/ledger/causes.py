"""Why a period's net differs between two calculations of a project, in words."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from rodal.accounting.result_tables import CREDITS, PARAMETERS, STRATUM_STOCKS
from rodal.core.errors import RodalError
from rodal.core.language import Text
from rodal.core.table import InputTable
from rodal.intake.config import ProjectConfig
from rodal.intake.files import InputFile
from rodal.intake.reading import read_table
from rodal.intake.tables import PLOT_DETAILS
from rodal.ledger.changed_rows import ChangedRows, changed_rows, joined
from rodal.methodologies import find_methodology
from rodal.tasks.pull import PROJECT_TABLE, load_config
from rodal.warehouse.journal.rounding import NOISE_TCO2E
from rodal.warehouse.results import Results
from rodal.warehouse.runs import ProjectState
from rodal.warehouse.stored_inputs import as_input_file

_PARAMETERS_NAMED = 10

_TERMS = {
    "removals": Text("Removals", "Las remociones"),
    "uncertainty_discount": Text("The uncertainty discount", "El descuento por incertidumbre"),
    "avoided": Text("Avoided emissions", "Las emisiones evitadas"),
    "baseline": Text("The baseline", "La línea base"),
    "emissions": Text("Emissions", "Las emisiones"),
    "leakage": Text("Leakage", "Las fugas"),
    "above_cap": Text("The amount above the cap", "Lo que excede el tope"),
}
_TERM = Text(
    "{term} ({name}_tco2e): from {old:.2f} to {new:.2f}, {change:+.2f} tCO2e",
    "{term} ({name}_tco2e): de {old:.2f} a {new:.2f}, {change:+.2f} tCO2e",
)
_VANISHED = Text(
    "The period is no longer calculated, and counts as zero. Was its campaign removed or renamed?",
    "El periodo ya no se calcula y cuenta como cero. ¿Se quitó su campaña o se le cambió el nombre?",
)
_NEW = Text("The period is new", "El periodo es nuevo")
_NO_PROJECT = Text(
    "The project is not in the portfolio under this id, so the period counts as zero",
    "El proyecto no está en la cartera con este id, así que el periodo cuenta como cero",
)
_PARAMETER = Text("Parameter {name} went from {old} to {new}", "El parámetro {name} pasó de {old} a {new}")
_MORE_PARAMETERS = Text("{count} more parameter(s) changed", "Cambiaron {count} parámetro(s) más")
_UNSET = Text("unset", "sin valor")
_FILE = Text("{file} changed", "Cambió {file}")
_AS_OF = Text("--as-of went from {old} to {new}", "--as-of pasó de {old} a {new}")
_CODE = Text(
    "Rodal's code or factor tables changed (hash {old} to {new})",
    "Cambiaron el código de Rodal o sus tablas de factores (hash {old} a {new})",
)
_EDITION = Text(
    "The rules went from edition {old} to edition {new}", "Las reglas pasaron de la edición {old} a la edición {new}"
)
_NOTHING_ELSE = Text(", and no input did", ", y ningún dato")


@dataclass(frozen=True)
class Side:
    """One of the two calculations in a comparison: a project's results, and the stored inputs behind them."""

    results: Results
    state: ProjectState | None

    @cached_property
    def files(self) -> dict[str, list[InputFile]]:
        """The stored input files, by the table that they feed."""
        files: dict[str, list[InputFile]] = {}
        for stored in self.results.inputs:
            files.setdefault(stored.input_table, []).append(as_input_file(self.results.archive.warehouse, stored))
        return files

    @cached_property
    def config(self) -> ProjectConfig:
        """The stored project.yaml, parsed."""
        (file,) = self.files[PROJECT_TABLE]
        return load_config(file.path.read_bytes(), file.name)

    def hashes(self, table: str) -> set[tuple[str, str]]:
        """The (name, SHA-256) of each file that feeds an input table."""
        return {(file.name, file.sha256) for file in self.files.get(table, ())}

    def read(self, table: str) -> InputTable:
        """Read an input table again from its stored files; empty if there are none."""
        spec = {spec.name: spec for spec in find_methodology(self.config.methodology).tables}[table]
        if table == "trees" and "plots" not in self.files:
            spec = spec.with_columns(*PLOT_DETAILS)
        if table not in self.files:
            return InputTable(spec)
        return read_table(spec, self.files[table], self.config.sources.get(table, ()), self.config.limits).table

    def terms(self, period: str) -> dict[str, float]:
        """Each term of a period's net, such as removals or leakage, summed over vintages, in tCO2e."""
        rows = [row for row in self.results.rows(CREDITS) if row["period"] == period]
        return {name: math.fsum(row[f"{name}_tco2e"] for row in rows) for name in _TERMS}


@dataclass(frozen=True)
class Comparison:
    """An earlier and a later calculation of one project."""

    old: Side
    new: Side

    def causes(self, period: str) -> Text:
        """Say why a period's net differs, one cause to a line: the terms that moved, then the inputs and code."""
        if not self.new.state or not self.new.results.run_id:
            return _NO_PROJECT
        if not self.old.state or not self.old.results.run_id:
            return _NEW
        claims = [side.results.claims.get(period) for side in (self.old, self.new)]
        last_day = max((claim.end_date for claim in claims if claim), default=date.max)
        moved = [_VANISHED] if not claims[1] else [_NEW] if not claims[0] else list(self._terms(period))
        changes = [*self._parameters(), *self._inputs(last_day)]
        old, new = self.old.state, self.new.state
        if old.as_of != new.as_of and min(old.as_of or date.max, new.as_of or date.max) < last_day:
            changes.append(_AS_OF.format(old=old.as_of or _UNSET, new=new.as_of or _UNSET))
        if old.code_sha256 != new.code_sha256:
            code = _CODE.format(old=str(old.code_sha256)[:8], new=str(new.code_sha256)[:8])
            changes.append(code if changes else code + _NOTHING_ELSE)
        if old.edition != new.edition:
            changes.insert(0, _EDITION.format(old=old.edition, new=new.edition))
        return joined([*moved, *changes], "\n")

    def _terms(self, period: str) -> Iterator[Text]:
        old, new = self.old.terms(period), self.new.terms(period)
        for name in sorted(_TERMS, key=lambda name: -abs(new[name] - old[name])):
            if abs(change := new[name] - old[name]) > NOISE_TCO2E:
                yield _TERM.format(term=_TERMS[name], name=name, old=old[name], new=new[name], change=change)

    def _parameters(self) -> Iterator[Text]:
        rows = [side.results.rows(PARAMETERS) for side in (self.old, self.new)]
        old, new = ({row["name"]: row["value"] for row in side} for side in rows)
        if self.old.state and self.new.state and self.old.state.edition != self.new.state.edition:
            # A default that only one edition has is no change of the user's.
            kept = old.keys() & new.keys() | {row["name"] for side in rows for row in side if row["overridden"]}
            old, new = ({name: side[name] for name in kept & side.keys()} for side in (old, new))
        names = sorted(
            (n for n in old | new if old.get(n) != new.get(n)), key=lambda n: (n not in old or n not in new, n)
        )
        for name in names[:_PARAMETERS_NAMED]:
            yield _PARAMETER.format(name=name, old=old.get(name, _UNSET), new=new.get(name, _UNSET))
        if len(names) > _PARAMETERS_NAMED:
            yield _MORE_PARAMETERS.format(count=len(names) - _PARAMETERS_NAMED)

    def _inputs(self, last_day: date) -> Iterator[Text]:
        stocks = [row for side in (self.old, self.new) for row in side.results.rows(STRATUM_STOCKS)]
        later = {row["campaign"] for row in stocks} - {row["campaign"] for row in stocks if row["date"] <= last_day}
        for table, rows in self._changed_tables.items():
            if rows:
                yield from rows.described(sorted(later), last_day)
            else:
                names = {name for name, _ in self.old.hashes(table) ^ self.new.hashes(table)}
                yield from (_FILE.format(file=name) for name in sorted(names))

    @cached_property
    def _changed_tables(self) -> dict[str, ChangedRows | None]:
        """The changed rows of each changed input; None for one without rows, such as project.yaml or a map."""
        changed: dict[str, ChangedRows | None] = {}
        for table in self.new.files | self.old.files:
            same_files = self.old.hashes(table) == self.new.hashes(table)
            try:
                # A changed unit or column under sources makes other rows of the same bytes.
                if not same_files or self.old.config.sources.get(table) != self.new.config.sources.get(table):
                    changed[table] = changed_rows(self.old.read(table), self.new.read(table))
            except (RodalError, OSError, KeyError):
                changed[table] = None
        return changed
