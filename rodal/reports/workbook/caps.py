"""The sheet of each period's cap, where land that joins or leaves takes its part along."""

import json
from collections.abc import Sequence

from rodal.carbon import shared_equations as shared
from rodal.core.language import Language, Text
from rodal.reports.source import Row
from rodal.reports.workbook.formulas import Live, applied
from rodal.reports.workbook.headings import LAST_DAY, PERIOD, STRATUM
from rodal.reports.workbook.land import Contracts
from rodal.reports.workbook.parameters import Parameters, same
from rodal.reports.workbook.sheet import Sheet, figure, result

_CAP, _PER_HA = "cap_tco2e", "cap_tco2e_ha."


class Caps:
    """The Cap sheet. It has no rows if the parameter `cap_tco2e` serves every period, or if no cap is per hectare."""

    def __init__(
        self,
        terms: Sequence[Row],
        periods: Sequence[Row],
        contracts: Contracts,
        parameters: Parameters,
        language: Language,
    ) -> None:
        inputs = ((term["period"], json.loads(term["inputs"])) for term in terms if term["term"] == "above_cap")
        caps = {period: given[_CAP] for period, given in inputs if _CAP in given}
        rates = [record for record in parameters.records if record["name"].startswith(_PER_HA)]
        has_fallen = any(not same(cap, parameters.number(_CAP)) for cap in caps.values())
        periods = [period for period in periods if period["period"] in caps and has_fallen and rates]
        sheet = self.sheet = Sheet(
            Text("Cap", "Tope"),
            Text(
                "Each stratum has its cap per hectare. A period's cap is that of the land in the project at its end.",
                "Cada estrato tiene su tope por hectárea. El de un periodo es el de la tierra vigente a su término.",
            ),
            (
                *(PERIOD, LAST_DAY, STRATUM),
                figure("area_ha", "Area (ha)", "Área (ha)"),
                figure("rate", "Cap (tCO2e/ha)", "Tope (tCO2e/ha)"),
                figure("part", "Stratum's cap (tCO2e)", "Tope del estrato (tCO2e)"),
                *result("cap", "Period's cap (tCO2e)", "Tope del periodo (tCO2e)"),
            ),
            len(periods) * len(rates),
            language,
        )
        sheet.copy([period for period in periods for _ in rates], "period", "end_date")
        self.rows = {p["period"]: range(n * len(rates), (n + 1) * len(rates)) for n, p in enumerate(periods)}
        self.cells: dict[str, Live] = {}
        for period, rows in self.rows.items():
            for row, record in zip(rows, rates, strict=True):
                sheet.put(row, "stratum", stratum := record["name"].removeprefix(_PER_HA))
                area_ha = sheet.put(row, "area_ha", contracts.alive_ha(stratum, sheet.cell(row, "end_date")))
                rate = sheet.put(row, "rate", parameters.tied(record["name"], record["number"]) or record["number"])
                sheet.put(row, "part", applied(shared.STOCK, area_ha=area_ha, mean_tco2e_ha=rate))
            self.cells[period] = sheet.compare(rows[-1], "cap", sheet.total(rows, "part"), caps[period])
