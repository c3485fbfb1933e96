"""The nightly check of the inputs and the dates due, as a flow that writes nothing to the warehouse."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from prefect import State, flow

from rodal.core.causes import count_findings, counts_in_words, lines_by_cause
from rodal.core.errors import RodalError
from rodal.core.language import Language, Text
from rodal.flows import outcome
from rodal.flows.markdown import section
from rodal.tasks.checking import ProjectFinding, check_projects
from rodal.tasks.runners.prefect_runner import PrefectRunner, refusal
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.reading import connect
from rodal.warehouse.summary import first_errors

_TITLE = Text("# Intake check", "# Revisión de los datos")
_LISTS_THEM = Text("; `rodal check` lists them all.", "; `rodal check` los muestra todos.")
_UNPUBLISHED = Text(
    "No dates are listed until the crediting cycle has published.",
    "No hay fechas que mostrar hasta que el ciclo de acreditación publique.",
)
_DATES = Text("Monitoring and verification dates", "Fechas de monitoreo y verificación")
_DATE_HEADINGS = (Text("Due", "Vence"), Text("Overdue", "Vencida"), outcome.PROJECT, Text("What", "Qué"))
_DUTIES = {
    "monitoring": Text("Measure stratum {name}", "Medir el estrato {name}"),
    "verification": Text("Verify period {name}", "Verificar el periodo {name}"),
}
_YES = Text("yes", "sí")


class DateDue(NamedTuple):
    """A day by which a project must measure a stratum or verify a period."""

    due_date: date
    overdue: bool
    project_id: str
    duty: Text


@flow(name="rodal-intake-check", persist_result=False, retries=0)
def intake_check(
    portfolio: str, warehouse: str | None = None, language: Language | None = None
) -> list[ProjectFinding] | State[Any]:
    """Check today's inputs, and list the monitoring and verification dates. An error in the inputs fails the run."""
    with outcome.speaking(language):
        runner = PrefectRunner()
        try:
            findings = check_projects(Path(portfolio), runner=runner, warehouse=Warehouse.at(warehouse))
            dates = runner.step(read_dates_due, Warehouse.at(warehouse))
        except RodalError as error:
            return refusal(error)
        runner.step(summarise_check, findings, dates)
        blocked = sorted({found.project_id for found in findings if found.severity == "error"})
        return outcome.ending(findings, outcome.blocked(blocked))


def read_dates_due(warehouse: Warehouse) -> list[DateDue] | None:
    """Read the warehouse's `dates_due`, earliest first; None if nothing has been published."""
    if not warehouse.database.exists():
        return None
    with connect(warehouse, for_sql="") as connection:
        rows = connection.execute(
            "select due_date, overdue, project_id, kind, coalesce(period, stratum) from dates_due order by all"
        ).fetchall()
    return [DateDue(day, overdue, key, _DUTIES[kind].format(name=name)) for day, overdue, key, kind, name in rows]


def summarise_check(findings: Sequence[ProjectFinding], dates: Sequence[DateDue] | None) -> None:
    """Publish the findings and dates as a Prefect artifact, and emit events for blocked and overdue projects."""
    rows = [vars(finding) for finding in findings]
    lines = lines_by_cause(rows)
    errors = first_errors(lines)
    calendar = [(due.due_date, _YES if due.overdue else None, due.project_id, due.duty) for due in dates or ()]
    outcome.publish_summary(
        "rodal-intake-check",
        _TITLE,
        counts_in_words(count_findings(rows)) + _LISTS_THEM,
        outcome.blocked_section(errors),
        *outcome.finding_sections(lines, "hold"),
        _UNPUBLISHED if dates is None else section(_DATES, _DATE_HEADINGS, calendar),
        *outcome.finding_sections(lines, "warning", "note"),
    )
    for project_id, messages in errors.items():
        outcome.announce(outcome.PROJECT_BLOCKED, project_id, messages)
    overdue: dict[str, list[str]] = {}
    for due in dates or ():
        if due.overdue:
            overdue.setdefault(due.project_id, []).append(f"{due.due_date}: {due.duty}")
    for project_id, duties in overdue.items():
        outcome.announce(outcome.DATE_OVERDUE, project_id, duties)
