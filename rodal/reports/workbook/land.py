"""The sheets of contracts and of hectare-years, from which every area comes."""

from collections.abc import Sequence
from datetime import date

from rodal.carbon.days import days_in_year
from rodal.core.language import Language, Text
from rodal.reports.land_moves import renewals
from rodal.reports.source import Row
from rodal.reports.workbook.formulas import Live, added, call
from rodal.reports.workbook.headings import (
    CONTRACT,
    FIRST_DAY,
    JOINING,
    LAST_DAY,
    PERIOD,
    PLACE_KEYS,
    STRATUM,
    VINTAGE,
    place,
)
from rodal.reports.workbook.sheet import Sheet, figure, label, result, runs

_ABOUT = Text(
    "The registry. A stratum's area on a date is that of its contracts alive on that date.",
    "El registro. El área de un estrato en una fecha es la de sus contratos vigentes en esa fecha.",
)
_OF_RENEWALS = Text(
    " A row that follows another on the same land from the next day renews it, and only its extra area joins.",
    " Una fila que sigue a otra en la misma tierra desde el día siguiente la renueva, y solo entra su área de más.",
)
_RENEWALS = (label("renews", "Renews", "Renueva"), *result(JOINING.key, JOINING.text.en, JOINING.text.es))


class Contracts:
    """The Contracts sheet, sorted by stratum, and the formulas that take areas from it."""

    def __init__(self, records: Sequence[Row], language: Language) -> None:
        records = sorted(records, key=lambda r: (r["stratum"] or "", r["contract_id"], r["start_date"]))
        self._strata = runs(records, lambda record: record["stratum"])
        self._rows = runs(records, lambda record: (record["stratum"], record["contract_id"]))
        renewed = any(record["renews"] is not None for record in records)
        self._joining = JOINING.key if renewed else "area_ha"
        area = figure("area_ha", "Area (ha)", "Área (ha)")
        self.sheet = Sheet(
            Text("Contracts", "Contratos"),
            _ABOUT + (_OF_RENEWALS if renewed else ""),
            (STRATUM, CONTRACT, FIRST_DAY, LAST_DAY, area, *_RENEWALS * renewed, *place(records)),
            len(records),
            language,
        )
        self.sheet.copy(records, "stratum", "contract_id", "start_date", "end_date", "area_ha", "renews", *PLACE_KEYS)
        if renewed:
            self._follow_renewals(records)

    def _follow_renewals(self, records: Sequence[Row]) -> None:
        sheet, joining = self.sheet, [self.sheet.cell(row, "area_ha") for row in range(len(records))]
        for old, new in renewals(records):
            old_ha, new_ha = (added(sheet.cell(row, "area_ha") for row in rows) for rows in (old, new))
            extra_ha = call("MAX", new_ha - old_ha, 0)
            for row in new:
                joining[row] = extra_ha * joining[row] / new_ha if len(new) > 1 else extra_ha
        for row, record in enumerate(records):
            sheet.compare(row, JOINING.key, joining[row], record["joining_area_ha"])

    def _row(self, stratum: str, contract_id: str, day: date) -> int:
        rows = self._rows[stratum, contract_id]
        return max((row for row in rows if self.sheet.values["start_date"][row] <= day), default=rows.start)

    def area_ha(self, stratum: str, contract_id: str, day: date = date.max) -> Live:
        """Return the cell with a contract's area in a stratum on a day; by default, its last area."""
        return self.sheet.cell(self._row(stratum, contract_id, day), "area_ha")

    def joining_ha(self, stratum: str, contract_id: str, day: date) -> Live:
        """Return the cell with the area that a contract brings to a stratum on the day on which its row starts."""
        return self.sheet.cell(self._row(stratum, contract_id, day), self._joining)

    def alive_ha(self, stratum: str, day: Live) -> Live:
        """Return the formula for the area of a stratum's contracts that have begun, and not ended, on a day."""
        starts, ends, areas = self._columns(stratum)
        return call("SUMPRODUCT", (starts <= day) * ((ends >= day) + call("ISBLANK", ends)) * areas)

    def joined_ha(self, stratum: str, first_day: Live, last_day: Live) -> Live:
        """Return the formula for the area that joined a stratum between two days, both included."""
        starts, joining = self._columns(stratum)[0], self.sheet.cells(self._strata[stratum], self._joining)
        return call("SUMPRODUCT", (starts >= first_day) * (starts <= last_day) * joining)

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
            area_ha = contracts.area_ha(record["stratum"], record["contract_id"], record["start_date"])
            sheet.put(row, "hectare_years", area_ha * days / sheet.cell(row, "year_days"))

    def of(self, period: str, vintage: int, stratum: str | None) -> Live:
        """Return the formula that sums a stratum's hectare-years in one period and vintage; 0 if there are none."""
        return self.sheet.total(self.rows.get((period, vintage, stratum)), "hectare_years")
