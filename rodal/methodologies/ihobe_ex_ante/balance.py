"""The one balance of a project, and its credits. Ihobe, annex V."""

import math
from dataclasses import dataclass

import numpy as np

from rodal.accounting.config import exact_share
from rodal.accounting.credits.account import Account
from rodal.accounting.credits.changes import Span
from rodal.accounting.credits.settlement import settle
from rodal.accounting.inventory.land import Land
from rodal.accounting.parameters import Used, record
from rodal.accounting.project import Project
from rodal.carbon.days import ONE_DAY
from rodal.carbon.working import Working
from rodal.core.columns import Between
from rodal.core.language import Text
from rodal.core.rules import warning
from rodal.methodologies.ihobe_ex_ante import equations as eq
from rodal.methodologies.ihobe_ex_ante import factors, parcels, rules, soil, vegetation
from rodal.methodologies.ihobe_ex_ante.config import ExAnteConfig
from rodal.methodologies.ihobe_ex_ante.results import EX_ANTE_BALANCES, EX_ANTE_PLANTINGS, EX_ANTE_PROJECTS

PERIOD = "ex-ante"

NO_GAIN = warning(
    "no_removals",
    Between(0, above_low=True),
    "The balance is {value:.1f} tCO2e, so nothing is usable. Check the current and the future use.",
    "El balance es de {value:.1f} tCO2e, así que no hay nada utilizable. Revise el uso actual y el futuro.",
)
STANDING_NOT_COUNTED = warning(
    "standing_forest_not_counted",
    Between(high=0),
    "The calculator leaves out the {value:.1f} tCO2e of the forest that is felled. Counting them, the balance would "
    "be {counted:.1f} tCO2e, not {total:.1f}.",
    "La calculadora omite las {value:.1f} tCO2e del bosque que se corta. Contándolas, el balance sería de "
    "{counted:.1f} tCO2e, no de {total:.1f}.",
)
_CLIMATES = {
    "warm_temperate_moist": Text("Warm temperate, moist", "Templado cálido, húmedo"),
    "warm_temperate_dry": Text("Warm temperate, dry", "Templado cálido, seco"),
}
_USES = {
    "annual_crop": Text("annual crop", "cultivo anual"),
    "perennial_crop": Text("perennial crop", "cultivo perenne"),
    "grassland": Text("grassland", "pastizal"),
    "scrub": Text("scrub", "matorral"),
    "forest": Text("forest", "bosque"),
}


@dataclass(frozen=True, slots=True)
class Part:
    """A signed amount of the balance, such as the soil's gain, with the pool that it is credited to."""

    name: str
    pool: str
    tco2e: Working


def work_out_balance(project: Project[ExAnteConfig], land: Land) -> None:
    """Add up the changes in soil, vegetation and wood products (eq. 3 to 5), and store the balance and credits."""
    config, place = project.config, factors.find_municipality(project.config.municipality)
    assert place  # an unknown one was refused
    area_ha, climate = math.fsum(land.joining_ha), place["climate"]
    record(
        project,
        Used("climate", climate, "", factors.SOURCES["basque_municipalities"]),
        Used("project_area_ha", area_ha, "ha", "the sum of contracts"),
    )

    def over_area(tc_ha: Working) -> Working:
        return eq.OVER_AREA.worked(tc_ha=tc_ha, project_area_ha=area_ha)

    stocks = soil.soil_stocks_tc_ha(project, climate)
    parts = [Part("soil", "soil", over_area(stocks.gain))]
    if loss := soil.harvest_loss_tc_ha(project, stocks.start):
        parts.append(Part("soil_loss", "soil", over_area(eq.DEDUCTED.worked(lost_tc_ha=loss))))
    if config.future.land_use == "forest":
        parts += [Part("vegetation_end", "trees", biomass) for biomass in _planted_tco2e(project)]
    else:
        before, after = vegetation.farmland_tc_ha(config, climate)
        parts.append(Part("vegetation_start", "vegetation", over_area(eq.DEDUCTED.worked(lost_tc_ha=before))))
        parts.append(Part("vegetation_end", "vegetation", over_area(after)))
    standing = math.nan
    if per_m3 := vegetation.felled_tc_per_m3(project):
        if volume := config.current.long_lived_m3_ha:
            kept = eq.FELLED.worked(volume_m3_ha=Working.given("current_long_lived_m3_ha", volume), tc_per_m3=per_m3)
            parts.append(Part("wood_products", "wood_products", over_area(kept)))
        if config.current.standing_m3_ha is not None:
            standing = over_area(eq.FELLED.worked(volume_m3_ha=config.current.standing_m3_ha, tc_per_m3=per_m3)).value

    sizes = {
        f"{name}_tco2e": abs(math.fsum(part.tco2e.value for part in parts if part.name == name))
        for name in ("soil_loss", "vegetation_start", "vegetation_end", "wood_products")
    }
    total = eq.TOTAL.number(part_tco2e=np.array([part.tco2e.value for part in parts]))
    with_standing = eq.WITH_STANDING.number(total_tco2e=total, standing_forest_tco2e=standing)
    project.observe(NO_GAIN, total)
    project.observe(STANDING_NOT_COUNTED, standing, column="current.standing_m3_ha", counted=with_standing, total=total)
    pool_share, usable_pct = _settle(project, land, parts, total), config.parameters.usable_pct
    national_type = rules.NATIONAL_REGISTRY_TYPES.get(rules.project_type(config) or "")
    national = sizes["vegetation_end_tco2e"] if national_type else 0.0
    soil_start = over_area(stocks.start).value
    stock_start = eq.STOCK_START.number(soil_tco2e=soil_start, vegetation_tco2e=sizes["vegetation_start_tco2e"])
    project.store(
        EX_ANTE_BALANCES,
        area_ha=[area_ha],
        soil_start_tc_ha=stocks.start.value,
        soil_end_tc_ha=eq.SOIL_END.number(start_tc_ha=stocks.start.value, gain_tc_ha=stocks.gain.value),
        **sizes,
        stock_start_tco2e=stock_start,
        stock_end_tco2e=eq.STOCK_END.number(stock_start_tco2e=stock_start, total_tco2e=total),
        total_tco2e=total,
        usable_tco2e=eq.USABLE.number(usable_pct=usable_pct, total_tco2e=total),
        guarantee_pool_tco2e=eq.POOL.number(buffer_share=pool_share, usable_pct=usable_pct, total_tco2e=total),
        standing_forest_tco2e=standing,
        total_with_standing_tco2e=with_standing,
        national_registry_tco2e=national,
        national_registry_usable_tco2e=eq.USABLE.number(usable_pct=usable_pct, total_tco2e=national),
    )
    _describe(project, place, national_type)


