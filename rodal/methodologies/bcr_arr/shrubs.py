"""Shrubs, from their crown cover. BCR0001, eq. 12 and 13."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from rodal.accounting.credits.changes import Change
from rodal.accounting.inventory.remote import SPELT_TWICE
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.inventory.strata import StratumStock
from rodal.accounting.parameters import observe_usual
from rodal.accounting.project import Project
from rodal.carbon.groups import combined_key, group_by
from rodal.carbon.working import Working
from rodal.core.columns import PERCENT, Between, Column, TableSpec
from rodal.core.language import Text
from rodal.core.names import did_you_mean, plain
from rodal.core.rules import Holds, error, warning
from rodal.intake.tables import STRATUM
from rodal.methodologies.bcr_arr import equations as eq
from rodal.methodologies.bcr_arr.config import VOCABULARY, ArrConfig

START = "start"
_WORDS_FOR_START = (START, "inicio", "inicial", "antes")
_CHANGE = eq.SHRUBS.where(eq.SHRUB_COVER_CHANGE)

SHRUBS = TableSpec(
    "shrubs",
    Text("The shrubs' cover in each stratum and campaign", "La cobertura de arbustos por estrato y campaña"),
    (
        Column("campaign", "text", Text("A campaign; start is before the project", "Una campaña, o inicio"), "", True),
        STRATUM,
        Column("crown_cover_pct", "number", Text("Crown cover", "Cobertura de copas"), "%", True, PERCENT),
    ),
    key=("campaign", "stratum"),
    measured="crown_cover_pct",
    vocabulary=VOCABULARY,
)

NOT_COUNTED = warning(
    "pool_not_counted",
    Holds(),
    "This table is not used, since shrubs is not among pools in project.yaml.",
    "Esta tabla no se usa, porque shrubs no figura en pools, en project.yaml.",
)
NO_FOREST_BIOMASS = error(
    "site_needed",
    Holds(),
    "Shrubs are worked out from the biomass of the region's forests. Set site.forest_biomass_t_ha.",
    "Los arbustos se calculan con la biomasa de los bosques de la región. Indique site.forest_biomass_t_ha.",
)
NO_COVER = error(
    "shrub_cover_missing",
    Holds(),
    "Stratum {name} has no shrub cover for campaign {when}. Add that row to shrubs, even if the cover is 0.",
    "El estrato {name} no tiene cobertura de arbustos en la campaña {when}. Añada esa fila a shrubs, aunque sea 0.",
)
UNKNOWN_CAMPAIGN = warning(
    "unknown_campaign",
    Holds(),
    "No plots belong to campaign {campaign}, so this row is not used.{hint}",
    "Ninguna parcela es de la campaña {campaign}, así que esta fila no se usa.{hint}",
)


@dataclass(frozen=True)
class Shrubs:
    """The shrubs' crown cover in each campaign and stratum, and the factors that turn cover into carbon."""

    factors: Mapping[str, float]
    """The four factors of eq. 12 and 13, under their names in `equations.SHRUBS`."""
    cover_pct: Mapping[tuple[str, str], float]
    """By campaign and stratum; zero where it is under the least that counts."""

    def stock_tco2e_ha(self, stock: StratumStock) -> float:
        """Work out the shrubs' tCO2e/ha in this stock's campaign and stratum (eq. 12 and 13)."""
        return eq.SHRUBS.number(cover_pct_ha=self.cover_pct[stock.campaign.name, stock.stratum], **self.factors)

    def change(self, change: Change) -> Working:
        """Work out the shrubs' change in tCO2e over an interval. Land that joins has the cover of `start`."""
        stratum = change.span.stratum
        extents = {"joined_area_ha": change.joined_area_ha, "start_cover_pct": self.cover_pct[START, stratum]}
        for when, stock in (("closing", change.now), ("opening", change.before)):
            extents[f"{when}_area_ha"] = stock.area_ha if stock else 0.0
            extents[f"{when}_cover_pct"] = self.cover_pct[stock.campaign.name, stratum] if stock else 0.0
        return _CHANGE.worked(**self.factors, **extents)

    def observe_factors(self, project: Project[ArrConfig], changes: Sequence[Change]) -> None:
        """Warn of a factor that earns more: a higher one where the shrubs gain, and a lower one where they lose."""
        parameters, total_tco2e = project.config.parameters, sum(self.change(change).value for change in changes)
        for name in sorted(parameters.model_fields_set & self.factors.keys()) if total_tco2e else ():
            default = type(parameters).model_fields[name].default
            usual = Between(high=default) if total_tco2e > 0 else Between(low=default)
            observe_usual(project, f"parameters.{name}", self.factors[name], usual)


def read_shrubs(project: Project[ArrConfig], inventory: Inventory) -> Shrubs | None:
    """Read and check the `shrubs` table; None unless shrubs are among the project's pools."""
    config, table, land = project.config, project.tables["shrubs"], inventory.land
    if "shrubs" not in config.pools:
        project.observe(NOT_COUNTED, not len(table), table, rows=np.array([-1]))
        return None
    project.observe(NO_FOREST_BIOMASS, config.site.forest_biomass_t_ha is not None, column="site")
    known, typed = [campaign.name for campaign in inventory.plots.campaigns], table.labels("campaign")
    campaign = typed.renamed(lambda name: START if name not in known and plain(name) in _WORDS_FOR_START else name)
    stratum = land.strata_in(project, table)
    project.observe(
        UNKNOWN_CAMPAIGN,
        campaign.blank | campaign.is_in(START, *known),
        table,
        "campaign",
        hint=lambda row: did_you_mean(str(table.cell("campaign", row)), [START, *known]),
    )
    spellings = np.sort(group_by(typed.codes, table.labels("stratum").codes).first)
    key = np.where(stratum.blank | campaign.blank, -1, combined_key(campaign.codes, stratum.codes))
    project.observe(SPELT_TWICE, key[spellings], table, "stratum", spellings)

    parameters, cover = config.parameters, table.numbers("crown_cover_pct")
    counted = np.where(cover < parameters.shrub_least_cover_pct, 0.0, cover).tolist()
    cover_pct = dict(zip(zip(campaign.strings(), stratum.strings(), strict=True), counted, strict=True))
    needed = [(START, name) for name in _with_changes(inventory)]
    needed += [(stock.campaign.name, stock.stratum) for stock in inventory.stocks]
    project.observe(
        NO_COVER,
        [key in cover_pct for key in needed],
        table,
        rows=np.full(len(needed), -1),
        when=[when for when, _ in needed],
        name=[name for _, name in needed],
    )
    factors = {name: value for name, value in parameters if name in eq.SHRUBS.variables}
    return Shrubs({"site_forest_biomass_t_ha": config.site.forest_biomass_t_ha or 0.0, **factors}, cover_pct)


def _with_changes(inventory: Inventory) -> list[str]:
    """List the strata that were measured, or that have a contract which ended before the last campaign."""
    land, measured = inventory.land, {stock.stratum for stock in inventory.stocks}
    last_day = np.datetime64(max((campaign.day for campaign in inventory.plots.campaigns), default=date.min))
    return [name for name in land.strata if name in measured or (land.ends[land.rows_of(name)] < last_day).any()]
