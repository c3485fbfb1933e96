"""Project against baseline in the growth table: the projection, and the baseline of a period."""

from dataclasses import replace
from datetime import date

import numpy as np

from rodal.accounting.credits.account import Account
from rodal.accounting.credits.changes import Span
from rodal.accounting.credits.growth import SCENARIOS, Growth, Scenario, Stand
from rodal.accounting.inventory.tracts import Tracts
from rodal.accounting.project import Project
from rodal.carbon.days import NEVER, ONE_DAY, days_alive, days_in_year, vintages
from rodal.carbon.working import Working
from rodal.core.arrays import Dates, Floats
from rodal.core.columns import Field, ResultSpec
from rodal.core.language import Text
from rodal.methodologies.eco2for_ifm import equations as eq
from rodal.methodologies.eco2for_ifm.config import IfmConfig
from rodal.methodologies.eco2for_ifm.products import (
    planned_products_tco2e,
    planned_products_tco2e_ha,
    species_factor,
    stored_change,
)

_HEADINGS = {"project": Text("Project: ", "Proyecto: "), "baseline": Text("Baseline: ", "Línea base: ")}
_POOLS = {
    "trees": Text("trees", "árboles"),
    "dead_wood": Text("dead wood", "madera muerta"),
    "wood_products": Text("wood products", "productos de madera"),
}

SCENARIO_STOCKS = ResultSpec(
    "scenario_stocks",
    "Modelled stocks at the end of each year, after its cut. The first row is the start; a pool left out is null",
    (
        Field("year", "integer", "The calendar year", heading=Text("Year", "Año")),
        *(
            Field(f"{scenario}_{pool}_tco2e", "number", (heading + name).en, "tCO2e", heading + name)
            for scenario, heading in _HEADINGS.items()
            for pool, name in _POOLS.items()
        ),
        Field(
            "gain_tco2e", "number", "Project less baseline, whose mean is the cap", "tCO2e", Text("Gain", "Ganancia")
        ),
    ),
    title=Text("Modelled stocks of both scenarios", "Existencias modeladas de ambos escenarios"),
)


def dead_wood_share(config: IfmConfig) -> Working:
    """Give dead wood as a fraction of the trees' stock (eq. 12)."""
    return eq.DEAD_WOOD_SHARE.worked(dead_wood_pct=config.parameters.dead_wood_pct)


def pool_stocks_tco2e(config: IfmConfig, growth: Growth, scenario: Scenario) -> dict[str, Floats]:
    """Give a scenario's modelled stock in each counted pool, by project year from 0."""
    pools = {"trees": growth.trees_tco2e(scenario).sum(axis=1)}
    if "dead_wood" in config.pools:
        pools["dead_wood"] = eq.DEAD_WOOD(trees_tco2e=pools["trees"], dead_wood_share=dead_wood_share(config).value)
    if "wood_products" in config.pools:
        pools["wood_products"] = np.zeros(len(growth.years) + 1)
        for stand in growth.of(scenario):
            pools["wood_products"] += planned_products_tco2e(growth, stand, config.parameters.waste_pct)
    return pools


def yearly_changes_tco2e(config: IfmConfig, growth: Growth, scenario: Scenario) -> Floats:
    """Give a scenario's change in all counted pools together, for each of years 1 to n (eq. 4 and 5)."""
    stocks: Floats = np.sum(list(pool_stocks_tco2e(config, growth, scenario).values()), axis=0)
    return eq.CHANGE(closing_tco2e=stocks[1:], opening_tco2e=stocks[:-1])


def gains_tco2e(config: IfmConfig, growth: Growth) -> Floats:
    """Give the project's change less the baseline's, from the start to each of years 1 to n."""
    changes = {f"{scenario}_change_tco2e": yearly_changes_tco2e(config, growth, scenario) for scenario in SCENARIOS}
    return np.cumsum(eq.YEARLY_GAIN(**changes))


def store_scenarios(project: Project[IfmConfig], growth: Growth) -> None:
    """Store both scenarios' pools and the running gain in `scenario_stocks`, from the year before the start."""
    project.store(
        SCENARIO_STOCKS,
        year=[growth.years[0] - 1, *growth.years],
        gain_tco2e=np.append(0.0, gains_tco2e(project.config, growth)),
        **{
            f"{scenario}_{pool}_tco2e": stocks
            for scenario in SCENARIOS
            for pool, stocks in pool_stocks_tco2e(project.config, growth, scenario).items()
        },
    )


def accrue_baseline(project: Project[IfmConfig], account: Account, span: Span, growth: Growth) -> None:
    """Post option B's baseline: each year's modelled change, on the contracts' area and days within the span."""
    config, extents = project.config, account.spans[span].sum(axis=1).tolist()
    tracts = account.land.tracts(span.stratum)
    uncut = tracts.hectare_years(span.after, span.through) @ _missed_shares(growth, config.start_date, tracts).T
    for vintage, extent, uncut_by_year in zip(vintages(span.after, span.through), extents, uncut, strict=True):
        # Only a stratum that closes can outlive the table, and it gives back whatever it was charged.
        if not extent or vintage not in growth.years:
            continue
        year = growth.years.index(vintage) + 1
        for stand in growth.of("baseline", span.stratum):
            for pool, per_ha, since in _baseline_changes(config, stand, year):
                # The products of an earlier cut decay only on the land that was charged for that cut.
                own = extent - uncut_by_year[since - 1] if since < year else extent
                amount = eq.BASELINE.worked(hectare_years=own, change_tco2e_ha=per_ha)
                account.post(span.period, vintage, span.stratum, "baseline", pool, amount)
    _post_leaving(config, account, span, growth)


