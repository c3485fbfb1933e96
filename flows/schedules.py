"""The three schedules, as `rodal serve` serves them and as prefect.yaml deploys them."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo

import yaml

from rodal.core.errors import RodalError, UsageError
from rodal.core.language import Text, current_language
from rodal.tasks.pull import find_projects
from rodal.warehouse.layout import Warehouse

DEFAULT_TIMEZONE = "America/Costa_Rica"
WORK_POOL = "rodal"

_NO_SUCH_ZONE = Text(
    "{name} is not a time zone. Write it as America/Costa_Rica, America/Bogota or Europe/Madrid.",
    "{name} no es una zona horaria. Escríbala como America/Costa_Rica, America/Bogota o Europe/Madrid.",
)
_OTHER_PORTFOLIO = Text(
    " To deploy another portfolio, set RODAL_PORTFOLIO and deploy again.",
    " Para desplegar otra cartera, defina RODAL_PORTFOLIO y repita el despliegue.",
)
_HEADER = """\
# Rodal's three schedules, as `rodal deployments` prints them. None of them issues credits.
#
#   prefect worker start --pool rodal --type process --limit 1
#   RODAL_PORTFOLIO=path/to/portfolio RODAL_WAREHOUSE=path/to/warehouse prefect deploy --all
#
# The build step makes both paths absolute, since a worker runs in a folder of its own.
# It also reads RODAL_TIMEZONE and RODAL_LANG.
"""


@dataclass(frozen=True)
class Schedule:
    """One deployment: a flow's import path, its default cron line and the names of the parameters that it is given."""

    name: str
    entrypoint: str
    cron: str
    parameters: tuple[str, ...] = ("portfolio", "warehouse", "language")


SCHEDULES = (
    Schedule(
        "yearly",
        "rodal.flows.crediting.crediting_cycle",
        "0 4 15 1 *",
        ("portfolio", "warehouse", "language", "timezone"),
    ),
    Schedule("monthly", "rodal.flows.recalculation.recalculation", "0 5 1 * *"),
    Schedule("nightly", "rodal.flows.intake_check.intake_check", "0 1 * * *"),
)


def resolve(portfolio: Path, warehouse: Path | None, timezone: str | None) -> dict[str, str]:
    """Build the flows' parameters, with absolute paths and a checked time zone."""
    zone = timezone or os.environ.get("RODAL_TIMEZONE") or DEFAULT_TIMEZONE
    try:
        ZoneInfo(zone)
    except (KeyError, ValueError, OSError):
        raise UsageError(_NO_SUCH_ZONE.format(name=zone)) from None
    return {
        "portfolio": str(portfolio.expanduser().absolute()),
        "warehouse": str(Warehouse.at(warehouse).folder),
        "timezone": zone,
        "language": current_language(),
    }


def settings() -> dict[str, str]:
    """Resolve the flows' parameters from the environment, as the build step of prefect.yaml."""
    try:
        resolved = resolve(Path(os.environ.get("RODAL_PORTFOLIO") or "portfolio"), None, None)
    except RodalError as error:
        sys.exit(str(error))
    try:
        find_projects(Path(resolved["portfolio"]))
    except RodalError as error:  # only a warning: the worker may see a disk that this machine does not
        print(error.text + _OTHER_PORTFOLIO, file=sys.stderr)
    return resolved


def prefect_yaml() -> str:
    """Write the text of a prefect.yaml that deploys the three schedules."""
    deployments = [
        {
            "name": schedule.name,
            "entrypoint": schedule.entrypoint,
            "parameters": {name: f"{{{{ rodal.{name} }}}}" for name in schedule.parameters},
            "schedules": [{"cron": schedule.cron, "timezone": "{{ rodal.timezone }}"}],
            "concurrency_limit": 1,
            "work_pool": {"name": WORK_POOL},
        }
        for schedule in SCHEDULES
    ]
    build = [{f"{__name__}.{settings.__name__}": {"id": "rodal"}}]
    return _HEADER + yaml.safe_dump(
        {"name": "rodal", "build": build, "pull": [], "deployments": deployments}, sort_keys=False
    )
