"""Methane and nitrous oxide from fires. Every fire counts, however small or early."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from rodal.accounting.emissions.disturbances import Disturbance, disturbances_in
from rodal.accounting.emissions.events import Events
from rodal.accounting.emissions.warming import WarmingParameters, warming_potentials
from rodal.accounting.inventory.land import Land
from rodal.accounting.project import Project
from rodal.carbon import shared_equations as shared
from rodal.carbon.crediting import TermName
from rodal.carbon.days import years_of
from rodal.carbon.emissions import Gases
from rodal.core.arrays import Bools, Floats
from rodal.core.columns import NOT_NEGATIVE, Between, Column, TableSpec
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.names import plain
from rodal.core.rules import Filled, Holds, error, warning
from rodal.core.table import InputTable
from rodal.intake.config import setting
from rodal.intake.settings import Settings
from rodal.intake.tables import AREA_HA, DATE

AR_TOOL08 = "CDM AR-TOOL08"
_IPCC = "IPCC 2006, volume 4, table 2.5"
FORESTS = ("tropical_forest", "other_forest")
VEGETATIONS = (*FORESTS, "grassland")
GASES = ("ch4_g_kg", "n2o_g_kg")
TROPICAL_AGES_YEARS = (5, 10, 17)

FIRES = TableSpec(
    "fires",
    Text("Burns and wildfires", "Quemas e incendios"),
    (
        DATE,
        Column(
            "kind",
            "text",
            Text("Kind of fire", "Tipo de fuego"),
            required=True,
            choices=("site_preparation", "residues", "wildfire"),
        ),
        AREA_HA,
        Column("fuel_t_ha", "number", Text("Dry mass exposed", "Masa seca expuesta"), "t/ha", True, NOT_NEGATIVE),
        Column("vegetation", "text", Text("What burnt", "Lo que ardió"), choices=(*VEGETATIONS, "organic_soil")),
        Column(
            "combustion_factor",
            "number",
            Text("Share of the fuel that burnt, 0 to 1", "Parte del combustible que ardió, de 0 a 1"),
            "fraction",
            limits=Between(0, 1),
        ),
        Column("stratum", "text", Text("The stratum that burnt", "El estrato que ardió")),
        Column(
            "ch4_g_kg", "number", Text("Its own methane factor", "Su factor de metano"), "g/kg", limits=NOT_NEGATIVE
        ),
        Column("n2o_g_kg", "number", Text("Its own N2O factor", "Su factor de N2O"), "g/kg", limits=NOT_NEGATIVE),
    ),
    keeps_further_columns=True,
    measured="area_ha",
    vocabulary=Path(__file__).parents[1] / "vocabulary.yaml",
)
SCENARIO = Column(
    "scenario", "text", Text("If blank, the project", "En blanco: el proyecto"), choices=("project", "baseline")
)
FIRES_AS_LOSSES = FIRES.with_columns(FIRES.by_name["fuel_t_ha"].optional(), SCENARIO)

NO_VEGETATION = error(
    "fire_without_vegetation",
    Filled(),
    "This fire needs its vegetation (tropical_forest, other_forest or grassland), or its own ch4_g_kg and n2o_g_kg.",
    "Este fuego necesita su vegetación (bosque tropical, otro bosque o pastizal), o sus propios ch4_g_kg y n2o_g_kg.",
)
NO_SOIL_FACTOR = error(
    "fire_without_gas_factor",
    Filled(),
    "A fire on organic soil has no default for {column}. Give its own, in g/kg.",
    "Un fuego en suelo orgánico no tiene valor por defecto de {column}. Indique el suyo, en g/kg.",
)
NO_COMBUSTION_FACTOR = error(
    "fire_without_combustion_factor",
    Filled(),
    "This fire needs a combustion_factor. Only a forest has a default: it must name its stratum, and site.biome must "
    "be set unless it is tropical_forest.",
    "Este fuego necesita combustion_factor. Solo un bosque tiene valor por defecto: debe indicar su estrato, y hace "
    "falta site.biome salvo que sea bosque tropical.",
)
LARGER_THAN_LAND = warning(
    "fire_larger_than_land",
    Holds(),
    "This fire covers {area_ha} ha, more than the {land_ha} ha of its stratum or project. Check the area and its unit.",
    "Este fuego abarca {area_ha} ha, más que las {land_ha} ha de su estrato o proyecto. Revise el área y su unidad.",
)
BASELINE_OUTSIDE = error(
    "baseline_fire_outside_project",
    Holds(),
    "A baseline fire earns credits, so it must fit in the {land_ha} ha that its stratum or project has on {date}. "
    "Correct its date or its area.",
    "Un fuego de la línea base genera créditos, así que debe caber en las {land_ha} ha que su estrato o proyecto tiene "
    "el {date}. Corrija su fecha o su área.",
)


def _gas(default: float, description: str) -> Any:
    return setting(default, description, "g/kg", _IPCC, ge=0)


def _combustion(default: float, forest: str) -> Any:
    return setting(default, f"Share of the fuel that burns in {forest}", "", AR_TOOL08, ge=0, le=1)


class FireFactors(Settings):
    """The default emission factors, in g/kg, and the share of fuel that burns, by vegetation."""

    tropical_forest_ch4_g_kg: float = _gas(6.8, "Methane from tropical forest")
    tropical_forest_n2o_g_kg: float = _gas(0.20, "Nitrous oxide from tropical forest")
    other_forest_ch4_g_kg: float = _gas(4.7, "Methane from other forest")
    other_forest_n2o_g_kg: float = _gas(0.26, "Nitrous oxide from other forest")
    grassland_ch4_g_kg: float = _gas(2.3, "Methane from grassland")
    grassland_n2o_g_kg: float = _gas(0.21, "Nitrous oxide from grassland")
    combustion_tropical_to_5_years: float = _combustion(0.46, "tropical forest up to 5 years old")
    combustion_tropical_to_10_years: float = _combustion(0.67, "tropical forest of 6 to 10 years")
    combustion_tropical_to_17_years: float = _combustion(0.50, "tropical forest of 11 to 17 years")
    combustion_tropical_older: float = _combustion(0.32, "older tropical forest")
    combustion_temperate: float = _combustion(0.45, "temperate forest")
    combustion_boreal: float = _combustion(0.40, "boreal forest")

    def combustion_at(self, biome: str, age_years: Floats) -> Floats:
        """Look up the share of a forest's fuel that burns. Only in the tropics does it depend on age."""
        if biome != "tropical":
            return np.full(len(age_years), getattr(self, f"combustion_{biome}"))
        young = [getattr(self, f"combustion_tropical_to_{age}_years") for age in TROPICAL_AGES_YEARS]
        return np.array([*young, self.combustion_tropical_older]).take(np.searchsorted(TROPICAL_AGES_YEARS, age_years))