def _baseline_changes(config: IfmConfig, stand: Stand, year: int) -> list[tuple[str, Working, int]]:
    """Work out a baseline stand's change in one project year, in tCO2e/ha: trees, dead wood and each cut's products.

    Each comes with the year in which it arose: this one, or that of its cut.
    """
    trees = eq.BASELINE_TREES.worked(
        standing_t_ha=stand.standing_t_ha[year],
        standing_before_t_ha=stand.standing_t_ha[year - 1],
        root_ratio=species_factor(stand.species, "root_ratio"),
        carbon_fraction=species_factor(stand.species, "carbon_fraction"),
    )
    changes = [(pool, change, year) for pool, change in _with_dead_wood(config, trees)]
    if "wood_products" in config.pools:
        for cut_year in np.flatnonzero(stand.cut_t_ha[: year + 1]).tolist():
            cut, age = Working.given("cut_t_ha", stand.cut_t_ha[cut_year]), year - cut_year
            change = stored_change(stand.species, cut, age, age - 1 if age else None, config.parameters.waste_pct)
            changes.append(("wood_products", change, cut_year))
    return changes


def _with_dead_wood(config: IfmConfig, trees: Working) -> list[tuple[str, Working]]:
    pools = [("trees", trees)]
    if "dead_wood" in config.pools:
        pools.append(("dead_wood", eq.DEAD_WOOD.worked(trees_tco2e=trees, dead_wood_share=dead_wood_share(config))))
    return pools


def baseline_tco2e_ha(growth: Growth, stratum: str, start: date, through: Dates) -> Floats:
    """Give the baseline's trees at the end of each day: year 0, and each year's change as it accrues by days."""
    stocks = growth.trees_tco2e_ha("baseline")[:, growth.strata.index(stratum)]
    return np.asarray(stocks[0] + np.diff(stocks) @ _year_shares(growth, start, through))


def _year_shares(growth: Growth, start: date, through: Dates) -> Floats:
    """Give the share of each project year (rows) that lies between the start and the end of each day (columns)."""
    days = days_alive(
        np.full(len(through), np.datetime64(start)), through, start - ONE_DAY, date(growth.years[-1], 12, 31)
    )
    return np.asarray(days / np.array([days_in_year(year) for year in growth.years])[:, None])


def _missed_shares(growth: Growth, start: date, tracts: Tracts) -> Floats:
    """Give the share of each project year's days (rows) that passed before each tract joined (columns)."""
    return _year_shares(growth, start, tracts.starts - 1) / _year_shares(growth, start, np.array([NEVER]))


def _charged_products_tco2e_ha(config: IfmConfig, growth: Growth, stratum: str, tracts: Tracts) -> Floats:
    """Add up the baseline's wood products that `accrue_baseline` charges each tract over its whole stay."""
    start, charged = config.start_date, np.zeros(len(tracts.row))
    stayed = _year_shares(growth, start, tracts.ends) - _year_shares(growth, start, tracts.starts - 1)
    missed = _missed_shares(growth, start, tracts)
    for stand in growth.of("baseline", stratum):
        for year in np.flatnonzero(stand.cut_t_ha).tolist():
            one_cut = replace(stand, cut_t_ha=stand.cut_t_ha * (np.arange(len(stand.cut_t_ha)) == year))
            changes = np.diff(planned_products_tco2e_ha(one_cut, config.parameters.waste_pct))
            charged += changes[year - 1] * stayed[year - 1] + (1 - missed[year - 1]) * (changes[year:] @ stayed[year:])
    return charged


def _post_leaving(config: IfmConfig, account: Account, span: Span, growth: Growth) -> None:
    """Take off the baseline the stock of land that leaves, since the measured change has lost it too.

    That is its trees on its last day, and the products that it was charged for.
    """
    tracts = account.land.tracts(span.stratum)
    leavers = tracts.take(tracts.leaving(span.after, span.through))
    trees = baseline_tco2e_ha(growth, span.stratum, config.start_date, leavers.ends)
    products = _charged_products_tco2e_ha(config, growth, span.stratum, leavers)
    for left_ha, trees_tco2e_ha, charged in zip(leavers.area_ha, trees, products, strict=True):
        amounts = _with_dead_wood(config, eq.BASELINE_LEAVES.worked(left_ha=left_ha, left_tco2e_ha=trees_tco2e_ha))
        if "wood_products" in config.pools and charged:
            amounts.append(("wood_products", eq.BASELINE_LEAVES.worked(left_ha=left_ha, left_tco2e_ha=charged)))
        for pool, amount in amounts:
            account.spread(span, "baseline", pool, amount)
