"""The sheet of each contract's own stock, and its weight in its stratum."""

from collections.abc import Callable, Sequence

from rodal.carbon import shared_equations as shared
from rodal.carbon.units import M2_PER_HA
from rodal.core.language import Language, Text
from rodal.reports.equation_words import sentences
from rodal.reports.source import Row, holder
from rodal.reports.workbook.formulas import Live, applied, call
from rodal.reports.workbook.headings import CAMPAIGN, CONTRACT, STRATUM
from rodal.reports.workbook.land import Contracts
from rodal.reports.workbook.sheet import Sheet, figure, label, result, runs

_ABOUT = Text("Each contract that has plots, from its own. ", "Cada contrato con parcelas, según las suyas. ")
_ABOUT += sentences(shared.CONTRACT_WEIGHT, shared.WEIGHTED_MEAN)
_BY_AREA = sentences(shared.WEIGHTED_ERROR) + Text(
    "A contract with one plot takes the deviation of all its stratum's plots, and such contracts lose one degree of "
    "freedom between them.",
    "Un contrato con una sola parcela toma la desviación de todas las de su estrato, y esos contratos pierden un solo "
    "grado de libertad entre todos.",
)
_FOR_COMPARISON = Text(
    "The credits use the plain mean of the plots; this one is for comparison.",
    "Los créditos usan la media simple de las parcelas; esta sirve para comparar.",
)
_OF_CHANGES = (
    figure("sd_changes", "Deviation of the changes, s", "Desviación de los cambios, s"),
    figure("variance_changes", "(A w)² s²/n of the changes", "(A w)² s²/n de los cambios"),
)


