"""The sheet of stems: each one's height, mass and share of its plot's stock. Formulas go in by whole columns."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from rodal.carbon import shared_equations as shared
from rodal.carbon.biomass import STEM_VARIABLES
from rodal.carbon.groups import group_by
from rodal.core.arrays import Floats, Ints
from rodal.core.labels import Labels
from rodal.core.language import Language, Text
from rodal.reports.equation_words import sentences
from rodal.reports.source import Row
from rodal.reports.workbook.curves import Curves, Measured
from rodal.reports.workbook.formulas import Live, applied, call, live, parse_stored, translated
from rodal.reports.workbook.headings import CAMPAIGN, CONTRACT, FILE, PLOT, ROW, SHEET, SPECIES
from rodal.reports.workbook.parameters import Parameters, species_sheet
from rodal.reports.workbook.sheet import Sheet, figure, label, result

_HEADINGS = (
    *(CAMPAIGN, CONTRACT, PLOT),
    label("tree_id", "Tree", "Árbol"),
    label("stem_id", "Stem", "Fuste"),
    SPECIES,
    figure("dbh_cm", "Diameter, d (cm)", "DAP, d (cm)", "given"),
    figure("height_m", "Height, h (m)", "Altura, h (m)"),
    figure("wood_density", "Own density (t/m³)", "Densidad propia (t/m³)", "given"),
    figure("subplot_m2", "Subplot (m²)", "Subparcela (m²)", "given"),
    *result("mass", "Above-ground mass (t)", "Masa aérea (t)", "fine"),
    figure("t_ha", "Above ground (t/ha)", "Masa aérea (t/ha)", "fine"),
    figure("tco2e_ha", "With roots (tCO2e/ha)", "Con raíces (tCO2e/ha)", "fine"),
    *(FILE, SHEET, ROW),
)
PER_HECTARE = shared.MASS_PER_HA.where(shared.STEMS_PER_HA)
_ABOUT = sentences(PER_HECTARE, shared.TREES) + Text(
    "Living stems over the least diameter. A blue height was measured; a black one comes from its curve.",
    "Fustes vivos sobre el diámetro mínimo. Una altura azul se midió; una negra sale de su curva.",
)
_PLOT_SLOT = 1


class Stems:
    """The sheet of stems, with those of their species and height curves."""

    def __init__(
        self,
        stems: pa.Table,
        plots: Sequence[Row],
        species: Sequence[Row],
        curves: Sequence[Row],
        parameters: Parameters,
        language: Language,
    ) -> None:
        """Stems are put in the order of these plots, so that each plot's are one run of rows, as in the file."""
        keys = ("campaign", "contract_id", "plot_id")
        position = {tuple(plot[key] for key in keys): row for row, plot in enumerate(plots)}
        plot = np.array([position[key] for key in zip(*(_listed(stems, key) for key in keys), strict=True)], int)
        order = np.lexsort((stems["row"].to_numpy(), plot))
        self._table, self._plot = stems.take(order), plot[order]
        self._bounds = np.searchsorted(self._plot, np.arange(len(plots) + 1)).tolist()

        stored = set(stems.column_names)
        headings = [h for h in _HEADINGS if h.key not in stored or stems[h.key].null_count < len(stems)]
        self.sheet = Sheet(Text("Stems", "Fustes"), _ABOUT, headings, len(stems), language)
        for key in stored.intersection(self.sheet.headings):
            self.sheet.values[key] = _listed(self._table, key)
        self.sheet.values["mass:rodal"] = _listed(self._table, "above_ground_t")

        self._species, self.species_sheet = species, species_sheet(species, parameters, language)
        names = Labels.of(self.sheet.values["species"])
        self._kind = names.codes_in(np.array([record["species"] for record in species], dtype=object))
        least_cm = parameters.number("min_dbh_cm")
        self._least_cm = parameters.tied("min_dbh_cm", least_cm) or live(0)
        self._numbers = {
            key: self._table[key].to_numpy().astype(float)
            for key in ("dbh_cm", "height_m", "wood_density", "subplot_m2", "above_ground_t", "height_model_id")
        }
        curve_id = np.nan_to_num(self._numbers["height_model_id"]).astype(int)
        measured = Measured(
            self.sheet,
            np.flatnonzero((curve_id == 0) & (self._numbers["height_m"] > 0)),
            Labels.of(record["campaign"] for record in plots)[self._plot],
            Labels.of(record["stratum"] for record in plots)[self._plot],
            names,
            self._numbers["dbh_cm"],
            self._numbers["height_m"].copy(),
        )
        self.curves = Curves(curves, measured, self._least_cm, language)
        for number, curve in enumerate(curves):
            rows = np.flatnonzero(curve_id == curve["height_model_id"])
            height_m = self.curves.height_m(number, self._column("dbh_cm", rows))
            self._numbers["height_m"][rows] = self.sheet.fill("height_m", height_m, rows).value

    def rows_of(self, plot: int) -> range:
        """Give the run of rows that holds one plot's stems."""
        return range(self._bounds[plot], self._bounds[plot + 1])

    def weigh(self, plots: Sheet) -> None:
        """Fill in each stem's mass and t/ha. The sheet of plots must have its areas."""
        own_density, own_area = (np.isfinite(self._numbers[key]) for key in ("wood_density", "subplot_m2"))
        groups = group_by(self._kind, own_density.astype(int), own_area.astype(int))
        plot_m2 = np.array(plots.values["plot_area_m2"], float)
        self._numbers["t_ha"] = np.zeros(self.sheet.rows)
        for group, first in enumerate(groups.first):
            rows, kind = np.flatnonzero(groups.index == group), int(self._kind[first])
            cells = {"d": self._column("dbh_cm", rows), "bef": self._factor(kind, "bef")}
            cells["rho"] = self._column("wood_density", rows) if own_density[first] else self._factor(kind)
            if "height_m" in self.sheet.headings:
                cells["h"] = self._column("height_m", rows)
            mass = translated(parse_stored(self._species[kind]["formula"], (*STEM_VARIABLES, "bef")), cells)
            mass = self.sheet.fill("mass", call("IF", cells["d"] > self._least_cm, mass, 0), rows)
            rodal = self.sheet.pattern("mass:rodal", self._numbers["above_ground_t"][rows])
            self.sheet.fill("mass:difference", mass - rodal, rows)
            area_m2 = self._column("subplot_m2", rows) if own_area[first] else self._of_plot(plots, plot_m2, rows)
            per_ha = applied(PER_HECTARE, above_ground_t=mass, plot_area_m2=area_m2)
            self._numbers["t_ha"][rows] = self.sheet.fill("t_ha", per_ha, rows, self._plot[rows]).value

    def add_roots(self, plots: Sheet) -> None:
        """Fill in each stem's tCO2e/ha. The sheet of plots must have its t/ha, on which the root model depends."""
        plot_t_ha = np.array(plots.values["above_ground_t_ha"], float)
        for kind, record in enumerate(self._species):
            rows = np.flatnonzero(self._kind == kind)
            cells = {key: self._factor(kind, key) for key in ("root_ratio", "carbon_fraction")}
            if record["root_ratio"] is None:
                standing = self._of_plot(plots, plot_t_ha, rows, "above_ground_t_ha")
                model = {key: self._factor(kind, key) for key in ("root_coefficient", "root_exponent")}
                cells["root_ratio"] = call(
                    "IF", standing > 0, applied(shared.ROOT_RATIO, plot_t_ha=standing, **model), 0
                )
            carbon = applied(shared.TREES, above_ground_t=self._column("t_ha", rows), **cells)
            self.sheet.fill("tco2e_ha", carbon, rows, self._plot[rows])

    def _column(self, key: str, rows: Ints) -> Live:
        return self.sheet.pattern(key, self._numbers[key][rows])

    def _factor(self, kind: int, key: str = "wood_density") -> Live:
        return self.species_sheet.cell(kind, key, fixed=True)

    def _of_plot(self, plots: Sheet, values: Floats, rows: Ints, key: str = "plot_area_m2") -> Live:
        return plots.pattern(key, values[self._plot[rows]], _PLOT_SLOT)


def _listed(table: pa.Table, key: str) -> list[object]:
    column = table[key]
    # Through NumPy it is many times quicker, but there a null number would become NaN.
    listed: list[object] = column.to_pylist() if column.null_count else column.to_numpy().tolist()
    return listed
