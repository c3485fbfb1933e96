"""eco2for's conditions of eligibility, and what it asks of the growth table and the inventory."""

from collections.abc import Sequence

import numpy as np

from rodal.accounting.credits.growth import Growth
from rodal.accounting.eligibility.cadastre import references_of
from rodal.accounting.eligibility.declarations import list_condition
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.plots import Campaign
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.inventory.strata import StratumStock
from rodal.accounting.project import Project
from rodal.carbon.days import as_date
from rodal.carbon.groups import group_by
from rodal.core.columns import Between
from rodal.core.language import Text
from rodal.core.rules import Holds, Unique, error, warning
from rodal.methodologies.eco2for_ifm.checklist import list_statements
from rodal.methodologies.eco2for_ifm.config import IfmConfig
from rodal.methodologies.eco2for_ifm.scenarios import gains_tco2e

SHORT_PERMANENCE = error(
    "permanence_too_short",
    Between(low=30),
    "permanence_years is {value}; the methodology needs at least {low}.",
    "permanence_years es {value}; la metodología exige al menos {low}.",
)
NO_PERMANENCE = warning(
    "not_declared",
    Holds(),
    "permanence_years is not stated. Give the years for which the forest will be kept: 30 or more.",
    "No se indica permanence_years. Dé los años que se mantendrá el bosque: 30 o más.",
)
TOO_SMALL = error(
    "area_too_small",
    Between(low=1 - 1e-9),
    "The contracts add up to {value} ha; a forest has at least 1 ha. Check the areas and their unit.",
    "Los contratos suman {value} ha; un bosque tiene al menos 1 ha. Revise las superficies y su unidad.",
)
OLD_INVENTORY = error(
    "initial_inventory_too_old",
    Between(high=10),
    "initial_inventory_year is {year}, {value} years before the start; the most allowed is {high}. Take a new one.",
    "initial_inventory_year es {year}, {value} años antes del inicio; el máximo es {high}. Haga un inventario nuevo.",
)
LATE_INVENTORY = warning(
    "initial_inventory_after_start",
    Between(low=0),
    "initial_inventory_year is {year}, after the start, yet year 0 of growth is taken as the start. Check both.",
    "initial_inventory_year es {year}, posterior al inicio, pero el año 0 de growth se toma como el inicio. Revíselo.",
)
REPEATED_REFERENCE = error(
    "repeated_cadastral_reference",
    Unique(),
    "Another contract has the cadastral reference {cadastral_reference} too. Each parcel has its own.",
    "Otro contrato tiene también la referencia catastral {cadastral_reference}. Cada parcela tiene la suya.",
)
NO_ROOT_RATIO = error(
    "no_root_ratio",
    Holds(),
    "{name} has no root_ratio, which this methodology needs for each species. Set it under species.",
    "{name} no tiene root_ratio, que esta metodología exige para cada especie. Indíquelo en species.",
)
NO_GROWTH = error(
    "missing_table",
    Holds(),
    "growth has no rows, and the baseline and the cap come from it. Add both scenarios.",
    "growth no tiene filas, y de ahí salen la línea base y el tope. Añada ambos escenarios.",
)
DIFFERENT_STARTS = error(
    "scenarios_start_differently",
    Holds(),
    "In stratum {stratum}, {species} starts with {own:.6g} t/ha in this scenario and {other:.6g} in the other. "
    "Year 0 must be the same in both.",
    "En el estrato {stratum}, {species} parte de {own:.6g} t/ha en este escenario y de {other:.6g} en el otro. "
    "El año 0 debe ser igual en ambos.",
)
SHORT_TABLE = warning(
    "growth_too_short",
    Holds(),
    "growth covers {covered} years, and {key} is {years}. Extend it, or the long-term cap misses the later cuts.",
    "growth abarca {covered} años, y {key} es {years}. Amplíela, o el tope a largo plazo omitirá las cortas finales.",
)
BELOW_BASELINE = warning(
    "ends_below_baseline",
    Between(low=-1e-6),
    "In {year} the project ends {shortfall:.1f} tCO2e below its baseline, so earlier credits would be reversed. "
    "Check both scenarios.",
    "En {year} el proyecto termina {shortfall:.1f} tCO2e por debajo de su línea base, y los créditos anteriores se "
    "revertirían. Revise ambos escenarios.",
)
PAST_THE_TABLE = error(
    "campaign_after_growth",
    Holds(),
    "Campaign {name} closes in {year}, but growth ends in {last}, so the baseline is unknown. Extend growth.",
    "La campaña {name} cierra en {year}, pero growth termina en {last} y falta la línea base. Amplíe growth.",
)
PAST_THE_STAND = error(
    "campaign_after_growth",
    Holds(),
    "The baseline of {species} in stratum {stratum} stops in {last}, and credits run to {until}, so its later growth "
    "would be credited. Add a later row.",
    "La línea base de {species} en el estrato {stratum} acaba en {last} y los créditos llegan a {until}, así que se "
    "acreditaría su crecimiento posterior. Añada una fila más tardía.",
)
NO_OPENING = error(
    "stratum_without_opening",
    Holds(),
    "Stratum {name} is measured whole but has no rows in growth, so all that it held at the start would be credited. "
    "Add both scenarios.",
    "El estrato {name} se mide entero pero no tiene filas en growth, y se acreditaría todo lo que tenía al inicio. "
    "Añada ambos escenarios.",
)
LOOKS_LIKE_WHOLE_STAND = warning(
    "option_a_with_whole_stand",
    Holds(),
    "Stratum {name} holds {found:.1f} tCO2e/ha in campaign {when}, where the new planting should have about "
    "{modelled:.1f}. If the old trees were measured too, set inventory_option to B.",
    "El estrato {name} tiene {found:.1f} tCO2e/ha en la campaña {when}, y la nueva plantación debería rondar "
    "{modelled:.1f}. Si se midió también el arbolado anterior, ponga inventory_option en B.",
)
_CHECKED = {
    "permanence": Text("the permanence is at least 30 years", "la permanencia es de al menos 30 años"),
    "area": Text("the forest covers at least 1 ha", "el bosque ocupa al menos 1 ha"),
    "initial_inventory": Text(
        "the first inventory is at most 10 years older than the start",
        "el inventario inicial es como mucho 10 años anterior al inicio",
    ),
    "cadastral_references": Text(
        "each parcel has its own cadastral reference", "cada parcela tiene su propia referencia catastral"
    ),
}
_MODELLED = Text(
    "both scenarios start alike, and are modelled over the permanence and any stated rotation",
    "ambos escenarios parten de lo mismo, y se modelan para toda la permanencia y el turno que se indique",
)
_GAINS = Text("the project removes more than its baseline", "el proyecto absorbe más que su línea base")