class ContractStocks:
    """The sheet of sampled contracts, each a sub-stratum that counts for its area."""

    def __init__(
        self,
        records: Sequence[Row],
        stocks: Sequence[Row],
        plot_records: Sequence[Row],
        plots: Sheet,
        contracts: Contracts,
        language: Language,
    ) -> None:
        """`records` are rows of `contract_stocks`, and `stocks` of `stratum_stocks`. `plots` has `plot_records`."""
        stored = {_key(record): record for record in records}
        self._plot_rows = runs(plot_records, _key) if records else {}
        self._records, self._plots = [stored[key] for key in self._plot_rows], plots
        self.rows = runs(self._records, lambda record: (record["campaign"], record["stratum"]))
        by_area = any(stock["plot_weights"] == "area" for stock in stocks)
        corrected = any(stock["finite_population"] for stock in stocks)
        errors = (
            figure("sd", "Deviation, s", "Desviación, s"),
            *[figure("correction", "Finite population", "Población finita", "fine")] * corrected,
            figure("se", "Standard error", "Error estándar"),
            label("lost", "Degrees of freedom lost", "Grados de libertad perdidos", "whole"),
        )
        sheet = self.sheet = Sheet(
            Text("Contract stocks", "Existencias por contrato"),
            _ABOUT + (_BY_AREA if by_area else _FOR_COMPARISON),
            (
                *(CAMPAIGN, STRATUM, CONTRACT),
                figure("area_ha", "Area (ha)", "Área (ha)"),
                figure("weight", "Weight, w", "Peso, w", "fine"),
                figure("n", "Plots, n", "Parcelas, n", "whole"),
                figure("mean", "Mean (tCO2e/ha)", "Media (tCO2e/ha)"),
                *result("stock", "Stock (tCO2e)", "Existencias (tCO2e)"),
                *errors * by_area,
            ),
            len(self._records),
            language,
        )
        sheet.copy(self._records, "campaign", "stratum", "contract_id")
        for stock in stocks:
            if rows := self.rows.get((stock["campaign"], stock["stratum"])):
                for row in rows:
                    contract_id = self._records[row]["contract_id"]
                    sheet.put(row, "area_ha", contracts.area_ha(stock["stratum"], contract_id, stock["date"]))
                self._weigh(rows)

    def _own_plots(self, row: int, key: str = "stock") -> Live:
        return self._plots.cells(self._plot_rows[_key(self._records[row])], key)

    def _weigh(self, rows: range) -> None:
        sheet, sampled_ha = self.sheet, self.sheet.total(rows, "area_ha")
        for row in rows:
            area_ha, stocks = sheet.cell(row, "area_ha"), self._own_plots(row)
            sheet.put(row, "weight", applied(shared.CONTRACT_WEIGHT, area_ha=area_ha, sampled_contracts_ha=sampled_ha))
            count = sheet.put(row, "n", call("COUNT", stocks))
            mean = sheet.put(row, "mean", applied(shared.MEAN, plot_tco2e_ha=stocks, n=count))
            stock = applied(shared.STOCK, area_ha=area_ha, mean_tco2e_ha=mean)
            sheet.compare(row, "stock", stock, self._records[row]["stock_tco2e"])

    def cells(self, stock: Row, key: str) -> Live:
        """Point to one column of the contracts behind a row of `stratum_stocks`."""
        return self.sheet.cells(self.rows[stock["campaign"], stock["stratum"]], key)

    def mean(self, stock: Row) -> Live:
        """Return the formula of a stratum's mean by area."""
        weights, means = self.cells(stock, "weight"), self.cells(stock, "mean")
        return applied(shared.WEIGHTED_MEAN, weight=weights, contract_tco2e_ha=means)

    def error(self, stock: Row, of_all_plots: Live) -> Live:
        """Fill in each contract's standard error, and return the stratum's. `of_all_plots` is their deviation."""
        sheet, singles = self.sheet, 0
        for row in self.rows[stock["campaign"], stock["stratum"]]:
            count, mean, single = sheet.cell(row, "n"), sheet.cell(row, "mean"), self._records[row]["plots"] == 1
            sheet.put(row, "lost", 0 if single and singles else 1)
            singles += single
            own = applied(shared.DEVIATION, plot_tco2e_ha=self._own_plots(row), mean_tco2e_ha=mean, n=count)
            sheet.put(row, "sd", of_all_plots if single else own)
            sheet.put(row, "se", standard_error(sheet, row, stock, self._own_plots(row, "plot_area_m2")))
        weights, errors = self.cells(stock, "weight"), self.cells(stock, "se")
        return applied(shared.WEIGHTED_ERROR, weight=weights, contract_se_tco2e_ha=errors)

    def variance(self, stock: Row, stratum_ha: Live) -> Live:
        """Return the formula of Σ (A w)² s²/n over a stratum's contracts."""
        sheet = self.sheet
        sheet.add_column(figure("variance", "(A w)² s²/n", "(A w)² s²/n"))
        return self._variance(stock, stratum_ha, "variance", lambda row: sheet.cell(row, "sd"))

    def variance_of_changes(self, stock: Row, stratum_ha: Live, changes_of: Callable[[str | None], Live]) -> Live:
        """Do as `variance` for remeasured plots. `changes_of` gives a contract's changes, or for None the stratum's."""
        for heading in _OF_CHANGES:
            self.sheet.add_column(heading)

        def deviation(row: int) -> Live:
            record = self._records[row]
            changes = changes_of(record["contract_id"] if record["plots"] > 1 else None)
            return self.sheet.put(row, "sd_changes", call("STDEV", changes))

        return self._variance(stock, stratum_ha, "variance_changes", deviation)

    def _variance(self, stock: Row, stratum_ha: Live, key: str, deviation: Callable[[int], Live]) -> Live:
        sheet, rows = self.sheet, self.rows[stock["campaign"], stock["stratum"]]
        for row in rows:
            area_ha, count = stratum_ha * sheet.cell(row, "weight"), sheet.cell(row, "n")
            sheet.put(row, key, applied(shared.VARIANCE, area_ha=area_ha, sd_tco2e_ha=deviation(row), n=count))
        return sheet.total(rows, key)


def standard_error(sheet: Sheet, row: int, stock: Row, plot_areas_m2: Live) -> Live:
    """Return the standard error from a row's `sd` and `n`, and fill in its `correction` if the stock has one."""
    cells = {"sd_tco2e_ha": sheet.cell(row, "sd"), "n": sheet.cell(row, "n")}
    if not stock["finite_population"]:
        return applied(shared.STANDARD_ERROR, **cells)
    sampled_ha = call("SUM", plot_areas_m2) / M2_PER_HA
    factor = applied(shared.FINITE_POPULATION, sampled_ha=sampled_ha, area_ha=sheet.cell(row, "area_ha"))
    return applied(shared.CORRECTED_ERROR, correction=sheet.put(row, "correction", factor), **cells)


def _key(record: Row) -> tuple[str, str, str]:
    return record["campaign"], record["stratum"], holder(record)
