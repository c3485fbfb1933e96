"""Wood products, from the cuts that `growth` plans and those that `harvests` records. eco2for, eq. 13 to 18."""

import math
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path

import numpy as np

from rodal.accounting.credits.account import Account
from rodal.accounting.credits.changes import Span
from rodal.accounting.credits.growth import Growth, Stand, species_values
from rodal.accounting.eligibility.declarations import list_condition
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.species import Species, SpeciesBook
from rodal.accounting.project import Project
from rodal.carbon.days import years_of
from rodal.carbon.groups import group_by, sums
from rodal.carbon.working import Working
from rodal.core.arrays import Dates, Floats
from rodal.core.columns import NOT_NEGATIVE, Column, TableSpec
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.rules import Holds, error, warning
from rodal.core.table import InputTable
from rodal.intake.tables import DATE, SPECIES, STRATUM
from rodal.methodologies.eco2for_ifm import equations as eq
from rodal.methodologies.eco2for_ifm.config import IfmConfig

VOCABULARY = Path(__file__).with_name("vocabulary.yaml")
HARVESTS = TableSpec(
    "harvests",
    Text("The wood really cut, for the wood products", "La madera realmente cortada, para los productos de madera"),
    (
        DATE,
        STRATUM,
        SPECIES,
        Column("volume_m3", "number", Text("Wood cut", "Madera cortada"), "m3", True, NOT_NEGATIVE),
    ),
    measured="volume_m3",
    vocabulary=VOCABULARY,
)

NO_DENSITY = error(
    "volume_without_density",
    Holds(),
    "{species} was cut but has no wood_density. Set it under species.",
    "Se cortó {species}, pero no tiene wood_density. Indíquela en species.",
)
OUTSIDE_LIFE = error(
    "harvest_outside_contract_life",
    Holds(),
    "No contract of stratum {stratum} is alive on {date}. Correct the date, or remove this cut.",
    "Ningún contrato del estrato {stratum} está vigente el {date}. Corrija la fecha o quite esta corta.",
)
NO_SHARES = warning(
    "no_product_shares",
    Holds(),
    "{species} is cut but has neither long_lived_pct nor medium_lived_pct, so its products would count as zero. "
    "Set them under species.",
    "{species} se corta pero no tiene long_lived_pct ni medium_lived_pct, y sus productos contarían como cero. "
    "Indíquelos en species.",
)
OLD_STAND_CUT = warning(
    "harvest_of_old_stand",
    Holds(),
    "Option A credits the new planting alone, but the baseline has {species} too. List only cuts of the new planting.",
    "La opción A solo acredita la nueva plantación, pero la línea base también tiene {species}. Indique solo las "
    "cortas de la nueva plantación.",
)
OVER_THE_STOCK = warning(
    "harvest_over_stock",
    Holds(),
    "That year's cuts are {cut_t:.0f} t of dry wood, and growth never gives stratum {stratum} more than "
    "{most_t:.0f} t. Check the volumes and their unit.",
    "Las cortas de ese año son {cut_t:.0f} t de madera seca, y growth nunca da al estrato {stratum} más de "
    "{most_t:.0f} t. Revise los volúmenes y su unidad.",
)
POOL_NOT_CONSERVATIVE = warning(
    "wood_products_left_out",
    Holds(),
    "In {year} the baseline holds {excess:.1f} tCO2e more in wood products than the project, so leaving that pool out "
    "is not conservative. Add wood_products to pools.",
    "En {year} la línea base guarda {excess:.1f} tCO2e más que el proyecto en productos de madera, así que omitir ese "
    "reservorio no es conservador. Añada wood_products a pools.",
)
_NOT_LOWER = Text(
    "the project's wood products end up holding at least as much as the baseline's",
    "los productos de madera del proyecto acaban guardando al menos tanto como los de la línea base",
)
_ROUNDING_TCO2E = 1e-6
_PRODUCTS = eq.PRODUCTS.where(eq.USED_WOOD)


@dataclass(frozen=True)
class Harvests:
    """The `harvests` table, with each row's stratum and species under their standard names."""

    table: InputTable
    stratum: Labels
    species: Labels


