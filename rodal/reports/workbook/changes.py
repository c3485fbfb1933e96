"""The sheets of each stratum's changes, and of the plots that were measured twice."""

from collections.abc import Iterator, Sequence

from rodal.carbon import shared_equations as shared
from rodal.core.language import Language, Text
from rodal.reports.equation_words import sentences
from rodal.reports.source import Row, holder
from rodal.reports.workbook.formulas import Live, applied
from rodal.reports.workbook.headings import CONTRACT, FIRST_DAY, JOINING, LAST_DAY, OPENING_RATE, PLOT, STRATUM
from rodal.reports.workbook.land import Contracts
from rodal.reports.workbook.openings import Openings
from rodal.reports.workbook.parameters import Parameters
from rodal.reports.workbook.sheet import Sheet, figure, label, result, runs
from rodal.reports.workbook.stocks import Plots, Strata

CLOSING_CAMPAIGN = label("campaign", "Period", "Periodo")
LEAVING = figure("left_ha", "Area that leaves (ha)", "Área que sale (ha)")
_NOISE_HA = 1e-9


def changes_sheet(
    records: Sequence[Row],
    strata: Strata,
    contracts: Contracts,
    parameters: Parameters,
    language: Language,
    openings: Openings | None = None,
) -> Sheet:
    """Build the sheet of each stratum's opening stock, closing stock and change, from rows of `stock_changes`."""
    sheet = Sheet(
        Text("Changes", "Cambios"),
        sentences(shared.CHANGE, shared.OPENING)
        + Text(
            "A stratum whose contracts have all ended closes at zero. A stock per hectare that comes from a growth "
            "table is Rodal's: if you change a root ratio or carbon fraction, scale it too.",
            "Un estrato sin contratos vigentes cierra en cero. Si las existencias por hectárea vienen de una tabla de "
            "crecimiento, son las de Rodal: ajústelas si cambia una relación de raíces o fracción de carbono.",
        ),
        (
            *(CLOSING_CAMPAIGN, STRATUM, FIRST_DAY, LAST_DAY),
            figure("previous", "Previous stock (tCO2e)", "Existencias anteriores (tCO2e)"),
            *(JOINING, OPENING_RATE),
            figure("opening_tco2e", "Opening (tCO2e)", "Iniciales (tCO2e)"),
            figure("closing_tco2e", "Closing (tCO2e)", "Finales (tCO2e)"),
            *result("change_tco2e", "Change (tCO2e)", "Cambio (tCO2e)"),
        ),
        len(records),
        language,
    )
    sheet.copy(records, "campaign", "stratum", "start_date", "end_date")
    for row, record in enumerate(records):
        stratum, rate = record["stratum"], record["initial_stock_tco2e_ha"]
        days = sheet.cell(row, "start_date"), sheet.cell(row, "end_date")
        joined = sheet.put(row, "joined_area_ha", contracts.joined_ha(stratum, *days))
        mixed = openings and openings.mean(record["campaign"], stratum)
        rate = sheet.put(row, OPENING_RATE.key, mixed or parameters.tied(OPENING_RATE.key, rate, [stratum]) or rate)
        previous = sheet.put(row, "previous", strata.cell(record["previous_campaign"], stratum, "stock"))
        opening = applied(shared.OPENING, previous_tco2e=previous, joined_area_ha=joined, initial_stock_tco2e_ha=rate)
        opening = sheet.put(row, "opening_tco2e", opening)
        closing = sheet.put(row, "closing_tco2e", strata.cell(record["campaign"], stratum, "stock") or 0.0)
        change = applied(shared.CHANGE, closing_tco2e=closing, opening_tco2e=opening)
        sheet.compare(row, "change_tco2e", change, record["change_tco2e"])
        left = joined - (strata.cell(record["campaign"], stratum, "area_ha") or 0)
        left += strata.cell(record["previous_campaign"], stratum, "area_ha") or 0
        if left.value > _NOISE_HA:
            sheet.add_column(LEAVING)
            sheet.put(row, LEAVING.key, left)
    return sheet


def _pairs(change: Row, plots: Plots) -> Iterator[tuple[int, int]]:
    """Give each later plot's row after that of its earlier visit. Release 0.1.0 stored no `ground`."""
    earlier, later = (plots.rows[change[key], change["stratum"]] for key in ("previous_campaign", "campaign"))
    by_ground = {plots.records[row]["ground"]: row for row in earlier}
    for before, now in zip(earlier, later, strict=True):
        yield before if None in by_ground else by_ground[plots.records[now]["ground"]], now


class Pairs:
    """The sheet of plots measured twice: those of the strata that have a correlation, whether or not that passes."""

    def __init__(self, changes: Sequence[Row], plots: Plots, language: Language) -> None:
        pairs = [pair for change in changes if change["correlation"] is not None for pair in _pairs(change, plots)]
        records = [plots.records[now] for _, now in pairs]
        self.of_period = runs(records, lambda record: record["campaign"])
        self.of_stratum = runs(records, lambda record: (record["campaign"], record["stratum"]))
        self._of_contract = runs(records, lambda record: (record["campaign"], record["stratum"], holder(record)))
        sheet = self.sheet = Sheet(
            Text("Pairs", "Pares"),
            Text(
                "Permanent plots measured twice, in strata that kept their area and their set of plots.",
                "Parcelas permanentes medidas dos veces, en estratos que conservan su área y sus parcelas.",
            ),
            (
                *(CLOSING_CAMPAIGN, STRATUM, CONTRACT, PLOT),
                figure("before", "Before (tCO2e/ha)", "Antes (tCO2e/ha)"),
                figure("now", "Now (tCO2e/ha)", "Ahora (tCO2e/ha)"),
                figure("change", "Change (tCO2e/ha)", "Cambio (tCO2e/ha)"),
            ),
            len(records),
            language,
        )
        sheet.copy(records, "campaign", "stratum", "contract_id", "plot_id")
        for row, (earlier, later) in enumerate(pairs):
            before = sheet.put(row, "before", plots.sheet.cell(earlier, "stock"))
            sheet.put(row, "change", sheet.put(row, "now", plots.sheet.cell(later, "stock")) - before)

    def changes(self, period: str, stratum: str, contract_id: str | None = None) -> Live:
        """Point to the changes of a stratum's plots, or of one contract's in it."""
        whole = self.of_stratum[period, stratum]
        return self.sheet.cells(
            whole if contract_id is None else self._of_contract[period, stratum, contract_id], "change"
        )
