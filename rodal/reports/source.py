"""Read one project's tables for a report: the current results, or those frozen when a period was issued."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import duckdb

from rodal.accounting.result_tables import TREE_STOCKS
from rodal.core.errors import RodalError
from rodal.core.language import Text
from rodal.core.names import did_you_mean
from rodal.methodologies import find_methodology
from rodal.methodologies.base import Methodology
from rodal.warehouse import reading
from rodal.warehouse.layout import Warehouse, tree_file
from rodal.warehouse.schema import fields_of
from rodal.warehouse.sql import literal, no_rows, parquet_scan, quoted

Row = dict[str, Any]

BY_CAMPAIGN = "max(date) over (partition by campaign), campaign, stratum"
"""The order of `stratum_stocks` that keeps a campaign together, though each stratum has its own date."""

_MOST_NAMES = 12
_NO_PROJECT = Text(
    "The warehouse has no project {project}.{hint} It has: {known}.",
    "El almacén no tiene el proyecto {project}.{hint} Tiene: {known}.",
)
_NO_PERIOD = Text(
    "{project} has no period {period}.{hint} It has: {known}.",
    "{project} no tiene el periodo {period}.{hint} Tiene: {known}.",
)
_BLOCKED = Text(
    "{project} is blocked by errors and has no results. `rodal check` lists them; mend them and run it again.",
    "{project} está bloqueado por errores y no tiene resultados. `rodal check` los muestra; corríjalos y repita "
    "la ejecución.",
)


def holder(row: Row) -> str:
    """Name the contract that a row of `plot_stocks` counts for. Release 0.1.0 stored only the plot's own."""
    return str(row.get("counts_for") or row["contract_id"])


def fetch(connection: duckdb.DuckDBPyConnection, query: str) -> list[Row]:
    """Run a query and return its rows as dictionaries keyed by column name."""
    found = connection.execute(query).fetchall()
    names = [column[0] for column in connection.description or ()]
    return [dict(zip(names, row, strict=True)) for row in found]


@dataclass(frozen=True)
class ProjectTables:
    """Queries the warehouse as if every table held only one project's rows."""

    warehouse: Warehouse
    connection: duckdb.DuckDBPyConnection
    project_id: str
    run_id: str
    """The run that computed these results."""

    @cached_property
    def names(self) -> frozenset[str]:
        """The names of the tables that can be queried, including `tree_stocks`, which is read from Parquet."""
        return frozenset(name for (name,) in self.connection.execute("show tables").fetchall()) | {TREE_STOCKS.name}

    def rows(
        self, table: str, columns: str = "*", *, where: str = "true", order_by: str = "", limit: int | None = None
    ) -> list[Row]:
        """Select the project's rows from one table. A table that the warehouse lacks gives no rows."""
        if table not in self.names:
            return []
        ending = (f" order by {order_by}" if order_by else "") + ("" if limit is None else f" limit {limit}")
        return self.sql(f"select {columns} from {quoted(table)} where {where}{ending}")

    def changes(self, period: str | None = None) -> list[Row]:
        """Select the rows of `stock_changes` of one period or of all, in the periods' order."""
        where = "true" if period is None else f"campaign = {literal(period)}"
        return self.sql(
            f"""select c.* from stock_changes c left join periods p on p.period = c.campaign
            where {where} order by position, campaign, stratum"""
        )

    def openings(self, where: str = "true") -> list[Row]:
        """Select the rows of `opening_stocks` for land that joins an interval, not land that a campaign opens."""
        return self.rows("opening_stocks", where=f"basis != 'measured' and {where}")

    def count(self, table: str, where: str = "true") -> int:
        """Count the project's rows in a table that meet an SQL condition."""
        return sum(row["n"] for row in self.rows(table, "count(*) as n", where=where))

    def sql(self, query: str) -> list[Row]:
        """Run a query in which every table holds only the project's rows."""
        return fetch(self.connection, self.narrowed(query))

    def narrowed(self, query: str) -> str:
        """Return the query with a `with` clause that limits each table named in it to the project's rows.

        Pass the result to `connection` to get Arrow or batches, not dictionaries.
        """
        named = sorted(self.names.intersection(re.findall(r"\w+", query)) - {"runs", "warehouse_info"})
        own = ", ".join(f"{quoted(table)} as not materialized ({self._own_rows(table)})" for table in named)
        if not own:
            return query
        rest, has_with = re.subn(r"^\s*with\s", "", query, flags=re.IGNORECASE)
        return f"with {own}{',' if has_with else ''} {rest}"

    def _own_rows(self, table: str) -> str:
        if table != TREE_STOCKS.name:
            return f"from {quoted(table)} where project_id = {literal(self.project_id)}"
        if (file := tree_file(self.warehouse.runs / self.run_id, self.project_id)).exists():
            return f"from {parquet_scan([file], 'union_by_name = false')}"
        return f"from {no_rows(fields_of(TREE_STOCKS))}"


