"""Soil carbon from the IPCC's default stocks. BCR0001, section 16.2.3, after CDM AR-TOOL16."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np

from rodal.accounting.factor_tables import factor_table
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.inventory.strata import StratumStock
from rodal.accounting.inventory.tracts import Tracts
from rodal.accounting.parameters import Used, observe_usual, record
from rodal.accounting.project import Project
from rodal.carbon.days import ONE_DAY, as_date, vintages, years_of
from rodal.carbon.working import Working
from rodal.core.arrays import Bools, Floats
from rodal.core.columns import Between
from rodal.core.rules import Holds, error, warning
from rodal.methodologies.bcr_arr import equations as eq
from rodal.methodologies.bcr_arr.config import ArrConfig, SoilEntry

_REFERENCES = {row["climate"]: row for row in factor_table(Path(__file__).with_name("ipcc_soil_reference.csv"))}
_FACTORS = {row["level"]: row for row in factor_table(Path(__file__).with_name("ipcc_soil_factors.csv"))}

NO_SOIL = error(
    "soil_not_described",
    Holds(),
    "soil is among pools, but stratum {name} has none. Set its type, land_use, management and inputs under {column}.",
    "soil figura en pools, pero el estrato {name} no lo describe. Indique type, land_use, management e inputs en "
    "{column}.",
)
NO_CLIMATE = error(
    "site_needed",
    Holds(),
    "The soil's factors depend on the climate region. Set site.climate.",
    "Los factores del suelo dependen de la región climática. Indique site.climate.",
)
NO_REFERENCE = error(
    "soil_without_reference",
    Holds(),
    "The IPCC gives no stock for {type} soil in a {climate} climate. Check both, or set reference_tc_ha in {column}.",
    "El IPCC no da existencias para un suelo {type} en clima {climate}. Revise ambos, o indique reference_tc_ha en "
    "{column}.",
)
WRONG_LEVEL = error(
    "soil_factor_mismatch",
    Holds(),
    "{column} is {level}, which does not apply to {land_use}. Use one of {levels}.",
    "{column} es {level}, que no corresponde a {land_use}. Use uno de {levels}.",
)
RECOVERING_ALREADY = warning(
    "soil_recovering_already",
    Holds(),
    "Contract {contract_id} was planted in {planting_year}, before its first day, so its soil is credited only for "
    "what is left of the {years} years after planting.",
    "El contrato {contract_id} se plantó en {planting_year}, antes de su primer día, así que su suelo solo se acredita "
    "por lo que queda de los {years} años tras la plantación.",
)


@dataclass(frozen=True)
class Soil:
    """One stratum's soil: the initial stock (eq. 17), loss (eq. 18) and yearly gain (eq. 19), all in tC/ha."""

    land: Land
    stratum: str
    initial: Working
    loss: Working
    gain_per_yr: Working
    years: int
    stocked: Sequence[tuple[date, float]] = ()
    """The stratum's date in each campaign, with the share of its plots that then had living trees."""

    def changes(self, after: date, through: date, rows: Bools | None = None) -> Iterator[tuple[int, Working]]:
        """Yield each vintage with its loss from site preparation, its gain, and what leaving land gives back (eq. 20).

        Amounts are in tCO2e. `rows` keeps to some rows of the Land.
        """
        tracts = self.land.tracts(self.stratum)
        tracts = tracts if rows is None else tracts.take(rows[tracts.row])
        joins = (tracts.starts > np.datetime64(after)) & (tracts.starts <= np.datetime64(through))
        stocked = next((share for day, share in self.stocked if day >= through), 1.0)
        recovering = self._recovering_hectare_years(tracts, after, through).sum(axis=1).tolist()
        leavers = tracts.take(tracts.leaving(after, through))
        earned_hectare_years = self._stocked_hectare_years(leavers, through)
        # Land that has not yet made good its loss has earned nothing, and the loss stands.
        earners = earned_hectare_years * self.gain_per_yr.value > leavers.area_ha * self.loss.value
        last_years = np.maximum(years_of(leavers.ends), (after + ONE_DAY).year)
        for year, hectare_years in zip(vintages(after, through), recovering, strict=True):
            prepared_ha = float(tracts.area_ha[joins & (years_of(tracts.starts) == year)].sum())
            if prepared_ha and self.loss.value:
                yield year, eq.SOIL_LOST.worked(prepared_ha=prepared_ha, loss_tc_ha=self.loss)
            if hectare_years:
                gain = eq.SOIL_GAINED.worked(hectare_years=hectare_years, gain_tc_ha_yr=self.gain_per_yr)
                yield year, gain if stocked == 1 else gain.times(Working.given("stocked_share", stocked))
            if (leaves := earners & (last_years == year)).any():
                extents = {"earned_ha_yr": earned_hectare_years[leaves].sum(), "left_ha": leavers.area_ha[leaves].sum()}
                yield year, eq.SOIL_GIVEN_BACK.worked(gain_tc_ha_yr=self.gain_per_yr, loss_tc_ha=self.loss, **extents)

    def stock_tco2e_ha(self, stock: StratumStock) -> float:
        """Work out the soil's mean tCO2e/ha over the land that is in the project on the stratum's date."""
        day, tracts = stock.campaign.day, self.land.tracts(self.stratum)
        hectare_years = self._stocked_hectare_years(tracts.take(tracts.alive_on(day)), day).sum()
        per_ha = {"initial_tc_ha": self.initial, "loss_tc_ha": self.loss, "gain_tc_ha_yr": self.gain_per_yr}
        return eq.SOIL_STOCK.worked(hectare_years=hectare_years, area_ha=stock.area_ha, **per_ha).value

    def _recovering_hectare_years(self, tracts: Tracts, after: date, through: date) -> Floats:
        """Give the hectare-years in which soil gains carbon, by vintage and tract: those after the planting year."""
        planted, years = (
            self.land.table.numbers("planting_year")[tracts.row],
            np.array(vintages(after, through))[:, None],
        )
        return np.where((planted < years) & (years <= planted + self.years), tracts.hectare_years(after, through), 0.0)

    def _stocked_hectare_years(self, tracts: Tracts, through: date) -> Floats:
        """Add up each tract's recovering hectare-years so far, each interval for the share that had living trees."""
        total, after = np.zeros(len(tracts.row)), as_date(self.land.starts.min()) - ONE_DAY
        for day, share in (*self.stocked, (through, 1.0)):
            if after < (day := min(day, through)):
                total, after = total + share * self._recovering_hectare_years(tracts, after, day).sum(axis=0), day
        return total


