"""`rodal balances` and `rodal statement`."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from rodal.cli.app import LEDGER, Format, ProjectId, WarehouseFolder, command, option
from rodal.cli.commands.ledger import print_records
from rodal.cli.output import WROTE, tell
from rodal.core.errors import RodalError, UsageError
from rodal.core.language import Text

if TYPE_CHECKING:
    from rodal.warehouse.journal.chain import Ledger

_AT_RISK = Text(
    "{project} has {at_risk} credit(s) at risk, on land that was harmed and is not measured since. The buffer covers "
    "up to {buffer}; for the rest, as many tradable credits cannot be retired.",
    "{project} tiene {at_risk} crédito(s) en riesgo, en tierra dañada que sigue sin medirse. La reserva cubre hasta "
    "{buffer}; por el resto, otros tantos créditos negociables no se pueden retirar.",
)
_CSV_OR_XLSX = Text("--out must end in .csv or .xlsx.", "--out debe terminar en .csv o .xlsx.")
_BACKWARDS = Text("--from is later than --to.", "--from es posterior a --to.")
_CANNOT_WRITE = Text(
    "{file} could not be written: {cause}. Is it open in Excel?",
    "No se pudo escribir {file}: {cause}. ¿Está abierto en Excel?",
)


@command(LEDGER, "Show the credits in each account.", "Muestra los créditos de cada cuenta.")
def balances(
    project: Annotated[
        str | None, option("One project's id; by default all.", "El id de un proyecto; por omisión, todos.")
    ] = None,
    /,
    *,
    warehouse: WarehouseFolder = None,
    format: Format = "table",
) -> None:
    """Print each account's credits: a row for each project in a table, and for each account in CSV and JSON."""
    from rodal.ledger.risk import credits_at_risk
    from rodal.warehouse.journal.records import ACCOUNTS
    from rodal.warehouse.layout import Warehouse
    from rodal.warehouse.results import Archive
    from rodal.warehouse.runs import project_states

    ledger = _read_ledger(warehouse, project)
    ids = list(ledger.issuers) if project is None else [project]
    held: dict[str, dict[str, int]] = {key: {name: ledger.book(key).balances[name] for name in ACCOUNTS} for key in ids}
    archive = Archive(Warehouse.at(warehouse))
    states = project_states(archive.warehouse)
    at_risk = {key: credits_at_risk(archive, states[key], ledger.book(key)) for key in ids}
    if format == "table":
        columns = ("project_id", *ACCOUNTS, *["at_risk"] * any(at_risk.values()))
        print_records(columns, ({"project_id": key, **held[key], "at_risk": at_risk[key]} for key in held), format)
    else:
        rows = ({"project_id": key, "account": name, "quantity": held[key][name]} for key in held for name in ACCOUNTS)
        print_records(("project_id", "account", "quantity"), rows, format)
    for key in filter(at_risk.get, ids):
        tell(_AT_RISK.format(project=key, at_risk=at_risk[key], buffer=held[key]["buffer"]))


@command(
    LEDGER,
    "A project's opening balance, movements and closing balance.",
    "El saldo inicial, los movimientos y el saldo final de un proyecto.",
)
def statement(
    project: ProjectId,
    /,
    *,
    first_day: Annotated[
        date | None, option("The first day (YYYY-MM-DD).", "El primer día (AAAA-MM-DD).", name="--from")
    ] = None,
    last_day: Annotated[
        date | None, option("The last day (YYYY-MM-DD).", "El último día (AAAA-MM-DD).", name="--to")
    ] = None,
    out: Annotated[
        Path | None, option("A .csv or .xlsx file to write.", "El archivo .csv o .xlsx que se escribirá.")
    ] = None,
    warehouse: WarehouseFolder = None,
    format: Format = "table",
) -> None:
    """Print a project's balances and movements between two days, or write them to a CSV or XLSX file."""
    from rodal.ledger.statement import COLUMNS, as_csv, as_workbook, statement_rows
    from rodal.warehouse.durable import write_whole

    writers = {".csv": as_csv, ".xlsx": as_workbook}
    if out and out.suffix.lower() not in writers:
        raise UsageError(_CSV_OR_XLSX)
    if first_day and last_day and first_day > last_day:
        raise UsageError(_BACKWARDS)
    rows = statement_rows(_read_ledger(warehouse, project), project, first_day, last_day)
    if not out:
        print_records(COLUMNS[1 : COLUMNS.index("ex_ante")] if format == "table" else COLUMNS, rows, format)
        return
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        write_whole(out, writers[out.suffix.lower()](rows))
    except OSError as cause:
        raise RodalError(_CANNOT_WRITE.format(file=out, cause=cause.strerror)) from cause
    tell(WROTE.format(path=out))


def _read_ledger(folder: Path | None, project_id: str | None) -> "Ledger":
    from rodal.ledger.session import require_known
    from rodal.warehouse.journal.chain import read_ledger
    from rodal.warehouse.layout import Warehouse
    from rodal.warehouse.reading import catch_up
    from rodal.warehouse.runs import project_states

    warehouse = Warehouse.at(folder)
    catch_up(warehouse)
    if project_id is not None:
        require_known(project_id, project_states(warehouse))
    return read_ledger(warehouse)