class FireParameters(WarmingParameters):
    """The parameters for fires that are worked out gas by gas."""

    fire: FireFactors = Field(default_factory=FireFactors, description="Emission and combustion factors of fires")


class ClearingBurnParameters(Settings):
    """The factors of `shared_equations.CLEARING_BURN`, for burns that prepare a site or clear residues."""

    burn_non_co2_ratio: float = setting(0.07, "Other gases over CO2, in a burn to clear land", "", AR_TOOL08, ge=0)
    burn_carbon_fraction: float = setting(0.5, "Carbon in the fuel of such a burn", "", AR_TOOL08, gt=0, le=1)


@dataclass(frozen=True)
class Fires:
    """The `fires` table, worked out: its emissions, and the burns that harm a stratum."""

    events: list[Events]
    burns: list[Disturbance]
    stratum: Labels
    """Of each row of the table."""


def fire_emissions(
    project: Project[Any],
    land: Land,
    parameters: FireParameters,
    biome: str | None,
    clearing: ClearingBurnParameters | None = None,
) -> Fires:
    """Work out each fire's methane and nitrous oxide. A fire of the baseline counts as `avoided`.

    Without `clearing`, every kind of fire takes the wildfire's equation.
    """
    table = project.tables["fires"]
    stratum = land.strata_in(project, table)
    potentials = warming_potentials(project, parameters)
    baseline, wild = table.labels("scenario").is_in("baseline"), table.labels("kind").is_in("wildfire")
    _observe_areas(project, table, land, stratum, baseline)
    by_gas = wild if clearing else np.ones(len(table), bool)
    events = [_clearing_burns(table.take(~by_gas), stratum[~by_gas], clearing)] if clearing else []
    for rows in (by_gas & ~baseline, by_gas & baseline):
        if rows.any():
            fires = table.take(rows)
            factors = _gas_factors(project, fires, parameters.fire)
            factors["combustion_factor"] = _combustion_factors(project, fires, land, stratum[rows], biome)
            events.append(_by_gas(fires, stratum[rows], factors, potentials))
    return Fires([group for group in events if len(group.table)], _burns(table, land, stratum), stratum)


def fires_as_losses(project: Project[Any], land: Land) -> list[Disturbance]:
    """Read the `fires` of a methodology that counts no gas for them."""
    table = project.tables["fires"]
    stratum = land.strata_in(project, table)
    _observe_areas(project, table, land, stratum, np.zeros(len(table), bool))
    return _burns(table, land, stratum)


