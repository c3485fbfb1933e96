"""`rodal explain`."""

from typing import Annotated

from rodal.cli.app import RESULTS, Format, ProjectId, WarehouseFolder, command, option
from rodal.cli.output import print_rows, printable
from rodal.core.language import current_language


@command(
    RESULTS,
    "Show how a period's credits come from the rows of its files.",
    "Muestra cómo salen los créditos de un periodo de las filas de sus archivos.",
)
def explain(
    project: ProjectId,
    period: Annotated[str, option("The period, such as 2026.", "El periodo, como 2026.")],
    /,
    *,
    stratum: Annotated[
        str | None, option("Only this stratum, with all its plots.", "Solo este estrato, con todas sus parcelas.")
    ] = None,
    contract: Annotated[
        str | None,
        option("This contract's share, strata and plots.", "La parte, estratos y parcelas de este contrato."),
    ] = None,
    plot: Annotated[
        str | None,
        option(
            "Every stem of this plot; by default, one plot of each stratum.",
            "Cada fuste de esta parcela; por omisión, una parcela de cada estrato.",
        ),
    ] = None,
    campaign: Annotated[
        str | None,
        option(
            "Follow this campaign's plots, such as the one that opens the period.",
            "Sigue las parcelas de esta campaña, como la que abre el periodo.",
        ),
    ] = None,
    events: Annotated[
        bool,
        option(
            "List every dated event, hold and disturbance.",
            "Muestra todos los hechos con fecha, retenciones y perturbaciones.",
        ),
    ] = False,
    warehouse: WarehouseFolder = None,
    format: Format = "table",
) -> None:
    """Print the steps by which a period's credits come from the rows of the project's files."""
    from rodal.reports.explanation import Focus, explain_period
    from rodal.reports.explanation.steps import COLUMNS
    from rodal.reports.source import open_project
    from rodal.warehouse.layout import Warehouse

    with open_project(Warehouse.at(warehouse), project, period) as source:
        steps = explain_period(source, Focus(stratum, contract, plot, campaign, events))
    language = current_language()
    if format == "table":
        print(printable("\n".join(step.as_text(language) for step in steps).lstrip()))
    else:
        print_rows(COLUMNS, (step.as_row(language) for step in steps), format)
