"""The `quadrats` table: what was harvested and weighed on a small part of each plot."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from rodal.accounting.inventory.plots import Plots
from rodal.accounting.project import Project
from rodal.carbon import shared_equations as shared
from rodal.core.arrays import Floats, Ints
from rodal.core.columns import NOT_NEGATIVE, POSITIVE, Between, Column, TableSpec
from rodal.core.language import Text
from rodal.core.rules import Filled, Holds, error, warning
from rodal.core.table import InputTable
from rodal.intake.tables import PLOT_KEY, PLOT_KEY_NAMES

NO_SAMPLE = error(
    "quadrat_without_sample",
    Filled(),
    "{column} is empty or zero, though the quadrat has a harvest. Fill it in.",
    "{column} está vacío o es cero, aunque el cuadrante tiene cosecha. Complételo.",
)
DRY_OVER_FRESH = error(
    "dry_over_fresh",
    Holds(),
    "The sample weighs {sample_dry_g} g dry and {sample_fresh_g} g fresh. Check whether the two were swapped.",
    "La muestra pesa {sample_dry_g} g seca y {sample_fresh_g} g fresca. Compruebe si se intercambiaron.",
)
LARGER_THAN_PLOT = error(
    "subplot_larger_than_plot",
    Between(high=1),
    "{column} is {area_m2} m2, more than its whole plot. Correct one of the two areas.",
    "{column} es {area_m2} m2, más que toda su parcela. Corrija una de las dos áreas.",
)
ODD_HARVEST = warning(
    "odd_harvest",
    Between(high=100),
    "This quadrat gives {value:.0f} t/ha of dry {pool}, which is hardly possible. Check its area, and that {column} "
    "is in kg.",
    "Este cuadrante da {value:.0f} t/ha de {pool} en seco, lo que es casi imposible. Revise su área, y que {column} "
    "esté en kg.",
)
ODD_CARBON = warning(
    "odd_plant_carbon",
    Between(15, 65),
    "{column} is {value} %, and plants hold about 30 to 55 %. If it is a fraction, set units under sources.",
    "{column} es {value} %, y las plantas tienen del 30 al 55 %. Si es una fracción, indique units en sources.",
)


def quadrats_table(pools: tuple[str, ...], carbon_if_blank: Text) -> TableSpec:
    """Define `quadrats` for a methodology that harvests these pools."""
    return TableSpec(
        "quadrats",
        Text("One row for each pool harvested in each quadrat", "Una fila por depósito cosechado en cada cuadrante"),
        (
            *PLOT_KEY,
            Column(
                "quadrat_id", "text", Text("The quadrat, within its plot", "El cuadrante de la parcela"), required=True
            ),
            Column("pool", "text", Text("What was harvested", "Lo cosechado"), "", True, choices=pools),
            Column("area_m2", "number", Text("Area of the quadrat", "Área del cuadrante"), "m2", True, POSITIVE),
            Column(
                "fresh_kg",
                "number",
                Text("The whole harvest, fresh", "Toda la cosecha, fresca"),
                "kg",
                True,
                NOT_NEGATIVE,
            ),
            Column(
                "sample_fresh_g", "number", Text("Its sample, fresh", "Su muestra, fresca"), "g", limits=NOT_NEGATIVE
            ),
            Column("sample_dry_g", "number", Text("That sample, dry", "Esa muestra, seca"), "g", limits=NOT_NEGATIVE),
            Column(
                "carbon_pct",
                "number",
                Text("Carbon in the dry mass; if blank, ", "Carbono en la masa seca; en blanco: ") + carbon_if_blank,
                "%",
                limits=Between(0, 100, above_low=True),
            ),
        ),
        key=(*PLOT_KEY_NAMES, "pool", "quadrat_id"),
        measured="fresh_kg",
        vocabulary=Path(__file__).with_name("quadrats_vocabulary.yaml"),
    )


@dataclass(frozen=True)
class Harvests:
    """The rows of `quadrats` that have a plot, with each one's dry mass."""

    table: InputTable
    plots: Plots
    plot: Ints
    dry_t_ha: Floats

    def of_plots(self, pool: str, carbon_pct: float) -> tuple[Floats, Ints]:
        """Give each plot's tCO2e/ha in a pool, as the mean of its quadrats, and their number.

        `carbon_pct` serves the rows that give none. A plot with no quadrats has zero.
        """
        rows, size = self.table.labels("pool").is_in(pool), len(self.plots)
        count = np.bincount(self.plot[rows], minlength=size)
        parts = {"dry_t_ha": self.dry_t_ha[rows], "carbon_pct": self.table.numbers("carbon_pct", carbon_pct)[rows]}
        return shared.QUADRAT_POOL.by_group(self.plot[rows], size, quadrats=count, **parts), count


def read_harvests(project: Project[Any], plots: Plots) -> Harvests:
    """Tie each quadrat to its plot, work out its dry t/ha, and observe the rules on single rows."""
    table = project.tables["quadrats"]
    plot = plots.link(project, table)
    # Sums follow this order, so the order of the user's rows changes no bit.
    order = np.lexsort((table.labels("quadrat_id").codes, table.labels("pool").codes, plot))
    order = order[plot[order] >= 0]
    table, plot = table.take(order), plot[order]
    masses = {name: table.numbers(name) for name in shared.DRY_HARVEST.variables}
    dry_kg = np.where(masses["fresh_kg"] == 0, 0.0, shared.DRY_HARVEST(**masses))  # an empty quadrat has no sample
    dry_t_ha = shared.HARVEST_PER_HA(dry_kg=dry_kg, area_m2=table.numbers("area_m2"))
    _observe_rows(project, table, plots.area_m2[plot], dry_t_ha)
    return Harvests(table, plots, plot, dry_t_ha)


def _observe_rows(project: Project[Any], table: InputTable, plot_area_m2: Floats, dry_t_ha: Floats) -> None:
    harvested = table.numbers("fresh_kg") > 0
    for name in ("sample_fresh_g", "sample_dry_g"):
        project.observe(NO_SAMPLE, harvested & (table.left_empty(name) | (table.numbers(name) == 0)), table, name)
    swapped = table.numbers("sample_dry_g") > table.numbers("sample_fresh_g")
    project.observe(DRY_OVER_FRESH, ~swapped, table, "sample_dry_g")
    project.observe(LARGER_THAN_PLOT, table.numbers("area_m2") / plot_area_m2, table, "area_m2")
    judged = np.isfinite(dry_t_ha) & ~table.labels("pool").is_in("dead_wood")
    project.observe(ODD_HARVEST, np.where(judged, dry_t_ha, np.nan), table, "fresh_kg")
    project.observe(ODD_CARBON, table.numbers("carbon_pct"), table, "carbon_pct")
