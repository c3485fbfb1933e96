"""A made-up methodology: hedgerows earn a flat yearly rate, up to each inspection."""

import numpy as np
from pydantic import Field

from rodal.plugin import (
    CONTRACTS,
    DATE,
    ONE_DAY,
    Account,
    Between,
    Equation,
    Land,
    Methodology,
    Parameters,
    Project,
    ProjectConfig,
    Span,
    TableSpec,
    Text,
    as_date,
    error,
    exact_share,
    setting,
    settle,
    survey_land,
)

REMOVALS = Equation("removals_tco2e_ha_yr = rate_tco2e_ha_yr * (1 - gaps_pct / 100)", source="Hedgerows, eq. 1")
INSPECTIONS = TableSpec("inspections", Text("Visits to the hedges", "Visitas a los setos"), (DATE,), required=True)
TOO_EARLY = error(
    "inspected_too_early",
    Between(low=0),
    "{date} is before the project's start. Correct it.",
    "{date} es anterior al inicio del proyecto. Corríjala.",
)


class HedgeParameters(Parameters):
    rate_tco2e_ha_yr: float = setting(4, "What a hectare of hedge removes", "tCO2e/ha/yr", ge=0)
    gaps_pct: float = setting(0, "The share of the hedges' length that is bare", "%", ge=0, le=100)
    buffer_pct: float = setting(15, "The share of the net that is held in reserve", "%", ge=0, le=100)


class HedgeConfig(ProjectConfig):
    parameters: HedgeParameters = Field(default_factory=HedgeParameters)


class Hedgerows(Methodology[HedgeConfig, Land]):
    name = "hedgerows"
    title = Text("Hedgerows", "Setos")
    citation = "A made-up methodology"
    config_model = HedgeConfig
    tables = (CONTRACTS, INSPECTIONS)
    equations = (REMOVALS,)

    def examine(self, project: Project[HedgeConfig]) -> Land:
        visits = project.tables["inspections"]
        days = (visits.dates("date") - np.datetime64(project.config.start_date)) / np.timedelta64(1, "D")
        project.observe(TOO_EARLY, days, visits, "date")
        return survey_land(project)

    def compute(self, project: Project[HedgeConfig], examined: Land) -> None:
        parameters, account = project.config.parameters, Account(examined)
        rate = REMOVALS.worked(**dict(parameters))
        after = project.config.start_date - ONE_DAY
        for day in map(as_date, np.unique(project.tables["inspections"].dates("date"))):
            for stratum in examined.strata:
                span = Span(str(day), stratum, after, day)
                account.open(span)
                account.accrue(span, "removals", "trees", rate)
            after = day
        settle(project, account, exact_share(parameters.buffer_pct))


METHODOLOGY = Hedgerows()