def _planted_tco2e(project: Project[ExAnteConfig]) -> list[Working]:
    """Work out each entry of the future forest, and store its row of `ex_ante_plantings`."""
    amounts = []
    for number, planting in enumerate(project.config.future.planting, 1):
        per_tree = vegetation.tco2_per_tree(project, number, planting)
        trees = Working.parameter(f"future.planting.{number}.trees", planting.trees)
        amounts.append(eq.PLANTED.worked(trees=trees, tco2_per_tree=per_tree))
        project.store(
            EX_ANTE_PLANTINGS,
            entry=[number],
            species=planting.species,
            trees=planting.trees,
            rotation_years=[vegetation.felling_age(project.config, planting)],
            tco2_per_tree=per_tree.value,
            biomass_tco2e=amounts[-1].value,
            area_ha=[planting.area_ha],
            biomass_tco2e_ha=eq.PLANTED_PER_HA.number(
                planted_tco2e=amounts[-1].value, area_ha=planting.area_ha or math.nan
            ),
        )
    return amounts


def _settle(project: Project[ExAnteConfig], land: Land, parts: list[Part], total_tco2e: float) -> float:
    """Credit the parts to one period, all in the starting year. Return the guarantee pool's share of the net."""
    config = project.config
    account = Account(parcels.from_the_start(land, config))
    for name in land.strata:
        span = Span(PERIOD, name, config.start_date - ONE_DAY, parcels.last_day(config))
        account.open(span, series="ex_ante", ex_ante=True)
    stratum = land.strata[0] if len(land.strata) == 1 else None
    for part in parts:
        account.post(PERIOD, config.start_date.year, stratum, "removals", part.pool, part.tco2e)
        held_back = part.tco2e  # a loss is held back whole: it earns nothing, and there is nothing earlier to reverse
        if total_tco2e > 0:
            held_back = eq.HELD_BACK.worked(part_tco2e=part.tco2e, usable_pct=config.parameters.usable_pct)
        account.post(PERIOD, config.start_date.year, stratum, "above_cap", part.pool, held_back)
    of_what_remains = exact_share(config.parameters.guarantee_pool_pct)
    pool_share = of_what_remains / (1 + of_what_remains)
    settle(project, account, pool_share)
    return float(pool_share)


def _describe(project: Project[ExAnteConfig], place: factors.Row, national_type: str | None) -> None:
    """Store the project's row of `ex_ante_projects`: its promoter, place, change of use and type."""
    config, letter = project.config, rules.project_type(project.config)
    sentences = {
        "climate": _CLIMATES[place["climate"]],
        "change": Text("From {current} to {future}", "De {current} a {future}").format(
            current=_USES[config.current.land_use], future=_USES[config.future.land_use]
        ),
        "type_meaning": rules.PROJECT_TYPES.get(letter or "", Text("None fits", "No encaja en ninguna")),
    }
    felled = any(vegetation.felling_age(config, planting) for planting in config.future.planting)
    described = {
        "promoter": config.promoter,
        "promoter_tax_id": config.promoter_tax_id,
        "municipality": place["municipality"],
        "province": place["province"],
        "permanence_years": config.permanence_years,
        "project_type": letter,
        "option": ("B" if felled else "A") if config.future.land_use == "forest" else None,
        "national_registry_type": national_type,
        **{f"{name}_en": text.en for name, text in sentences.items()},
        **{f"{name}_es": text.es for name, text in sentences.items()},
    }
    project.store_records(EX_ANTE_PROJECTS, [described])