@dataclass(frozen=True)
class ProjectSource(ProjectTables):
    """Everything that a paper on one project reads. Tables hold every period; filter them with `in_period`."""

    project: Row
    """The project's row of `projects`, as it was when these results were computed."""
    methodology: Methodology[Any, Any]
    period: str | None
    """None for the whole project, as calculated today."""
    issuance: Row | None
    """The period's row of `issuances`; None unless an issued period was chosen."""
    today: ProjectTables
    """The current results and the ledger, whatever the period."""

    @property
    def issued(self) -> bool:
        """Whether the chosen period has been issued, in which case the tables are those frozen at issuance."""
        return self.issuance is not None

    @property
    def built_in(self) -> bool:
        """Whether the methodology comes with Rodal. A plug-in's wording is its author's, and is printed unchanged."""
        return type(self.methodology).__module__.startswith("rodal.methodologies.")

    @property
    def in_period(self) -> str:
        """An SQL condition on the column `period` that keeps the chosen period, or every row if none was chosen."""
        return "true" if self.period is None else f"period = {literal(self.period)}"


@contextmanager
def open_project(warehouse: Warehouse, project_id: str, period: str | None = None) -> Iterator[ProjectSource]:
    """Open a project's current results or, for an issued period, the results from which it was issued.

    Raises `RodalError` if the project or the period is unknown, or if errors left the project with no results.
    """
    with ExitStack() as stack:
        connection = stack.enter_context(reading.connect(warehouse, for_sql=""))
        source = _current_source(warehouse, connection, project_id)
        if period is None:
            yield source
            return
        today = source.today
        issuances = {row["period"]: row for row in today.rows("issuances")}
        calculated = [row["period"] for row in today.rows("periods", order_by="position")]
        known = list(dict.fromkeys([*calculated, *issuances]))
        if period not in known:
            raise RodalError(_NO_PERIOD.format(project=project_id, period=period, **_choices(period, known)))
        if issuance := issuances.get(period):
            run_id = issuance["first_run_id" if issuance["vanished"] else "run_id"]
            connection = stack.enter_context(reading.connect_to_run(warehouse, project_id, run_id))
            (project,) = ProjectTables(warehouse, connection, project_id, run_id).rows("projects")
            methodology = find_methodology(project["methodology"])
            source = replace(source, connection=connection, run_id=run_id, project=project, methodology=methodology)
        yield replace(source, period=period, issuance=issuance)


def _current_source(warehouse: Warehouse, connection: duckdb.DuckDBPyConnection, project_id: str) -> ProjectSource:
    found = fetch(connection, f"from projects where project_id = {literal(project_id)}")
    if not found:
        known = [row["project_id"] for row in fetch(connection, "select project_id from projects order by 1")]
        raise RodalError(_NO_PROJECT.format(project=project_id, **_choices(project_id, known)))
    project = found[0]
    if not (run_id := project["results_run_id"]):
        raise RodalError(_BLOCKED.format(project=project_id))
    today = ProjectTables(warehouse, connection, project_id, run_id)
    methodology = find_methodology(project["methodology"])
    return ProjectSource(warehouse, connection, project_id, run_id, project, methodology, None, None, today)


def _choices(name: str, known: list[str]) -> dict[str, object]:
    """Return the `hint` and `known` fields of a message about a name that was not found."""
    listed = ", ".join(known[:_MOST_NAMES]) + (", …" if len(known) > _MOST_NAMES else "")
    return {"hint": did_you_mean(name, known), "known": listed or Text("none", "ninguno")}