def _burns(table: InputTable, land: Land, stratum: Labels) -> list[Disturbance]:
    """List the project's wildfires, and its planned burns that name a stratum: the others are on land being cleared."""

    def further(*headers: str) -> Labels:
        found = (own for header, own in table.further.items() if plain(header) in headers)
        return next(found, Labels.constant(None, len(table)))

    wild, baseline = table.labels("kind").is_in("wildfire"), table.labels("scenario").is_in("baseline")
    # These columns are the user's own, so an id that the registry lacks names no place.
    baseline |= further("scenario", "escenario").renamed(plain).is_in("baseline", "linea base")
    known = set(land.contract_id.names)
    contract = further("contract id", "contract", "contrato").renamed(lambda name: name if name in known else None)
    fires = disturbances_in(table, stratum, contract, Labels.constant("fire", len(table)))
    damaging = ~baseline & (wild | ~stratum.blank)
    return [replace(fire, planned=not wild[row]) for row, fire in fires.items() if damaging[row]]


def _observe_areas(project: Project[Any], table: InputTable, land: Land, stratum: Labels, baseline: Bools) -> None:
    days, area_ha = table.dates("date")[:, None], table.numbers("area_ha")
    within = stratum.blank[:, None] | (stratum.codes[:, None] == land.stratum.codes)
    ever_ha = (within * land.joining_ha).sum(axis=1)
    then_ha = (within * ~((days < land.starts) | (days > land.ends)) * land.area_ha).sum(axis=1)
    project.observe(LARGER_THAN_LAND, baseline | ~(area_ha > ever_ha + 1e-9), table, "area_ha", land_ha=ever_ha)
    project.observe(BASELINE_OUTSIDE, ~baseline | ~(area_ha > then_ha + 1e-9), table, "area_ha", land_ha=then_ha)


def _clearing_burns(table: InputTable, stratum: Labels, parameters: ClearingBurnParameters) -> Events:
    factors = {name: getattr(parameters, name) for name in ClearingBurnParameters.model_fields}
    inputs = {"area_ha": table.numbers("area_ha"), "fuel_t_ha": table.numbers("fuel_t_ha"), **factors}
    unknown = np.full(len(table), np.nan)
    gases, kind = Gases(np.zeros(len(table)), unknown, unknown), table.labels("kind")
    return Events.worked(table, "emissions", "fire", shared.CLEARING_BURN, inputs, gases, kind=kind, stratum=stratum)


def _gas_factors(project: Project[Any], table: InputTable, defaults: FireFactors) -> dict[str, Floats]:
    vegetation = table.labels("vegetation")
    lacks_own = table.left_empty("ch4_g_kg") | table.left_empty("n2o_g_kg")
    project.observe(NO_VEGETATION, table.left_empty("vegetation") & lacks_own, table, "vegetation")
    factors = {}
    for gas in GASES:
        project.observe(NO_SOIL_FACTOR, vegetation.is_in("organic_soil") & table.left_empty(gas), table, gas)
        published = {name: getattr(defaults, f"{name}_{gas}") for name in VEGETATIONS}
        factors[gas] = table.numbers(gas, vegetation.lookup(published.get, np.nan))
    return factors


def _combustion_factors(
    project: Project[Any], table: InputTable, land: Land, stratum: Labels, biome: str | None
) -> Floats:
    """Give each fire its own factor, or else the default that credits least among its stratum's ages."""
    vegetation, years = table.labels("vegetation"), years_of(table.dates("date"))
    biomes = np.where(vegetation.is_in("tropical_forest"), biome or "tropical", biome or "")
    empty = table.left_empty("combustion_factor")
    has_default = vegetation.is_in(*FORESTS) & (biomes != "") & ~table.blank("stratum")
    project.observe(NO_COMBUSTION_FACTOR, empty & ~has_default, table, "combustion_factor")
    factors, baseline = table.numbers("combustion_factor").copy(), table.labels("scenario").is_in("baseline")
    for row in np.flatnonzero(empty & has_default & ~stratum.blank):
        planted = land.table.numbers("planting_year")[land.rows_of(land.strata[stratum.codes[row]])]
        by_age = project.config.parameters.fire.combustion_at(biomes[row], years[row] - planted)
        factors[row] = by_age.min() if baseline[row] else by_age.max()
    return factors


def _by_gas(table: InputTable, stratum: Labels, factors: dict[str, Floats], potentials: dict[str, float]) -> Events:
    inputs = {"area_ha": table.numbers("area_ha"), "fuel_t_ha": table.numbers("fuel_t_ha"), **factors}
    burnt_t = shared.BURNT(**inputs)
    ch4_t, n2o_t = (gas(burnt_t=burnt_t, **factors) for gas in (shared.FIRE_CH4, shared.FIRE_N2O))
    gases, kind = Gases(np.zeros(len(table)), ch4_t, n2o_t), table.labels("kind")
    term: TermName = "avoided" if table.labels("scenario").is_in("baseline").any() else "emissions"
    return Events.worked(table, term, "fire", shared.FIRE, {**inputs, **potentials}, gases, kind=kind, stratum=stratum)
