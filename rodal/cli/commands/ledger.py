"""`rodal issue`, `retire`, `adjust` and `verify`."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING, Annotated

from rodal.cli.app import LEDGER, Format, OutputFormat, ProjectId, WarehouseFolder, command, option, whole
from rodal.cli.output import print_rows, printable, tell
from rodal.core.language import Text

if TYPE_CHECKING:
    from rodal.warehouse.journal.records import Transaction

Today = Annotated[
    date | None,
    option(
        "Take this day (YYYY-MM-DD) as today when judging whether a period has ended.",
        "Toma este día (AAAA-MM-DD) como hoy al juzgar si un periodo terminó.",
    ),
]
Verifier = Annotated[str | None, option("Who verified it.", "Quién lo verificó.")]
AcceptWarnings = Annotated[
    bool, option("Accept the project's warnings, on the record.", "Acepta los avisos del proyecto, y así consta.")
]

_ENTRY_COLUMNS = (
    "project_id",
    "movement",
    "period",
    "from_account",
    "to_account",
    "quantity",
    "vintage",
    "serial_start",
    "serial_end",
)
_GAIN = Text(
    "{project}, period {period}: {tradable} tradable and {buffer} buffer credit(s){kind}, from a net of "
    "{net:.2f} tCO2e.",
    "{project}, periodo {period}: {tradable} crédito(s) negociable(s) y {buffer} de reserva{kind}, de un neto de "
    "{net:.2f} tCO2e.",
)
_LOSS = Text(
    "{project}, period {period}: a reversal of {reversal} credit(s), from a net of {net:.2f} tCO2e.",
    "{project}, periodo {period}: reversión de {reversal} crédito(s), de un neto de {net:.2f} tCO2e.",
)
_EARLY = Text(
    "Period {period} has not ended. Its credits are marked as issued early, and cannot be retired until {end_date}.",
    "El periodo {period} no ha terminado. Sus créditos constan como emisión anticipada y no se pueden retirar hasta "
    "el {end_date}.",
)
_ALREADY_ISSUED = Text(
    "Period {period} of {project} was already issued, on {day}. Nothing changed.",
    "El periodo {period} de {project} ya se emitió el {day}. No cambió nada.",
)
_SINCE_MOVED = Text(
    "Its calculation has moved since: `rodal adjust` posts the difference.",
    "Su cálculo cambió desde entonces: `rodal adjust` asienta la diferencia.",
)
_RETIRED = Text(
    "Retired {quantity} credit(s) for {beneficiary}, under reference {reference}.",
    "Se retiraron {quantity} crédito(s) a favor de {beneficiary}, con la referencia {reference}.",
)
_ALREADY_RETIRED = Text(
    "Reference {reference} was already retired, on {day}. Nothing changed.",
    "La referencia {reference} ya se retiró el {day}. No cambió nada.",
)
_NOTHING_TO_ADJUST = Text(
    "Every issued period of {project} stands as it was last calculated. Nothing changed.",
    "Cada periodo emitido de {project} consta como se calculó por última vez. No cambió nada.",
)
_DEFICIT = Text(
    "{quantity} credit(s) were not there to cancel, and became deficit. The next tradable credits repay it.",
    "Faltaron {quantity} crédito(s) por cancelar, que pasan a déficit. Lo repondrán los próximos créditos negociables.",
)
_SOUND = Text(
    "The warehouse is sound: {transactions} transaction(s) chained and balanced, {inputs} stored input(s) intact, "
    "{replayed} issuance(s) and adjustment(s) replayed{checked}.\nThe ledger's last hash is {sha256}",
    "El almacén está íntegro: {transactions} transacción(es) encadenadas y cuadradas, {inputs} dato(s) guardados "
    "intactos, {replayed} emisión(es) y ajuste(s) repetidos{checked}.\nEl último hash del libro es {sha256}",
)
_ONLY_CHECKED = Text(
    ", and {count} of an earlier edition checked against their stored results",
    ", y {count} de una edición anterior cotejados con sus resultados guardados",
)
_UNSOUND = Text("Verification failed: {count} problem(s).", "La verificación falló: {count} problema(s).")


@command(
    LEDGER,
    "Issue a verified period's credits, or post its loss.",
    "Emite los créditos de un periodo verificado, o asienta su pérdida.",
)
def issue(
    project: ProjectId,
    period: Annotated[str, option("The period, named after its campaign.", "El periodo, con el nombre de su campaña.")],
    /,
    *,
    verifier: Verifier = None,
    accept_warnings: AcceptWarnings = False,
    as_of: Today = None,
    with_held: Annotated[
        bool,
        option(
            "Also issue earlier periods that were held for a stratum which has since been measured.",
            "Emite también los periodos anteriores retenidos por un estrato que ya se midió.",
        ),
    ] = False,
    warehouse: WarehouseFolder = None,
    format: Format = "table",
) -> None:
    """Post a period's credits or its loss, and print the entries. A repeat prints those of the first time."""
    from rodal.ledger import issuance
    from rodal.warehouse.layout import Warehouse

    issued = issuance.issue(
        Warehouse.at(warehouse),
        project,
        period,
        verifier=verifier,
        accept_warnings=accept_warnings,
        as_of=as_of,
        with_held=with_held,
    )
    _print_entries(issued.transaction, format)
    if issued.is_new:
        _tell_claims(issued.transaction)
    else:
        tell(_ALREADY_ISSUED.format(project=project, period=period, day=issued.transaction.recorded_at.date()))
    if issued.needs_adjustment:
        tell(_SINCE_MOVED)


