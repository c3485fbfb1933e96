"""From the rows of `trees` to each stem's mass and each plot's stock."""

from dataclasses import dataclass

import numpy as np

from rodal.accounting.config import InventoryConfig
from rodal.accounting.inventory.heights import Heights, fill_heights
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.plots import Plots
from rodal.accounting.inventory.species import Species, SpeciesBook
from rodal.accounting.places import place_columns
from rodal.accounting.project import Project
from rodal.accounting.result_tables import SPECIES_USED, TREE_STOCKS
from rodal.carbon import shared_equations as shared
from rodal.carbon.biomass import Allometry, RootModel, trees_tco2e
from rodal.carbon.groups import group_by, sums
from rodal.core.arrays import Bools, Floats, Ints
from rodal.core.columns import POSITIVE, Between
from rodal.core.labels import Labels
from rodal.core.rules import Filled, Holds, error, warning
from rodal.core.table import InputTable
from rodal.intake.tables import PLOT_KEY_NAMES

NO_DIAMETER = error(
    "living_stem_without_diameter",
    Filled(),
    "{column} is empty for a living stem. Fill it in, set its status (dead, missing, harvested), or exclude it.",
    "{column} está vacío en un fuste vivo. Complételo, indique su estado (muerto, falla, cortado) o exclúyalo.",
)
NO_EQUATION = error(
    "species_without_equation",
    Holds(),
    "{name} has no equation.{hint} Correct the name, in trees or in contracts, or give it one under species in "
    "project.yaml.",
    "{name} no tiene ecuación.{hint} Corrija el nombre, en trees o en contracts, o dele una en species, en "
    "project.yaml.",
)
NO_DENSITY = error(
    "species_without_density",
    Holds(),
    "The equation of {name} needs a wood density. Set wood_density under species in project.yaml.",
    "La ecuación de {name} necesita la densidad de la madera. Indique wood_density en species, en project.yaml.",
)
NO_BIOMASS = error(
    "biomass_not_positive",
    POSITIVE,
    "The formula of {name} gives no positive mass for this stem of {dbh_cm} cm. Check the formula and the stem.",
    "La fórmula de {name} no da una masa positiva para este fuste de {dbh_cm} cm. Revise la fórmula y el fuste.",
)
SUBPLOT_TOO_LARGE = error(
    "subplot_larger_than_plot",
    Between(high=1),
    "{column} is {subplot_m2} m2, more than its whole plot. Correct one of the two areas.",
    "{column} es {subplot_m2} m2, más que toda su parcela. Corrija una de las dos áreas.",
)
OUTSIDE_RANGE = warning(
    "outside_equation_range",
    Holds(),
    "{column} is {dbh_cm} cm, outside the {span} cm for which the equation of {name} holds. Check the stem.",
    "{column} es {dbh_cm} cm, fuera de los {span} cm en que vale la ecuación de {name}. Revise el fuste.",
)


@dataclass(frozen=True)
class StemRecords:
    """Every row of a table of trees that has a plot, living or not, in the order of its key."""

    table: InputTable
    plot: Ints
    species: Labels
    alive: Bools

    def take(self, rows: Bools) -> "StemRecords":
        """Keep the rows that a mask marks."""
        if rows.all():
            return self
        return StemRecords(self.table.take(rows), self.plot[rows], self.species[rows], self.alive[rows])


@dataclass(frozen=True)
class Stems:
    """The stems that count, with each one's mass, and each plot's sum per hectare."""

    records: StemRecords
    counted: StemRecords
    """Alive and over the least diameter."""
    heights: Heights
    above_ground_t: Floats
    per_ha: Floats
    """The stems on a hectare that each one stands for."""
    plot_above_ground_t_ha: Floats
    plot_tco2e_ha: Floats
    plot_by_species_density_t_ha: Floats | None = None
    """Where stems have densities of their own in several campaigns: the mass that the species' densities give."""


def link_stems(
    project: Project[InventoryConfig], table: InputTable, land: Land, plots: Plots, book: SpeciesBook
) -> StemRecords:
    """Tie each row of a table of trees to its plot and species, and sort the rows by their key."""
    plot = plots.link(project, table)
    alive = table.labels("status").lookup(lambda word: word == "alive", True, bool)
    project.observe(NO_DIAMETER, alive & table.left_empty("dbh_cm"), table, "dbh_cm")
    # Sums follow this order, so the order of the user's rows changes no bit.
    order = group_by(plot, table.labels("tree_id").codes, table.labels("stem_id").codes).first
    order = order[plot.take(order) >= 0]
    table, plot = table.take(order), plot.take(order)
    species = book.standard(table.labels("species"))
    if species.blank.any():
        species = species.filled(land.species[plots.contract[plot]])
    return StemRecords(table, plot, species, alive.take(order))