def inventory_age_years(config: IfmConfig) -> int:
    """Count the years from the initial inventory to the start: 0 if its year is not stated, negative if later."""
    return config.start_date.year - (config.parameters.initial_inventory_year or config.start_date.year)


def observe_eligibility(project: Project[IfmConfig], land: Land) -> None:
    """Check and list the conditions: permanence, area, the inventory's age, cadastral references and declarations."""
    config, year = project.config, project.config.parameters.initial_inventory_year
    project.observe(NO_PERMANENCE, config.permanence_years is not None, column="permanence_years")
    project.observe(SHORT_PERMANENCE, config.permanence_years or np.nan, column="permanence_years")
    project.observe(TOO_SMALL, land.joining_ha.sum() or np.nan, land.table, "area_ha", np.array([-1]))
    for rule in (OLD_INVENTORY, LATE_INVENTORY):
        project.observe(rule, inventory_age_years(config), column="parameters.initial_inventory_year", year=year)
    references = references_of(land.table)
    held = group_by(land.contract_id.codes, references.codes)
    starts, ends = land.starts[held.first], land.ends[held.first]
    np.minimum.at(starts, held.index, land.starts)
    np.maximum.at(ends, held.index, land.ends)
    order = np.lexsort((starts, references.codes[held.first]))
    first = held.first[order]
    # A contract that starts after the one before it on its parcel has ended repeats nothing.
    parcel = references.codes[first]
    apart = (parcel[1:] != parcel[:-1]) | (starts[order[1:]] > ends[order[:-1]])
    spell = np.cumsum(np.append(True, apart))[: len(first)]
    project.observe(REPEATED_REFERENCE, np.where(parcel < 0, -1, spell), land.table, "cadastral_reference", first)

    # Whatever is stated and wrong has blocked the project, so a line is either met or open.
    stated = (config.permanence_years, True, year, not references.blank.any())
    for (item, condition), fact in zip(_CHECKED.items(), stated, strict=True):
        list_condition(project, item, condition, True if fact else None)
    list_statements(project)


def measured_species(inventory: Inventory) -> list[str]:
    """List the species of the stems that count, by name."""
    species = inventory.stems.counted.species
    return sorted(species.names[np.unique(species.codes[~species.blank])])