@command(
    LEDGER,
    "Retire the oldest tradable credits for a beneficiary.",
    "Retira los créditos negociables más antiguos a favor de alguien.",
)
def retire(
    project: ProjectId,
    quantity: Annotated[
        str, option("How many credits, in digits alone: 1200.", "Cuántos créditos, solo con dígitos: 1200.")
    ],
    /,
    *,
    beneficiary: Annotated[str, option("For whom.", "A favor de quién.")],
    reference: Annotated[
        str,
        option(
            "Names this retirement, such as an invoice's number.", "Identifica este retiro, como un número de factura."
        ),
    ],
    vintage: Annotated[
        int | None, option("Take only this year's credits.", "Toma solo créditos de este año.", converter=whole)
    ] = None,
    warehouse: WarehouseFolder = None,
    format: Format = "table",
) -> None:
    """Retire tradable credits, and print the serials taken. A repeat prints those of the first time."""
    from rodal.ledger import retirement
    from rodal.warehouse.layout import Warehouse

    retired = retirement.retire(Warehouse.at(warehouse), project, quantity, beneficiary, reference, vintage)
    _print_entries(retired.transaction, format)
    message, day = _RETIRED if retired.is_new else _ALREADY_RETIRED, retired.transaction.recorded_at.date()
    reference = retired.transaction.reference or reference
    tell(message.format(quantity=int(quantity), beneficiary=beneficiary, reference=reference, day=day))


@command(
    LEDGER,
    "Post the differences between what was issued and the latest calculation.",
    "Asienta las diferencias entre lo emitido y el último cálculo.",
)
def adjust(
    project: ProjectId,
    /,
    *,
    reason: Annotated[str, option("Why, for the record.", "El motivo, para que conste.")],
    verifier: Verifier = None,
    accept_warnings: AcceptWarnings = False,
    as_of: Today = None,
    withdraw: Annotated[
        bool,
        option(
            "Bring every period of a project that has left the portfolio to zero.",
            "Lleva a cero todos los periodos de un proyecto que salió de la cartera.",
        ),
    ] = False,
    warehouse: WarehouseFolder = None,
    format: Format = "table",
) -> None:
    """Post the differences between the issued periods and the latest results, and print the entries.

    If an increase is refused, the rest is posted and printed, and the command exits with 1.
    """
    from rodal.ledger import adjustment
    from rodal.warehouse.layout import Warehouse

    try:
        transaction = adjustment.adjust(
            Warehouse.at(warehouse),
            project,
            reason,
            as_of=as_of,
            withdraw=withdraw,
            accept_warnings=accept_warnings,
            verifier=verifier,
        )
    except adjustment.IncreaseRefusedError as refusal:
        if refusal.posted:
            _print_entries(refusal.posted, format)
            _tell_claims(refusal.posted)
        raise
    if transaction:
        _print_entries(transaction, format)
        _tell_claims(transaction)
        return
    if format != "table":
        print_records(_ENTRY_COLUMNS, [], format)
    tell(_NOTHING_TO_ADJUST.format(project=project))


@command(
    LEDGER,
    "Check the ledger and the stored inputs, and replay every issuance.",
    "Comprueba el libro y los datos guardados, y repite cada emisión.",
)
def verify(
    *,
    quick: Annotated[bool, option("Leave out the replay.", "Omite la repetición de los cálculos.")] = False,
    warehouse: WarehouseFolder = None,
    format: Format = "table",
) -> int:
    """Check the warehouse against its ledger, and print the problems. Exits with 1 if there are any."""
    from rodal.ledger import verification
    from rodal.warehouse.layout import Warehouse

    found = verification.verify(Warehouse.at(warehouse), quick)
    checked = _ONLY_CHECKED.format(count=found.of_earlier_editions) if found.of_earlier_editions else ""
    closing = (
        _UNSOUND.format(count=len(found.problems)) if found.problems else _SOUND.format(checked=checked, **vars(found))
    )
    if format == "table":
        print(*map(printable, [*found.notes, *found.problems, closing]), sep="\n")
    else:
        print_rows(("problem",), ((str(problem),) for problem in found.problems), format)
        for message in (*found.notes, closing):
            tell(message)
    return 1 if found.problems else 0


def print_records(columns: Sequence[str], records: Iterable[Mapping[str, object]], output_format: OutputFormat) -> None:
    """Print these columns of ledger rows. A table has its headings, accounts and movements translated."""
    from rodal.ledger.wording import HEADINGS, worded

    for_people = output_format == "table"
    rows = ([worded(name, record[name]) if for_people else record[name] for name in columns] for record in records)
    print_rows(columns, rows, output_format, headings=[HEADINGS[name] for name in columns])


def _print_entries(transaction: "Transaction", output_format: OutputFormat) -> None:
    records = (
        {"project_id": transaction.project_id, **vars(entry), "serial_end": entry.serial_end}
        for entry in transaction.entries
    )
    print_records(_ENTRY_COLUMNS, records, output_format)


def _tell_claims(transaction: "Transaction") -> None:
    for claim in transaction.claims:
        kind = ", ex ante" if claim.ex_ante else ""
        message = _LOSS if claim.reversal else _GAIN
        tell(message.format(project=transaction.project_id, kind=kind, net=claim.net_tco2e, **vars(claim)))
        if claim.tradable and not claim.has_ended(date.today()):
            tell(_EARLY.format(**vars(claim)))
    signs = {("shortfall", "deficit"): 1, ("deficit", "shortfall"): -1}
    owed = sum(signs.get((e.from_account, e.to_account), 0) * e.quantity for e in transaction.entries)
    if owed > 0:
        tell(_DEFICIT.format(quantity=owed))