def weigh_stems(
    project: Project[InventoryConfig], records: StemRecords, plots: Plots, book: SpeciesBook, roots: RootModel
) -> Stems:
    """Work out each living stem's height and dry mass, and each plot's t/ha and tCO2e/ha with roots."""
    large_enough = records.table.numbers("dbh_cm") > project.config.parameters.min_dbh_cm
    counted = records.take(records.alive & large_enough & ~records.species.blank)
    table, plot = counted.table, counted.plot
    kinds = group_by(counted.species.codes)
    species = Labels(kinds.index, counted.species[kinds.first].strings())
    entries = book.each(species.names)
    equations = [entry.equation if entry else None for entry in entries]
    project.observe(
        NO_EQUATION,
        [equation is not None for equation in equations],
        table,
        "species",
        kinds.first,
        name=species.names,
        hint=lambda index: book.hint(species.names[index]),
    )

    def of_species(key: str) -> Floats:
        return np.array([getattr(entry, key, None) for entry in entries], float).take(species.codes)

    def uses(variable: str) -> Bools:
        return np.array([bool(e and variable in e.variables) for e in equations], bool).take(species.codes)

    density = table.numbers("wood_density", of_species("wood_density"))
    lacking = uses("rho") & np.isnan(density)
    unstated = lacking & table.left_empty("wood_density") if lacking.any() else lacking
    has_density = np.bincount(species.codes[unstated], minlength=len(entries)) == 0
    project.observe(NO_DENSITY, has_density, table, "species", kinds.first, name=species.names)

    needs_height = uses("h")
    closing = {campaign.name: campaign.day for campaign in plots.campaigns}
    days = np.array([closing.get(name) for name in table.labels("campaign").names], "datetime64[D]")
    heights = fill_heights(project, table, plots.stratum[plot], species, needs_height, days)
    dbh_cm = table.numbers("dbh_cm")
    mass_t = _masses_t(equations, species.codes, dbh_cm, heights.height_m, density, of_species("bef"))
    # A stem that lacks an input has its own finding.
    has_equation = np.array([e is not None for e in equations], bool).take(species.codes)
    weighable = has_equation & ~lacking & ~(needs_height & ~(heights.height_m > 0))
    judged = np.where(weighable, np.where(np.isfinite(mass_t), mass_t, 0), np.nan)
    project.observe(NO_BIOMASS, judged, table, "dbh_cm", name=species)
    _observe_ranges(project, table, species, entries)

    area_m2 = plots.area_m2.take(plot)
    if "subplot_m2" in table:
        project.observe(SUBPLOT_TOO_LARGE, table.numbers("subplot_m2") / area_m2, table, "subplot_m2")
        area_m2 = table.numbers("subplot_m2", area_m2)
    per_ha = shared.STEMS_PER_HA(plot_area_m2=area_m2)
    mass_t_ha = shared.MASS_PER_HA(above_ground_t=mass_t, stems_per_ha=per_ha)
    plot_t_ha = sums(mass_t_ha, plot, len(plots))
    root_ratio = of_species("root_ratio")
    if (modelled := np.isnan(root_ratio)).any():
        root_ratio = np.where(modelled, roots.root_ratio(plot_t_ha).take(plot), root_ratio)
    plot_tco2e_ha = sums(trees_tco2e(mass_t_ha, root_ratio, of_species("carbon_fraction")), plot, len(plots))
    counted = StemRecords(table, plot, species, counted.alive)
    by_species_t_ha = None
    if "wood_density" in table and len(plots.campaigns) > 1:
        usual = np.where(np.isnan(usual := of_species("wood_density")), density, usual)
        usual_t = _masses_t(equations, species.codes, dbh_cm, heights.height_m, usual, of_species("bef"))
        by_species_t_ha = sums(usual_t * per_ha, plot, len(plots))
    return Stems(records, counted, heights, mass_t, per_ha, plot_t_ha, plot_tco2e_ha, by_species_t_ha)


def _masses_t(equations: list[Allometry | None], species: Ints, *measures: Floats) -> Floats:
    mass_t = np.full(len(species), np.nan)
    for name, equation in {equation.name: equation for equation in equations if equation}.items():
        rows = np.flatnonzero(np.array([bool(e and e.name == name) for e in equations]).take(species))
        mass_t[rows] = equation.above_ground_t(*(measure.take(rows) for measure in measures))
    return mass_t


def _observe_ranges(
    project: Project[InventoryConfig], table: InputTable, species: Labels, entries: list[Species | None]
) -> None:
    ranges = np.array([(entry and entry.dbh_range_cm) or (0, np.inf) for entry in entries], float).reshape(-1, 2)
    dbh_cm = table.numbers("dbh_cm")
    project.observe(
        OUTSIDE_RANGE,
        (dbh_cm >= ranges[:, 0].take(species.codes)) & (dbh_cm <= ranges[:, 1].take(species.codes)),
        table,
        "dbh_cm",
        name=species,
        span=lambda row: "{:g}–{:g}".format(*ranges[species.codes[row]]),
    )


def store_stems(project: Project[InventoryConfig], stems: Stems, book: SpeciesBook, roots: RootModel) -> None:
    """Store the stems in `tree_stocks`, and the values that weighed them in `species`."""
    table, species = stems.counted.table, stems.counted.species
    used = [
        (name, entry, entry.equation)
        for name, entry in zip(species.names, book.each(species.names), strict=True)
        if entry and entry.equation
    ]
    equation_names = {name: equation.name for name, _, equation in used}
    project.store(
        TREE_STOCKS,
        **{name: table.labels(name) for name in (*PLOT_KEY_NAMES, "tree_id", "stem_id")},
        **place_columns(table),
        **{name: table.numbers(name) for name in ("dbh_cm", "wood_density", "subplot_m2") if name in table},
        species=species,
        height_m=stems.heights.height_m,
        height_estimated=stems.heights.model_id > 0,
        height_model_id=np.ma.masked_equal(stems.heights.model_id, 0),
        equation=species.renamed(equation_names.get),
        above_ground_t=stems.above_ground_t,
    )
    project.store_records(
        SPECIES_USED,
        [
            {
                "species": name,
                "equation": equation.name,
                "formula": equation.written_above_ground_t,
                "root_coefficient": roots.coefficient,
                "root_exponent": roots.exponent,
                **{
                    key: getattr(entry, key)
                    for key in ("entry", "wood_density", "bef", "root_ratio", "carbon_fraction")
                },
            }
            for name, entry, equation in used
        ],
    )
