"""The `growth` table: each scenario's modelled biomass, year by year."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Literal, get_args

import numpy as np

from rodal.accounting.config import InventoryConfig
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.species import Species, SpeciesBook
from rodal.accounting.project import Project
from rodal.carbon import shared_equations as shared
from rodal.carbon.biomass import trees_tco2e
from rodal.carbon.days import years_of
from rodal.carbon.groups import combined_key, group_by, sums
from rodal.carbon.yields import yearly_stocks
from rodal.core.arrays import Bools, Floats, Ints
from rodal.core.columns import PERCENT, Between, Column, TableSpec
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.rules import Filled, Holds, Unique, error, warning
from rodal.core.table import InputTable
from rodal.intake.tables import SPECIES, STRATUM

Scenario = Literal["project", "baseline"]
SCENARIOS: tuple[Scenario, ...] = get_args(Scenario)
LAST_YEAR = 500

GROWTH = TableSpec(
    "growth",
    Text(
        "Modelled biomass at the end of each project year, before that year's cut",
        "Biomasa modelada al final de cada año del proyecto, antes de la corta de ese año",
    ),
    (
        Column("scenario", "text", Text("Project or baseline", "Proyecto o línea base"), "", True, choices=SCENARIOS),
        STRATUM,
        SPECIES,
        Column(
            "year",
            "integer",
            Text("0 is the start, and 1 the year of start_date", "0 es el inicio, y 1, el año de start_date"),
            required=True,
            limits=Between(0, LAST_YEAR),
        ),
        Column(
            "above_ground_t_ha", "number", Text("Dry biomass", "Biomasa aérea seca"), "t/ha", limits=Between(0, 5000)
        ),
        Column("volume_m3_ha", "number", Text("Or stem volume", "O volumen de fuste"), "m3/ha", limits=Between(0, 1e4)),
        Column("harvest_pct", "number", Text("Share cut that year", "Parte cortada ese año"), "%", limits=PERCENT),
    ),
    key=("scenario", "stratum", "species", "year"),
    measured="year",
    vocabulary=Path(__file__).with_name("growth_vocabulary.yaml"),
)

NO_BIOMASS = error(
    "growth_without_biomass",
    Filled(),
    "This row has no biomass. Give above_ground_t_ha or volume_m3_ha.",
    "Esta fila no tiene biomasa. Indique above_ground_t_ha o volume_m3_ha.",
)
UNKNOWN_SPECIES = error(
    "unknown_species",
    Holds(),
    "{species} has no entry under species in project.yaml.{hint} Add one, or correct the name.",
    "{species} no tiene entrada en species, en project.yaml.{hint} Añádala o corrija el nombre.",
)
NO_DENSITY = error(
    "volume_without_density",
    Holds(),
    "{species} is given as a volume but has no wood_density. Set it under species.",
    "{species} se da en volumen pero no tiene wood_density. Indíquela en species.",
)
SPELT_TWICE = error(
    "repeated_key",
    Unique(),
    "{species} has another row for year {year} of stratum {stratum} in this scenario, spelt otherwise. Keep one.",
    "{species} tiene otra fila del año {year} en este escenario y estrato, escrita de otro modo. Deje una.",
)
CUT_AT_START = error(
    "cut_in_year_zero",
    Holds(),
    "Year 0 is the start and has no cut. Give the biomass that stood on that day, and put the cut in year 1.",
    "El año 0 es el inicio y no lleva corta. Indique la biomasa en pie ese día y ponga la corta en el año 1.",
)
ONLY_THE_START = error(
    "growth_without_years",
    Holds(),
    "growth has no year after 0. Add the modelled years.",
    "growth no tiene ningún año posterior al 0. Añada los años modelados.",
)
ENDS_EARLY = warning(
    "growth_ends_early",
    Holds(),
    "The rows of {species} in stratum {stratum} ({scenario}) stop at year {year} with trees standing, as if they grew "
    "no more, while the table runs to year {last}. Add a row for year {last}.",
    "Las filas de {species} en el estrato {stratum} ({scenario}) acaban en el año {year} con árboles en pie, como si "
    "no crecieran más, y la tabla llega al año {last}. Añada una fila para el año {last}.",
)
STRATUM_LEFT_OUT = warning(
    "stratum_without_growth",
    Holds(),
    "Stratum {name} has no rows in the project scenario of growth. Add them.",
    "El estrato {name} no tiene filas en el escenario de proyecto de growth. Añádalas.",
)
NOT_GROWN_FORWARD = warning(
    "inventory_not_grown_forward",
    Holds(),
    "The inventory is {years} year(s) older than the start, but {species} lacks increment_m3_ha_yr or wood_density, "
    "so its year 0 is taken as written. Set them under species.",
    "El inventario es {years} año(s) anterior al inicio, pero a {species} le falta increment_m3_ha_yr o wood_density, "
    "así que su año 0 se toma tal cual. Indíquelos en species.",
)


@dataclass(frozen=True)
class Stand:
    """One species of one stratum in one scenario. The arrays run from year 0 to the table's last."""

    scenario: Scenario
    stratum: str
    name: str
    species: Species
    first_row: int
    last_row: int
    last_year: int
    """That of its last row, after which it stays level."""
    standing_t_ha: Floats
    """Above ground, after the year's cut."""
    cut_t_ha: Floats

    @property
    def trees_tco2e_ha(self) -> Floats:
        """The standing stock in each year. Without a root ratio, roots are left out: the root model needs a plot."""
        return trees_tco2e(self.standing_t_ha, self.species.root_ratio or 0.0, self.species.carbon_fraction)


