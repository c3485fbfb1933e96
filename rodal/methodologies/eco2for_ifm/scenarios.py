"""Project against baseline in the growth table: the projection, the long-term cap and the baseline of a period."""

from datetime import date

import numpy as np

from rodal.accounting.credits.account import Account
from rodal.accounting.credits.changes import Span
from rodal.accounting.credits.growth import SCENARIOS, Growth, Scenario, Stand
from rodal.accounting.parameters import Used, record
from rodal.accounting.project import Project
from rodal.accounting.result_tables import FIXED_VALUES
from rodal.carbon.days import ONE_DAY, days_alive, days_in_year, vintages
from rodal.carbon.formula import evaluate
from rodal.carbon.working import Working
from rodal.core.arrays import Floats
from rodal.core.columns import Field, ResultSpec
from rodal.core.language import Text
from rodal.core.rules import Holds, warning
from rodal.methodologies.eco2for_ifm import equations as eq
from rodal.methodologies.eco2for_ifm.config import CITATION, IfmConfig
from rodal.methodologies.eco2for_ifm.products import planned_products_tco2e, species_factor, stored_change

CAP = "cap_tco2e"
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

CAP_IS_FIXED = warning(
    "cap_is_fixed",
    Holds(),
    "The first issuance fixed the long-term cap at {fixed:.2f} tCO2e. It stays, though growth now gives {now}.",
    "La primera emisión fijó el tope a largo plazo en {fixed:.2f} tCO2e. Se mantiene, aunque growth da ahora {now}.",
)
GREW_BEFORE_JOINING = warning(
    "growth_before_joining",
    Holds(),
    "Land that joins stratum {name} on {day} opens at year 0's stock, so the {tco2e:.1f} tCO2e that the baseline grew "
    "on it until then count as a gain. Set {column} to true to take them off.",
    "El terreno que entra en el estrato {name} el {day} parte de las existencias del año 0, y las {tco2e:.1f} tCO2e "
    "que la línea base creció en él hasta entonces cuentan como ganancia. Ponga {column} en true para restarlas.",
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


def long_term_cap_tco2e(project: Project[IfmConfig], growth: Growth) -> float | None:
    """Give and store the cap (eq. 19): the one that an issuance fixed, or else the mean gain if a scenario cuts."""
    modelled = None
    if any(stand.cut_t_ha.any() for stand in growth.stands):
        gains = gains_tco2e(project.config, growth)
        # With NumPy's sum: an Equation's exact one can differ in the last bit from the cap of an issued run.
        modelled = float(evaluate(eq.CAP.tree, {"gain_tco2e": gains, "n": len(gains)}, np.sum))
    cap = project.fixed.get(CAP, modelled)
    if cap is not None:
        now = Text("none", "ninguno") if modelled is None else f"{modelled:.2f}"
        project.observe(CAP_IS_FIXED, modelled is not None and abs(modelled - cap) < 0.005, fixed=cap, now=now)
        project.store(FIXED_VALUES, name=[CAP], value=[cap])
        record(project, Used(CAP, cap, "tCO2e", f"{CITATION}, eq. 19; the first issuance fixes it"))
    return cap


def accrue_baseline(project: Project[IfmConfig], account: Account, span: Span, growth: Growth) -> None:
    """Post option B's baseline: each year's modelled change, on the contracts' area and days within the span."""
    config, extents = project.config, account.spans[span].sum(axis=1).tolist()
    for vintage, extent in zip(vintages(span.after, span.through), extents, strict=True):
        if not extent:
            continue
        for stand in growth.of("baseline", span.stratum):
            for pool, per_ha in _baseline_changes(config, stand, growth.years.index(vintage) + 1):
                amount = eq.BASELINE.worked(hectare_years=extent, change_tco2e_ha=per_ha)
                account.post(span.period, vintage, span.stratum, "baseline", pool, amount)
    _weigh_growth_before_joining(project, account, span, growth)


def _baseline_changes(config: IfmConfig, stand: Stand, year: int) -> list[tuple[str, Working]]:
    """Work out a baseline stand's change in one project year, in tCO2e/ha: trees, dead wood and each cut's products."""
    trees = eq.BASELINE_TREES.worked(
        standing_t_ha=stand.standing_t_ha[year],
        standing_before_t_ha=stand.standing_t_ha[year - 1],
        root_ratio=species_factor(stand.species, "root_ratio"),
        carbon_fraction=species_factor(stand.species, "carbon_fraction"),
    )
    changes = _with_dead_wood(config, trees)
    if "wood_products" in config.pools:
        for cut_year in np.flatnonzero(stand.cut_t_ha[: year + 1]).tolist():
            cut, age = Working.given("cut_t_ha", stand.cut_t_ha[cut_year]), year - cut_year
            change = stored_change(stand.species, cut, age, age - 1 if age else None, config.parameters.waste_pct)
            changes.append(("wood_products", change))
    return changes


def _with_dead_wood(config: IfmConfig, trees: Working) -> list[tuple[str, Working]]:
    pools = [("trees", trees)]
    if "dead_wood" in config.pools:
        pools.append(("dead_wood", eq.DEAD_WOOD.worked(trees_tco2e=trees, dead_wood_share=dead_wood_share(config))))
    return pools


def _weigh_growth_before_joining(project: Project[IfmConfig], account: Account, span: Span, growth: Growth) -> None:
    """Charge, or else warn of, what the baseline grew on late land before that land joined.

    Such land opens at year 0's stock, so that growth would pass for a gain.
    """
    config, land, rows = project.config, account.land, account.land.rows_of(span.stratum)
    starts, first_day = land.starts[rows], np.datetime64(config.start_date)
    late = (starts > first_day) & (starts > np.datetime64(span.after)) & (starts <= np.datetime64(span.through))
    yearly = np.diff(growth.trees_tco2e_ha("baseline")[:, growth.strata.index(span.stratum)])
    for joining in np.unique(starts[late]):
        day: date = joining.item()
        waited = days_alive(np.array([first_day]), np.array([joining - 1]), config.start_date - ONE_DAY, day)[:, 0]
        shares = waited / [days_in_year(year) for year in growth.years[: len(waited)]]
        grown = eq.BEFORE_JOINING.worked(
            late_area_ha=float(land.area_ha[rows][starts == joining].sum()),
            grown_before_joining_tco2e_ha=float(shares @ yearly[: len(shares)]),
        )
        amounts = _with_dead_wood(config, grown)
        if config.parameters.charge_growth_before_joining:
            for pool, amount in amounts:
                account.post(span.period, day.year, span.stratum, "baseline", pool, amount)
        else:
            tco2e, key = sum(amount.value for _, amount in amounts), "parameters.charge_growth_before_joining"
            project.observe(GREW_BEFORE_JOINING, not tco2e, column=key, name=span.stratum, day=day, tco2e=tco2e)
