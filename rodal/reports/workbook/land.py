"""The sheets of contracts and of hectare-years, from which every area comes."""

from collections.abc import Sequence
from datetime import date

from rodal.carbon.days import days_in_year
from rodal.core.language import Language, Text
from rodal.reports.source import Row
from rodal.reports.workbook.formulas import Live, call
from rodal.reports.workbook.headings import CONTRACT, FIRST_DAY, LAST_DAY, PERIOD, PLACE_KEYS, STRATUM, VINTAGE, place
from rodal.reports.workbook.sheet import Sheet, figure, label, runs


class Contracts:
    """The Contracts sheet, sorted by stratum, and the formulas that take areas from it."""

    def __init__(self, records: Sequence[Row], language: Language) -> None:
        records = sorted(records, key=lambda record: (record["stratum"] or "", record["contract_id"]))
        self._strata = runs(records, lambda record: record["stratum"])
        self._rows = {(record["stratum"], record["contract_id"]): row for row, record in enumerate(records)}
        self.sheet = Sheet(
            Text("Contracts", "Contratos"),
            Text(
                "The registry. A stratum's area on a date is that of its contracts alive on that date.",
                "El registro. El área de un estrato en una fecha es la de sus contratos vigentes en esa fecha.",
            ),
            (STRATUM, CONTRACT, FIRST_DAY, LAST_DAY, figure("area_ha", "Area (ha)", "Área (ha)"), *place(records)),
            len(records),
            language,
        )
        self.sheet.copy(records, "stratum", "contract_id", "start_date", "end_date", "area_ha", *PLACE_KEYS)

    def area_ha(self, stratum: str, contract_id: str) -> Live:
        """Return the cell with a contract's area in a stratum."""
        return self.sheet.cell(self._rows[stratum, contract_id], "area_ha")

    def alive_ha(self, stratum: str, day: Live) -> Live:
        """Return the formula for the area of a stratum's contracts that have begun, and not ended, on a day."""
        starts, ends, areas = self._columns(stratum)
        return call("SUMPRODUCT", (starts <= day) * ((ends >= day) + call("ISBLANK", ends)) * areas)

    def joined_ha(self, stratum: str, first_day: Live, last_day: Live) -> Live:
        """Return the formula for the area of a stratum's contracts that began between two days, both included."""
        starts, _, areas = self._columns(stratum)
        return call("SUMPRODUCT", (starts >= first_day) * (starts <= last_day) * areas)

    def _columns(self, stratum: str) -> list[Live]:
        return [self.sheet.cells(self._strata[stratum], key) for key in ("start_date", "end_date", "area_ha")]


class HectareYears:
    """The Hectare-years sheet: area × days credited / days in the year, for each contract, period and vintage."""

    def __init__(self, spans: Sequence[Row], contracts: Contracts, language: Language) -> None:
        records: list[Row] = [
            span
            | {
                "vintage": year,
                "start_date": max(span["start_date"], date(year, 1, 1)),
                "end_date": min(span["end_date"], date(year, 12, 31)),
                "year_days": days_in_year(year),
            }
            for span in spans
            for year in range(span["start_date"].year, span["end_date"].year + 1)
        ]
        records.sort(key=lambda record: (record["period"], record["vintage"], record["stratum"]))
        self.rows = runs(records, lambda record: (record["period"], record["vintage"], record["stratum"]))
        sheet = self.sheet = Sheet(
            Text("Hectare-years", "Hectáreas-año"),
            Text(
                "A yearly rate accrues on each contract's area, by the days of the year that the period credits.",
                "Una tasa anual corre sobre el área de cada contrato, según los días del año que acredita el periodo.",
            ),
            (
                *(PERIOD, VINTAGE, STRATUM, CONTRACT, FIRST_DAY, LAST_DAY),
                label("year_days", "Days in the year", "Días del año", "whole"),
                figure("hectare_years", "Hectare-years", "Hectáreas-año", "fine"),
            ),
            len(records),
            language,
        )
        sheet.copy(records, "period", "vintage", "stratum", "contract_id", "start_date", "end_date", "year_days")
        for row, record in enumerate(records):
            days = sheet.cell(row, "end_date") - sheet.cell(row, "start_date") + 1
            area_ha = contracts.area_ha(record["stratum"], record["contract_id"])
            sheet.put(row, "hectare_years", area_ha * days / sheet.cell(row, "year_days"))

    def of(self, period: str, vintage: int, stratum: str | None) -> Live:
        """Return the formula that sums a stratum's hectare-years in one period and vintage; 0 if there are none."""
        return self.sheet.total(self.rows.get((period, vintage, stratum)), "hectare_years")