@dataclass(frozen=True)
class Growth:
    """The `growth` table, read into stands."""

    table: InputTable
    years: range
    """The calendar years of project years 1 to n."""
    strata: list[str]
    area_ha: Floats
    """Of each stratum, with all its land."""
    stands: list[Stand]
    left_ha: Floats | float = 0.0
    """The land that has left by the end of each project year from 0 (rows), in each stratum (columns)."""

    @property
    def staying_ha(self) -> Floats:
        """The land that has not left, by project year from 0 (rows) and stratum (columns)."""
        return np.broadcast_to(self.area_ha - self.left_ha, (len(self.years) + 1, len(self.strata)))

    def of(self, scenario: Scenario, stratum: str | None = None) -> list[Stand]:
        """Pick a scenario's stands, of one stratum or of all."""
        return [stand for stand in self.stands if stand.scenario == scenario and stratum in (None, stand.stratum)]

    def trees_tco2e_ha(self, scenario: Scenario) -> Floats:
        """Give a scenario's stock after each year's cut, by project year from 0 (rows) and stratum (columns)."""
        stocks = np.zeros((len(self.years) + 1, len(self.strata)))
        for stand in self.of(scenario):
            stocks[:, self.strata.index(stand.stratum)] += stand.trees_tco2e_ha
        return stocks

    def trees_tco2e(self, scenario: Scenario) -> Floats:
        """Give a scenario's stock on the land that has not left, by project year (rows) and stratum (columns)."""
        return shared.STOCK(area_ha=self.staying_ha, mean_tco2e_ha=self.trees_tco2e_ha(scenario))