def species_factor(species: Species, key: str) -> Working:
    """Wrap one of a species' values for a formula, under its name in `parameters`. A missing value is zero."""
    return Working.parameter(f"species.{species.entry}.{key}", getattr(species, key) or 0.0)


def _factors(species: Species) -> dict[str, Working]:
    return {key: species_factor(species, key) for key in ("carbon_fraction", "long_lived_pct", "medium_lived_pct")}


def _has_shares(species: Species | None) -> bool:
    return species is None or species.long_lived_pct is not None or species.medium_lived_pct is not None


def stored(species: Species, cut_t: Working, age_years: Working, waste_pct: float) -> Working:
    """Work out the tCO2e that the products of `cut_t` dry tonnes still hold at an age (eq. 15 to 18)."""
    return _PRODUCTS.worked(cut_t=cut_t, age_years=age_years, waste_pct=waste_pct, **_factors(species))


def stored_change(
    species: Species, cut_t: Working, age_years: int, earlier_age: int | None, waste_pct: float
) -> Working:
    """Work out the change in a cut's products between two ages, in tCO2e. `earlier_age` is None for a new cut."""
    now = stored(species, cut_t, Working.given("age_years", age_years), waste_pct)
    if earlier_age is None:
        return now
    before = stored(species, cut_t, Working.given("earlier_age_years", earlier_age), waste_pct)
    return eq.CHANGE.worked(closing_tco2e=now, opening_tco2e=before)


def planned_products_tco2e_ha(stand: Stand, waste_pct: float) -> Floats:
    """Give the tCO2e/ha in the products of all a stand's cuts so far, by project year from 0."""
    cuts = np.flatnonzero(stand.cut_t_ha)
    ages = np.arange(len(stand.cut_t_ha), dtype=float)[:, None] - cuts
    factors = {key: factor.value for key, factor in _factors(stand.species).items()}
    each = _PRODUCTS(cut_t=stand.cut_t_ha[cuts], age_years=ages, waste_pct=waste_pct, **factors)
    return np.asarray(np.where(ages >= 0, each, 0).sum(axis=1))


def planned_products_tco2e(growth: Growth, stand: Stand, waste_pct: float) -> Floats:
    """Give the tCO2e in a stand's wood products on the land that has not left, by project year from 0."""
    area_ha = growth.staying_ha[:, growth.strata.index(stand.stratum)]
    return eq.STOCK(area_ha=area_ha, mean_tco2e_ha=planned_products_tco2e_ha(stand, waste_pct))


def observe_planned_products(project: Project[IfmConfig], growth: Growth) -> None:
    """Compare the scenarios' products (condition 5.7 b), and warn where the pool cannot be counted or left out."""
    cut, excess = [stand for stand in growth.stands if stand.cut_t_ha.any()], np.zeros(len(growth.years) + 1)
    for stand in cut:
        # With no shares to go by, the wood cut is compared as if all of it lasted.
        species = stand.species if _has_shares(stand.species) else replace(stand.species, long_lived_pct=100)
        held = planned_products_tco2e(growth, replace(stand, species=species), project.config.parameters.waste_pct)
        excess += held if stand.scenario == "baseline" else -held
    list_condition(project, "products_not_lower", _NOT_LOWER, not excess[-1] > _ROUNDING_TCO2E)
    if "wood_products" in project.config.pools:
        for stand in cut:
            project.observe(NO_SHARES, _has_shares(stand.species), growth.table, "species", np.array([stand.first_row]))
        return
    worst = int(np.argmax(excess))
    project.observe(
        POOL_NOT_CONSERVATIVE,
        not excess[worst] > _ROUNDING_TCO2E,
        column="pools",
        year=growth.years[0] + worst - 1,
        excess=float(excess[worst]),
    )


