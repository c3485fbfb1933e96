"""The sheets of plots and of strata."""

from collections.abc import Sequence

from rodal.carbon import shared_equations as shared
from rodal.core.language import Language, Text
from rodal.reports.equation_words import sentences
from rodal.reports.monitoring.words import word
from rodal.reports.source import Row
from rodal.reports.workbook.contract_stocks import ContractStocks, standard_error
from rodal.reports.workbook.formulas import Live, applied, call, live, words
from rodal.reports.workbook.headings import CAMPAIGN, CONTRACT, DATE, PLACE_KEYS, PLOT, STRATUM, place
from rodal.reports.workbook.land import Contracts
from rodal.reports.workbook.parameters import Parameters, same
from rodal.reports.workbook.sheet import Sheet, figure, label, result, runs
from rodal.reports.workbook.stems import Stems

_FROM_STEMS = Text(
    "Each plot adds up its stems. A plot with no living stem counts, as zero.",
    "Cada parcela suma sus fustes. Una parcela sin fustes vivos cuenta, como cero.",
)
_FROM_PLOTS = Text(
    "The workbook starts here, from Rodal's stock for each plot. Any stems are in the warehouse's tree_stocks, and "
    "`rodal explain --plot` works one plot out.",
    "El libro parte de aquí, de las existencias que Rodal da a cada parcela. Los fustes están en tree_stocks, en el "
    "almacén, y `rodal explain --plot` desarrolla una parcela.",
)
_OWN_DATES = Text("A stratum's date is that of its latest plot.", "La fecha de un estrato es la de su última parcela.")


def uncertainty_pct(value: Live, half_width: Live) -> Live:
    """Write the formula of a half-width as a percentage of its estimate; ∞ where the estimate is zero."""
    ratio = applied(shared.UNCERTAINTY, half_width_tco2e=half_width, estimate_tco2e=value)
    return call("IF", half_width.equals(0), 0, call("IF", value.equals(0), words("∞"), ratio))


class Plots:
    """The sheet of plots, each adding up its stems where the workbook has them."""

    def __init__(self, records: Sequence[Row], stems: Stems | None, language: Language) -> None:
        """`records` are rows of `plot_stocks`, sorted by campaign, stratum, contract and plot."""
        self.records = records
        self.rows = runs(records, lambda record: (record["campaign"], record["stratum"]))
        other_pools = any(not same(record["stock_tco2e_ha"], record["trees_tco2e_ha"]) for record in records)
        area = figure if stems else label
        sheet = self.sheet = Sheet(
            Text("Plots", "Parcelas"),
            _FROM_STEMS if stems else _FROM_PLOTS,
            (
                *(CAMPAIGN, STRATUM, CONTRACT, PLOT, DATE),
                area("plot_area_m2", "Area (m²)", "Área (m²)", "given"),
                label("stems", "Stems", "Fustes", "whole"),
                label("above_ground_t_ha", "Above ground (t/ha)", "Masa aérea (t/ha)", "amount"),
                figure("trees_tco2e_ha", "Trees (tCO2e/ha)", "Árboles (tCO2e/ha)"),
                *[figure("other", "Other pools (tCO2e/ha)", "Otros depósitos (tCO2e/ha)")] * other_pools,
                *result("stock", "Stock (tCO2e/ha)", "Existencias (tCO2e/ha)"),
                *place(records),
            ),
            len(records),
            language,
        )
        sheet.copy(records, "campaign", "stratum", "contract_id", "plot_id", "date", "plot_area_m2", *PLACE_KEYS)
        sheet.copy(records, "stems", "above_ground_t_ha", "trees_tco2e_ha")
        if stems:
            stems.weigh(sheet)
            self._add_up(stems, "above_ground_t_ha", "t_ha")
            stems.add_roots(sheet)
            self._add_up(stems, "trees_tco2e_ha", "tco2e_ha")
        for row, record in enumerate(records):
            stock = sheet.cell(row, "trees_tco2e_ha")
            if other_pools:
                stock += sheet.put(row, "other", record["stock_tco2e_ha"] - record["trees_tco2e_ha"])
            sheet.compare(row, "stock", stock, record["stock_tco2e_ha"])

    def _add_up(self, stems: Stems, key: str, stems_key: str) -> None:
        for row in range(self.sheet.rows):
            self.sheet.put(row, key, stems.sheet.total(stems.rows_of(row), stems_key))


