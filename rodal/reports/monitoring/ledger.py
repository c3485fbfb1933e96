"""The report's section on what was issued, from the ledger as it stands today, even in a frozen period's report."""

from rodal.core.language import Text
from rodal.reports.monitoring.page import Col, Page
from rodal.reports.monitoring.scope import Scope
from rodal.reports.monitoring.words import heading, word
from rodal.reports.source import Row
from rodal.warehouse.sql import literal

_MOST_ENTRIES = 100
_NOTHING = Text(
    "Nothing has been issued. This report's figures are a calculation, and may change until they are.",
    "No se ha emitido nada. Las cifras de este informe son un cálculo, y pueden cambiar hasta que se emitan.",
)
_HOW_ISSUED = Text(
    "The ledger holds whole credits, of one tonne each. A period's net is rounded down, and its buffer and any "
    "reversal are rounded up.",
    "El libro lleva créditos enteros, de una tonelada cada uno. El neto de un periodo se redondea hacia abajo; la "
    "reserva y las reversiones, hacia arriba.",
)
_NOT_THIS_PERIOD = Text("This period has not been issued.", "Este periodo no se ha emitido.")
_LATEST = Text("The latest entries.", "Los asientos más recientes.")


def ledger(page: Page, scope: Scope) -> None:
    """Add the periods issued, the project's balances and its latest ledger entries."""
    source, today = scope.source, scope.source.today
    page.section(Text("The ledger", "El libro de créditos"))
    if not (balances := today.rows("balances")):
        page.paragraph(_NOTHING)
        return
    issuances = today.rows("issuances", where=source.in_period, order_by="issued_at, end_date")
    page.paragraph(_HOW_ISSUED if issuances else _NOT_THIS_PERIOD)
    page.table(
        "issuances",
        Text("Periods issued", "Periodos emitidos"),
        issuances,
        [
            *("period", "issued_at", Col("adjusted_at", Text("Adjusted on", "Ajustado el"))),
            *("verifier", Col("net_tco2e", summed=True)),
            *(Col(name, summed=True, hide_zeros=name == "reversal") for name in ("buffer", "tradable", "reversal")),
            Col("accepted_warnings", Text("Warnings accepted", "Avisos aceptados"), hide_zeros=True),
            Col("edition", Text("Edition of the rules", "Edición de las reglas")),
            Col("issued_early", Text("Before its end", "Antes de terminar"), hide_zeros=True),
        ],
    )
    held = {row["account"]: row["quantity"] for row in balances}
    caption = Text("The project's balances, in credits", "Saldos del proyecto, en créditos")
    page.table("balances", caption, [held], held)
    _entries(page, scope)


def _entries(page: Page, scope: Scope) -> None:
    source = scope.source
    where = "true" if source.period is None else f"{literal(source.period)} in (period, origin_period)"
    latest = source.today.rows("ledger", where=where, order_by="entry_id desc", limit=_MOST_ENTRIES)
    count = source.today.count("ledger", where)
    page.table(
        "ledger",
        Text("Movements", "Movimientos"),
        [row | _entry_cells(row) for row in reversed(latest)],
        [
            Col("entry_id", Text("No.", "N.º"), style="label"),
            Col("recorded_at", heading("date")),
            Col("movement", Text("Movement", "Movimiento"), style="word"),
            "period",
            *("account", "vintage", "quantity"),
            Col("serials", Text("Serials", "Series"), style="label"),
            Col("detail", Text("Detail", "Detalle")),
        ],
        note=_LATEST if count > len(latest) else "",
        count=count,
    )
    if latest:
        page.facts([(Text("SHA-256 of the last entry", "SHA-256 del último asiento"), latest[0]["sha256"])])


def _entry_cells(row: Row) -> Row:
    """Return the `account`, `serials` and `detail` cells of a ledger entry."""
    details = [row["beneficiary"], row["reference"], row["reason"] if row["command"] == "adjust" else None]
    origin = Text("", "") if row["from_account"] in ("issuance", "shortfall") else word(row["from_account"]) + " → "
    return {
        "account": origin + word(row["to_account"]),
        "serials": None if row["serial_start"] is None else f"{row['serial_start']}–{row['serial_end']}",
        "detail": "; ".join(filter(None, details)),
    }