def read_harvests(project: Project[IfmConfig], land: Land, book: SpeciesBook, growth: Growth | None) -> Harvests:
    """Read the real cuts and check their dates and, if products are counted, their species and volumes."""
    table = project.tables["harvests"]
    stratum, species = land.strata_in(project, table), book.standard(table.labels("species"))
    days = table.dates("date")[:, None]
    alive = (stratum.codes[:, None] == land.stratum.codes) & (land.starts <= days) & (days <= land.ends)
    project.observe(OUTSIDE_LIFE, alive.any(axis=1) | stratum.blank | table.blank("date"), table, "date")
    if "wood_products" in project.config.pools and len(table):
        known, (density,) = species_values(project, table, species, book, "wood_density")
        first = group_by(species.codes).first
        project.observe(NO_DENSITY, ~(known & np.isnan(density))[first], table, "species", first)
        has_shares = species.lookup(lambda name: _has_shares(book.get(name)), True, bool)
        project.observe(NO_SHARES, has_shares[first], table, "species", first)
        if growth:
            yearly = group_by(stratum.codes, np.unique(years_of(table.dates("date")), return_inverse=True)[1])
            each_t = eq.REAL_CUT(volume_m3=table.numbers("volume_m3"), wood_density=density)
            cut_t = sums(each_t, yearly.index, len(yearly))
            most_t = stratum.lookup(partial(_most_t, growth), np.nan)[yearly.first]
            project.observe(
                OVER_THE_STOCK, ~(cut_t > most_t), table, "volume_m3", yearly.first, cut_t=cut_t, most_t=most_t
            )
        if growth and project.config.parameters.inventory_option == "A":
            old = {(stand.stratum, stand.name) for stand in growth.of("baseline") if stand.standing_t_ha[0] > 0}
            is_new = [key not in old for key in zip(stratum.strings(), species.strings(), strict=True)]
            project.observe(OLD_STAND_CUT, is_new, table, "species")
    return Harvests(table, stratum, species)


def _most_t(growth: Growth, stratum: str) -> float:
    """Give the most dry tonnes above ground that the project scenario ever has in a stratum, before a cut."""
    before_cuts_t_ha = sum(stand.standing_t_ha + stand.cut_t_ha for stand in growth.of("project", stratum))
    return float(np.max(before_cuts_t_ha) * growth.area_ha[growth.strata.index(stratum)])


def credit_products(account: Account, span: Span, harvests: Harvests, book: SpeciesBook, waste_pct: float) -> None:
    """Spread over a span the change in the products of the real cuts, for each species and year of cutting.

    A cut is spread over the stratum's land of its day, and land that leaves gives back its part.
    """
    days, volume_m3 = harvests.table.dates("date"), harvests.table.numbers("volume_m3")
    rows = np.flatnonzero(harvests.stratum.is_in(span.stratum) & (days <= np.datetime64(span.through)))
    years, earlier = years_of(days[rows]), days[rows] <= np.datetime64(span.after)
    groups, tracts = (
        group_by(harvests.species.codes[rows], years, earlier.astype(int)),
        account.land.tracts(span.stratum),
    )

    def staying(cut_days: Dates, day: date) -> Floats:
        """The share of each cut's land that has not left by a day."""
        cut_ha = ((tracts.starts <= cut_days[:, None]) & (cut_days[:, None] <= tracts.ends)) * tracts.area_ha
        return np.asarray((cut_ha * ~tracts.leaving(date.min, day)).sum(axis=1) / cut_ha.sum(axis=1))

    for group, first in enumerate(groups.first):
        species = book.get(harvests.species.names[harvests.species.codes[rows[first]]])
        assert species  # one with no entry was refused
        cuts, year = rows[groups.index == group], int(years[first])
        earlier_age = span.after.year - year if earlier[first] else None
        kept_m3, had_m3 = (math.fsum(volume_m3[cuts] * staying(days[cuts], day)) for day in (span.through, span.after))
        density = species_factor(species, "wood_density")
        cut_t = eq.REAL_CUT.worked(volume_m3=kept_m3, wood_density=density)
        change = stored_change(species, cut_t, span.through.year - year, earlier_age, waste_pct)
        account.spread(span, "removals", "wood_products", change)
        if earlier_age is not None and had_m3 > kept_m3:
            gone_t = eq.REAL_CUT.worked(volume_m3=kept_m3 - had_m3, wood_density=density)
            account.spread(
                span, "removals", "wood_products", stored_change(species, gone_t, earlier_age, None, waste_pct)
            )