def read_soils(project: Project[ArrConfig], land: Land, inventory: Inventory | None = None) -> dict[str, Soil]:
    """Work out each stratum's Soil from project.yaml and the IPCC's tables; empty unless the project counts soil."""
    config = project.config
    if "soil" not in config.pools:
        return {}
    entries = {land.find_stratum(typed): entry.soil for typed, entry in config.strata.items()}
    stocked = _stocked_shares(inventory) if inventory else {}
    soils, published, has_climate = {}, dict[str, Used](), True
    for index, name in enumerate(land.strata):
        entry, key = entries.get(index), f"strata.{name}.soil"
        project.observe(NO_SOIL, entry is not None, column=key, name=name)
        if entry and (climate := entry.climate or config.site.climate):
            parts = dict(config.parameters) | _factors(project, key, entry, climate, published)
            initial, loss = eq.SOIL_INITIAL.worked(**parts), Working.total([])
            if entry.disturbed_pct > config.parameters.soil_free_disturbance_pct:
                loss = eq.SOIL_LOSS.worked(initial_tc_ha=initial, **parts)
            gain = eq.SOIL_GAIN.worked(initial_tc_ha=initial, loss_tc_ha=loss, **parts)
            soils[name] = Soil(land, name, initial, loss, gain, config.parameters.soil_years, stocked.get(name, ()))
        elif entry:
            has_climate = False
    project.observe(NO_CLIMATE, has_climate, column="site")
    planted_earlier = land.table.numbers("planting_year") < years_of(land.starts)
    planted_earlier &= land.joining_ha > 0
    project.observe(
        RECOVERING_ALREADY, ~planted_earlier, land.table, "planting_year", years=config.parameters.soil_years
    )
    record(project, *published.values())
    return soils


def _stocked_shares(inventory: Inventory) -> dict[str, list[tuple[date, float]]]:
    """Give each stratum's dates, with the share of its plots that had a living tree."""
    records, shares = inventory.stems.records, dict[str, list[tuple[date, float]]]()
    bare = np.bincount(records.plot[records.alive], minlength=len(inventory.plots)) == 0
    for stock in inventory.stocks:
        shares.setdefault(stock.stratum, []).append((stock.campaign.day, max(1 - stock.mean_of(1.0 * bare), 0.0)))
    return shares


def _factors(
    project: Project[ArrConfig], key: str, entry: SoilEntry, climate: str, published: dict[str, Used]
) -> dict[str, Working]:
    """Give the four inputs of eq. 17: the stratum's own, or else the IPCC's, which are added to `published`."""
    reference = _REFERENCES[climate]
    known = bool(entry.reference_tc_ha or reference[entry.type])
    project.observe(NO_REFERENCE, known, column=key, type=entry.type, climate=climate)
    tc_ha = float(reference[entry.type] or "nan")
    defaults = {"reference_tc_ha": (f"soil_reference.{climate}.{entry.type}", tc_ha, "tC/ha", reference["source"])}
    use = _FACTORS[entry.land_use]["applies_to"]
    for factor in ("land_use", "management", "inputs"):
        level = getattr(entry, factor)
        levels = [name for name, row in _FACTORS.items() if (row["factor"], row["applies_to"]) == (factor, use)]
        details = {"level": level, "land_use": entry.land_use, "levels": ", ".join(levels)}
        project.observe(WRONG_LEVEL, level in levels, None, f"{key}.{factor}", None, **details)
        row = _FACTORS[level]
        defaults[f"{factor}_factor"] = (f"soil_factor.{climate}.{level}", float(row[climate]), "", row["source"])
    factors = {}
    for name, (parameter, value, unit, source) in defaults.items():
        if (own := getattr(entry, name)) is not None:
            factors[name] = Working.given(name, own)
            # A richer reference, or a poorer start, leaves more to gain.
            if np.isfinite(value):
                usual = Between(high=value) if name == "reference_tc_ha" else Between(low=value)
                observe_usual(project, f"{key}.{name}", own, usual)
        else:
            factors[name] = Working.parameter(parameter, value)
            published[parameter] = Used(parameter, value, unit, source)
    return factors
