"""`rodal serve` and `rodal deployments`."""

from typing import Annotated

from cyclopts import validators

from rodal.cli.app import UPKEEP, Portfolio, WarehouseFolder, command, option, whole
from rodal.cli.output import print_rows, tell
from rodal.core.language import Text

_STARTING = Text("Starting Prefect's server…", "Iniciando el servidor de Prefect…")
_HEADINGS = (Text("Schedule", "Horario"), Text("Cron", "Cron"), Text("Time zone", "Zona horaria"))
_READY = Text(
    "\nServing {portfolio} into {warehouse}.\nRuns and schedules are at {address}. Ctrl-C stops it.",
    "\nSirviendo {portfolio} hacia {warehouse}.\nLas ejecuciones y los horarios están en {address}. Ctrl-C lo detiene.",
)
_STOPPED = Text("Stopped.", "Detenido.")


@command(
    UPKEEP,
    "Run the three schedules on this machine, with Prefect's server.",
    "Ejecuta los tres horarios en esta máquina, con el servidor de Prefect.",
)
def serve(
    portfolio: Portfolio,
    /,
    *,
    warehouse: WarehouseFolder = None,
    port: Annotated[
        int,
        option(
            "The server's port on 127.0.0.1.",
            "El puerto del servidor en 127.0.0.1.",
            converter=whole,
            validator=validators.Number(gte=1, lte=65535),
        ),
    ] = 4200,
    timezone: Annotated[
        str | None,
        option(
            "The schedules' time zone; by default RODAL_TIMEZONE, then America/Costa_Rica.",
            "La zona horaria de los horarios; por omisión RODAL_TIMEZONE y luego America/Costa_Rica.",
        ),
    ] = None,
    yearly: Annotated[
        str | None, option("A cron line for the crediting cycle.", "Una línea cron para el ciclo de acreditación.")
    ] = None,
    monthly: Annotated[
        str | None, option("A cron line for the recalculation.", "Una línea cron para el recálculo.")
    ] = None,
    nightly: Annotated[
        str | None, option("A cron line for the intake check.", "Una línea cron para la revisión de los datos.")
    ] = None,
) -> None:
    """Run Prefect's server with the yearly, monthly and nightly schedules, until interrupted."""
    from rodal.flows import schedules, serving
    from rodal.tasks.pull import find_projects

    find_projects(portfolio.resolve())
    parameters = schedules.resolve(portfolio, warehouse, timezone)
    chosen = {"yearly": yearly, "monthly": monthly, "nightly": nightly}
    crons = {schedule.name: chosen[schedule.name] or schedule.cron for schedule in schedules.SCHEDULES}

    def on_ready(address: str) -> None:
        rows = [(name, cron, parameters["timezone"]) for name, cron in crons.items()]
        print_rows(("schedule", "cron", "timezone"), rows, "table", headings=_HEADINGS)
        print(end="", flush=True)
        tell(_READY.format(address=address, **parameters))

    tell(_STARTING)
    serving.serve(parameters, crons, port, on_ready)
    tell(_STOPPED)


@command(
    UPKEEP,
    "Print a prefect.yaml with the three schedules, for `prefect deploy --all`.",
    "Imprime un prefect.yaml con los tres horarios, para `prefect deploy --all`.",
)
def deployments() -> None:
    """Print a prefect.yaml with the three schedules, for `prefect deploy --all`."""
    from rodal.flows.schedules import prefect_yaml

    print(prefect_yaml(), end="")