class Strata:
    """The sheet of each stratum's mean, interval and stock in each campaign."""

    def __init__(
        self,
        records: Sequence[Row],
        plots: Plots,
        contracts: Contracts,
        parameters: Parameters,
        language: Language,
        contract_stocks: Sequence[Row] = (),
    ) -> None:
        self.records, self._parameters = records, parameters
        self.rows = {(record["campaign"], record["stratum"]): row for row, record in enumerate(records)}
        self.by_contract = ContractStocks(contract_stocks, records, plots.records, plots.sheet, contracts, language)
        by_area = any(record["plot_weights"] == "area" for record in records)
        corrected = any(record["finite_population"] for record in records) and not by_area
        error = shared.CORRECTED_ERROR if corrected else shared.STANDARD_ERROR
        estimate = (shared.WEIGHTED_MEAN, shared.WEIGHTED_ERROR) if by_area else (error,)
        weighted = result("weighted", "Mean by area (tCO2e/ha)", "Media por área (tCO2e/ha)")
        sheet = self.sheet = Sheet(
            Text("Strata", "Estratos"),
            sentences(*estimate, shared.HALF_WIDTH, shared.STOCK) + _OWN_DATES,
            (
                *(CAMPAIGN, STRATUM, DATE, label("basis", "From", "Origen")),
                figure("area_ha", "Area (ha)", "Área (ha)"),
                figure("n", "Plots, n", "Parcelas, n", "whole"),
                *[figure("plain", "Plain mean (tCO2e/ha)", "Media simple (tCO2e/ha)")] * by_area,
                *weighted * bool(self.by_contract.rows),
                figure("mean", "Mean (tCO2e/ha)", "Media (tCO2e/ha)"),
                figure("sd", "Deviation, s", "Desviación, s"),
                *[figure("correction", "Finite population", "Población finita", "fine")] * corrected,
                figure("se", "Standard error", "Error estándar"),
                figure("confidence", "Confidence (%)", "Confianza (%)", "given"),
                figure("quantile", "Quantile", "Cuantil", "fine"),
                *result("half_width", "Half-width (tCO2e/ha)", "Semiamplitud (tCO2e/ha)"),
                figure("uncertainty", "Uncertainty (%)", "Incertidumbre (%)"),
                *result("stock", "Stock (tCO2e)", "Existencias (tCO2e)"),
            ),
            len(records),
            language,
        )
        sheet.copy(records, "campaign", "stratum", "date")
        for row, record in enumerate(records):
            sheet.put(row, "basis", word(record["basis"]))
            area_ha = sheet.put(row, "area_ha", contracts.alive_ha(record["stratum"], sheet.cell(row, "date")))
            if record["plots"]:
                mean, half_width = self._from_plots(row, plots)
                sheet.put(row, "uncertainty", uncertainty_pct(mean, half_width))
            else:
                mean = sheet.put(row, "mean", record["mean_tco2e_ha"])
                stated = sheet.put(row, "uncertainty", record["uncertainty_pct"])
                half_width = applied(shared.REMOTE_HALF_WIDTH, mean_tco2e_ha=mean, uncertainty_pct=stated)
                sheet.compare(row, "half_width", half_width, record["half_width_tco2e_ha"])
            sheet.compare(
                row, "stock", applied(shared.STOCK, area_ha=area_ha, mean_tco2e_ha=mean), record["stock_tco2e"]
            )

    def _from_plots(self, row: int, plots: Plots) -> tuple[Live, Live]:
        record, sheet = self.records[row], self.sheet
        rows = plots.rows[record["campaign"], record["stratum"]]
        stocks = plots.sheet.cells(rows, "stock")
        count = sheet.put(row, "n", call("COUNT", stocks))
        by_area = record["plot_weights"] == "area"
        mean = sheet.put(row, "plain" if by_area else "mean", applied(shared.MEAN, plot_tco2e_ha=stocks, n=count))
        sd = sheet.put(row, "sd", applied(shared.DEVIATION, plot_tco2e_ha=stocks, mean_tco2e_ha=mean, n=count))
        if self.by_contract.rows:
            sheet.compare(row, "weighted", self.by_contract.mean(record), record["weighted_mean_tco2e_ha"])
        if by_area:
            mean, error = sheet.put(row, "mean", sheet.cell(row, "weighted")), self.by_contract.error(record, sd)
        else:
            error = standard_error(sheet, row, record, plots.sheet.cells(rows, "plot_area_m2"))
        level = record["confidence_pct"]
        confidence = sheet.put(row, "confidence", self._parameters.tied("confidence_pct", level) or level)
        if (freedom := record["degrees_of_freedom"]) is None:
            quantile = call("NORMSINV", live(0.5) + confidence / 200)
        else:
            # A methodology may lose no degree of freedom, or several, where Student's t loses one.
            lost = self.lost_degrees(record)
            times = (record["plots"] - freedom) / lost.value
            degrees = count - (lost if times == 1 else lost * times) if times else count
            quantile = call("TINV", live(1) - confidence / 100, degrees)
        quantile, error = sheet.put(row, "quantile", quantile), sheet.put(row, "se", error)
        half_width = applied(shared.HALF_WIDTH, quantile=quantile, se_tco2e_ha=error)
        return mean, sheet.compare(row, "half_width", half_width, record["half_width_tco2e_ha"])

    def lost_degrees(self, record: Row) -> Live:
        """Return the degrees of freedom that an estimate loses: one, or under weights by area its contracts'."""
        return call("SUM", self.by_contract.cells(record, "lost")) if record["plot_weights"] == "area" else live(1)

    def cell(self, campaign: str | None, stratum: str, key: str) -> Live | None:
        """Point to a stratum's cell in a campaign; None if it was not measured then."""
        row = self.rows.get((campaign, stratum))
        return None if row is None else self.sheet.cell(row, key)

    def mean_of(self, stratum: str | None, mean_tco2e_ha: float) -> Live | None:
        """Point to the latest estimate that has this mean; of any stratum, for an amount of the whole project."""
        for row, record in reversed(list(enumerate(self.records))):
            if stratum in (None, record["stratum"]) and same(record["mean_tco2e_ha"], mean_tco2e_ha):
                return self.sheet.cell(row, "mean")
        return None
