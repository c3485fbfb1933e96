"""`rodal waive`."""

from typing import Annotated

from rodal.cli.app import LEDGER, Format, ProjectId, WarehouseFolder, command, option
from rodal.cli.output import print_rows, printable, tell
from rodal.core.language import Text

_WAIVED = Text(
    "Waived {count} hold(s) of rule {rule} in {project}, on the record as {who}. A new finding of that rule holds "
    "again.",
    "Se dispensaron {count} retención(es) de la regla {rule} en {project}, y consta a nombre de {who}. Un hallazgo "
    "nuevo de esa regla vuelve a retener.",
)
_ALREADY_WAIVED = Text(
    "The holds of rule {rule} in {project} were already waived, by {who} on {day}. Nothing changed.",
    "Las retenciones de la regla {rule} en {project} ya las dispensó {who} el {day}. No cambió nada.",
)


@command(
    LEDGER,
    "Let a project issue despite the holds of one rule, on the record.",
    "Dispensa las retenciones de una regla para que el proyecto pueda emitir, y así consta.",
)
def waive(
    project: ProjectId,
    rule: Annotated[
        str, option("The hold's rule, as `rodal check` names it.", "La regla, como la nombra `rodal check`.")
    ],
    /,
    *,
    reason: Annotated[
        str, option("Why the figure is right even so.", "Por qué la cifra es correcta a pesar de la retención.")
    ],
    warehouse: WarehouseFolder = None,
    format: Format = "table",
) -> None:
    """Waive a rule's holds as they stand, and print the findings covered. A repeat prints those of the last time."""
    from rodal.ledger import waiver
    from rodal.warehouse.layout import Warehouse

    waived = waiver.waive(Warehouse.at(warehouse), project, rule, reason)
    posted = waived.transaction
    rows = [(project, posted.rule, f.fingerprint, str(Text(f.message_en, f.message_es))) for f in posted.waived]
    if format == "table":
        print(*(printable(row[-1]) for row in rows), sep="\n")
    else:
        print_rows(("project_id", "rule", "fingerprint", "message"), rows, format)
    details = {"count": len(rows), "who": posted.recorded_by, "day": posted.recorded_at.date()}
    tell((_WAIVED if waived.is_new else _ALREADY_WAIVED).format(project=project, rule=posted.rule, **details))
