"""Global warming potentials, by the IPCC report that gives them."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from rodal.accounting.config import RODAL
from rodal.accounting.factor_tables import factor_table
from rodal.accounting.parameters import Used, record
from rodal.accounting.project import Project
from rodal.intake.config import setting
from rodal.intake.settings import Settings

Report = Annotated[Literal["SAR", "AR4", "AR5", "AR6"], BeforeValidator(lambda name: str(name).strip().upper())]


class WarmingParameters(Settings):
    """The choice of global warming potentials: an IPCC report's, or the project's own."""

    gwp: Report = setting("AR5", "The IPCC report whose warming potentials are used", "", RODAL)
    gwp_ch4: float | None = setting(None, "Global warming potential of methane; else that report's", gt=0)
    gwp_n2o: float | None = setting(None, "Global warming potential of nitrous oxide; else that report's", gt=0)


def warming_potentials(project: Project[Any], parameters: WarmingParameters) -> dict[str, float]:
    """Return `gwp_ch4` and `gwp_n2o`, and record their source."""
    rows = factor_table(Path(__file__).with_name("warming_potentials.csv"))
    report = next(row for row in rows if row["gwp"] == parameters.gwp)
    potentials = {}
    for name in ("gwp_ch4", "gwp_n2o"):
        given = getattr(parameters, name)
        potentials[name] = given or float(report[name])
        if given is None:
            record(project, Used(name, potentials[name], "", report["source"]))
    return potentials