def observe_root_ratios(project: Project[IfmConfig], inventory: Inventory, names: Sequence[str]) -> None:
    """Require a root ratio in the entry of every measured species, and of each species in `names`."""
    every = sorted({*measured_species(inventory), *names})
    has_one = [species is None or species.root_ratio is not None for species in inventory.book.each(every)]
    project.observe(NO_ROOT_RATIO, has_one, column="species", name=every)


def observe_growth(project: Project[IfmConfig], growth: Growth | None) -> None:
    """Check that `growth` has rows, starts both scenarios alike, runs long enough and does not end in a loss."""
    config, table = project.config, project.tables["growth"]
    project.observe(NO_GROWTH, len(table) > 0 or not table.origins, table, rows=np.array([-1]))
    if not growth:
        return
    starts = {(s.scenario, s.stratum, s.name): float(s.standing_t_ha[0]) for s in growth.stands}
    judged = [s for s in growth.stands if s.scenario == "baseline" or ("baseline", s.stratum, s.name) not in starts]
    own = np.array([stand.standing_t_ha[0] for stand in judged])
    other = np.array(
        [starts.get(("project" if s.scenario == "baseline" else "baseline", s.stratum, s.name), 0.0) for s in judged]
    )
    rows = np.array([stand.first_row for stand in judged])
    same = np.isclose(own, other, rtol=1e-9, atol=1e-9)
    project.observe(DIFFERENT_STARTS, same, table, "above_ground_t_ha", rows, own=own, other=other)

    covered, whole_file = len(growth.years), np.array([-1])
    lengths = {"permanence_years": config.permanence_years, "rotation_years": config.parameters.rotation_years}
    for key, years in lengths.items():
        project.observe(
            SHORT_TABLE, covered >= (years or 0), table, None, whole_file, covered=covered, key=key, years=years
        )
    gain = float(gains_tco2e(config, growth)[-1])
    project.observe(BELOW_BASELINE, gain, table, None, whole_file, year=growth.years[-1], shortfall=-gain)
    long_enough = covered >= max(years or 0 for years in lengths.values())
    list_condition(project, "scenarios_modelled", _MODELLED, long_enough and (bool(config.permanence_years) or None))
    list_condition(project, "above_baseline", _GAINS, gain > 1e-6)


def _observe_baselines(project: Project[IfmConfig], land: Land, growth: Growth, stocks: Sequence[StratumStock]) -> None:
    """Require rows in `growth` for each measured stratum, and a baseline that reaches its last campaign."""
    measured_until = {stock.stratum: min(stock.campaign.day.year, growth.years[-1]) for stock in stocks}
    for name, until in measured_until.items():
        modelled, first_row = bool(growth.of("project", name)), np.array([land.rows_of(name).start])
        project.observe(NO_OPENING, modelled, land.table, None, first_row, name=name)
        for stand in growth.of("baseline", name):
            last = growth.years[0] + stand.last_year - 1
            known = bool(until <= last or stand.standing_t_ha[-1] == 0)
            project.observe(
                PAST_THE_STAND, known, growth.table, "year", np.array([stand.last_row]), last=last, until=until
            )


def observe_campaigns(
    project: Project[IfmConfig],
    land: Land,
    growth: Growth,
    campaigns: Sequence[Campaign],
    stocks: Sequence[StratumStock],
) -> None:
    """Check that the baseline covers the campaigns (option B), or that the stocks look like new planting (A)."""
    if project.config.parameters.inventory_option == "B":
        # Past its contracts' end a stratum has no baseline to accrue.
        last_day = max(map(as_date, np.unique(land.ends)), default=project.config.start_date)
        names, years = [c.name for c in campaigns], [min(c.day, last_day).year for c in campaigns]
        within = [year <= growth.years[-1] for year in years]
        rows = np.full(len(years), -1)
        project.observe(PAST_THE_TABLE, within, growth.table, None, rows, name=names, year=years, last=growth.years[-1])
        _observe_baselines(project, land, growth, stocks)
        return
    with_project, baseline = growth.trees_tco2e_ha("project"), growth.trees_tco2e_ha("baseline")
    for stock in (stock for stock in stocks if stock.campaign.day.year in growth.years):
        cell = growth.years.index(stock.campaign.day.year) + 1, land.strata.index(stock.stratum)
        new, old = max(float(with_project[cell] - baseline[cell]), 0.0), float(baseline[cell])
        # Nearer to the whole stand than to the new planting, and well over the latter.
        whole = old > 0 and stock.mean_tco2e_ha > max(new + old / 2, 1.5 * new)
        details = {"name": stock.stratum, "when": stock.campaign.name, "found": stock.mean_tco2e_ha, "modelled": new}
        project.observe(LOOKS_LIKE_WHOLE_STAND, not whole, None, "parameters.inventory_option", None, **details)