def read_growth(
    project: Project[InventoryConfig], land: Land, book: SpeciesBook, inventory_age_years: int = 0
) -> Growth | None:
    """Read the `growth` table and observe its rules. None if the table is empty, or a rule refuses a row.

    Year 0 is grown forward by `inventory_age_years`.
    """
    table = project.tables["growth"]
    if not len(table):
        return None
    scenario, year = table.labels("scenario"), table.numbers("year")
    stratum, species = land.strata_in(project, table), book.standard(table.labels("species"))
    biomass_t_ha = _biomass_t_ha(project, table, species, book)
    cut_share = table.numbers("harvest_pct", 0) / 100
    project.observe(CUT_AT_START, ~((year == 0) & (cut_share > 0)), table, "harvest_pct")
    project.observe(ONLY_THE_START, not (year == 0).all(), table, rows=np.array([-1]))
    modelled = np.isin(np.arange(len(land.strata)), stratum.codes[scenario.is_in("project")])
    project.observe(STRATUM_LEFT_OUT, modelled, table, rows=np.full(len(modelled), -1), name=land.strata)

    usable = scenario.is_in(*SCENARIOS) & ~stratum.blank & (year >= 0) & (year <= LAST_YEAR) & (biomass_t_ha >= 0)
    whole_year = np.where(usable, year, -1).astype(int)
    key = np.where(usable, combined_key(scenario.codes, stratum.codes, species.codes, whole_year), -1)
    spellings = group_by(table.labels("stratum").codes, table.labels("species").codes, key).first
    project.observe(SPELT_TWICE, key[spellings], table, "species", spellings)
    if not usable.all() or len(np.unique(key)) < len(key) or not whole_year.any():
        return None

    last_year = int(whole_year.max())
    groups = group_by(scenario.codes, stratum.codes, species.codes)
    order = np.argsort(key)
    stands = []
    for rows in np.split(order, np.cumsum(np.bincount(groups.index))[:-1]):
        first = int(rows[0])
        name, values = species.names[species.codes[first]], book.get(species.names[species.codes[first]])
        assert values  # a row with no entry has no biomass
        years, before_cut, share = whole_year[rows], biomass_t_ha[rows], cut_share[rows]
        if years[0] > 0:
            years, before_cut, share = np.append(0, years), np.append(0.0, before_cut), np.append(0.0, share)
        if inventory_age_years > 0 and before_cut[0] > 0:
            volume_m3, rho = values.increment_m3_ha_yr or 0, values.wood_density or 0
            known = None not in (values.increment_m3_ha_yr, values.wood_density)
            project.observe(NOT_GROWN_FORWARD, known, table, "year", rows[:1], years=inventory_age_years)
            before_cut[0] += inventory_age_years * shared.MASS_OF_VOLUME(volume_m3=volume_m3, rho=rho, bef=values.bef)
        standing, cut = yearly_stocks(years, before_cut, share, last_year)
        complete = bool(years[-1] == last_year or standing[-1] == 0)
        project.observe(ENDS_EARLY, complete, table, "year", rows[-1:], last=last_year)
        place = scenario.names[scenario.codes[first]], land.strata[stratum.codes[first]]
        stands.append(Stand(*place, name, values, first, int(rows[-1]), int(years[-1]), standing, cut))
    start = project.config.start_date.year
    area_ha, tracts = sums(land.joining_ha, land.stratum.codes, len(land.strata)), land.tracts()
    gone = tracts.take(tracts.leaving(date.min, date(start + last_year - 1, 12, 31)))
    left_ha = np.zeros((last_year + 1, len(land.strata)))
    np.add.at(left_ha, (np.maximum(years_of(gone.ends) - start + 1, 1), land.stratum.codes[gone.row]), gone.area_ha)
    return Growth(table, range(start, start + last_year), land.strata, area_ha, stands, np.cumsum(left_ha, axis=0))


def species_values(
    project: Project[InventoryConfig], table: InputTable, species: Labels, book: SpeciesBook, *keys: str
) -> tuple[Bools, list[Floats]]:
    """Which rows' species have an entry, and each row's value of these keys, or NaN. No entry is an error."""
    known = species.lookup(lambda name: book.get(name) is not None, False, bool)
    first: Ints = group_by(species.codes).first
    project.observe(
        UNKNOWN_SPECIES,
        (known | species.blank)[first],
        table,
        "species",
        first,
        hint=lambda i: book.hint(species.names[species.codes[first[i]]]),
    )
    entries = book.each(species.names)
    return known, [np.array([*(getattr(e, key, None) for e in entries), None], float)[species.codes] for key in keys]


def _biomass_t_ha(project: Project[InventoryConfig], table: InputTable, species: Labels, book: SpeciesBook) -> Floats:
    known, (density, bef) = species_values(project, table, species, book, "wood_density", "bef")
    no_mass = table.left_empty("above_ground_t_ha")
    project.observe(NO_BIOMASS, no_mass & table.left_empty("volume_m3_ha"), table, "above_ground_t_ha")
    lacking = known & no_mass & ~table.blank("volume_m3_ha") & np.isnan(density)
    first = group_by(species.codes, lacking.astype(int)).first
    project.observe(NO_DENSITY, ~lacking[first], table, "volume_m3_ha", first)
    of_volume = shared.MASS_OF_VOLUME(volume_m3=table.numbers("volume_m3_ha"), rho=density, bef=bef)
    return np.where(known, table.numbers("above_ground_t_ha", of_volume), np.nan)
