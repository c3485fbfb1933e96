"""The dated events of a wetland: fires in either scenario, displacements, and emissions worked out elsewhere."""

from collections.abc import Collection, Sequence
from datetime import date

import numpy as np

from rodal.accounting.credits.account import Account
from rodal.accounting.emissions import fires
from rodal.accounting.emissions.displacements import displacement_leakage
from rodal.accounting.emissions.disturbances import Disturbance
from rodal.accounting.emissions.events import Events
from rodal.accounting.inventory.land import Land
from rodal.accounting.project import Project
from rodal.core.columns import NOT_NEGATIVE, Column, TableSpec
from rodal.core.language import Text
from rodal.core.rules import Holds, warning
from rodal.intake.tables import DATE
from rodal.methodologies.bcr_wetlands.config import VOCABULARY, WetlandConfig
from rodal.methodologies.biocarbon import observe_fire_factors

FIRES = fires.FIRES.with_columns(fires.SCENARIO)
OTHER_EMISSIONS = TableSpec(
    "other_emissions",
    Text(
        "Emissions worked out elsewhere, such as methane from a changed water level",
        "Emisiones calculadas aparte, como el metano por un cambio del nivel del agua",
    ),
    (
        DATE,
        Column("source", "text", Text("What emitted", "Qué emitió"), required=True),
        Column("tco2e", "number", Text("The emissions", "Las emisiones"), "tCO2e", True, NOT_NEGATIVE),
    ),
    keeps_further_columns=True,
    measured="tco2e",
    vocabulary=VOCABULARY,
)

SOIL_LEFT_OUT = warning(
    "fire_on_organic_soil",
    Holds(),
    "Stratum {stratum} has organic soil, and no fire of {date} there counts it. If the soil burnt, add a row with "
    "vegetation organic_soil and its own ch4_g_kg and n2o_g_kg.",
    "El estrato {stratum} tiene suelo orgánico, y ningún fuego del {date} lo cuenta. Si el suelo ardió, añada una fila "
    "con la vegetación suelo orgánico y sus propios ch4_g_kg y n2o_g_kg.",
)
STILL_WAITING = warning(
    "event_waits",
    Holds(),
    "This event of {date} waits for restoration's next period, while conservation is credited up to {through}. "
    "It is not yet taken off any credits.",
    "Este evento del {date} espera al próximo periodo de restauración, aunque la conservación se acredita hasta el "
    "{through}. Aún no se descuenta de ningún crédito.",
)


def read_events(
    project: Project[WetlandConfig], land: Land, organic_strata: Collection[str]
) -> tuple[list[Events], list[Disturbance]]:
    """Work out the fires, displacements and other emissions, and list the fires that may have damaged a stock."""
    config, table = project.config, project.tables["fires"]
    burnt = fires.fire_emissions(project, land, config.parameters, config.site.biome)
    observe_fire_factors(project, burnt.events)
    place = table.dates("date").astype(int) * (len(land.strata) + 1) + burnt.stratum.codes
    soil_counted = np.isin(place, place[~table.blank("ch4_g_kg")])
    project.observe(SOIL_LEFT_OUT, ~burnt.stratum.is_in(*organic_strata) | soil_counted, table, "vegetation")

    events = [*burnt.events, displacement_leakage(project, config.parameters)]
    others = project.tables["other_emissions"]
    for source in others.labels("source").names:
        rows = others.take(others.labels("source").is_in(source))
        tco2e = rows.numbers("tco2e")
        events.append(Events(rows, "emissions", source, tco2e, "stated_tco2e", {"stated_tco2e": tco2e}))
    return events, burnt.burns


def observe_waiting(project: Project[WetlandConfig], account: Account, groups: Sequence[Events], series: str) -> None:
    """Warn of an emission or leakage that waits for a period of `series` while the other series has passed its date."""
    periods = account.in_order()
    if not periods:
        return
    taken_through = max((period.through for period in periods if period.series == series), default=date.min)
    for events in (events for events in groups if events.term != "avoided"):
        days, through = events.table.dates("date"), periods[-1].through
        passed_by = (days > np.datetime64(taken_through)) & (days <= np.datetime64(through)) & (events.tco2e > 0)
        project.observe(STILL_WAITING, ~passed_by, events.table, "date", through=through)
