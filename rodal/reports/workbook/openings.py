"""The sheet of the stocks with which land joins, where a contract has one of its own."""

from collections.abc import Sequence

from rodal.carbon import shared_equations as shared
from rodal.core.language import Language, Text
from rodal.reports.equation_words import right_side
from rodal.reports.source import Row
from rodal.reports.workbook.formulas import Live, applied, call
from rodal.reports.workbook.headings import CONTRACT, FIRST_DAY, JOINING, OPENING_RATE, PERIOD, STRATUM
from rodal.reports.workbook.land import Contracts
from rodal.reports.workbook.parameters import Parameters
from rodal.reports.workbook.sheet import Sheet, label, runs

WHOSE = {"contract": Text("its own", "propias"), "stratum": Text("its stratum's", "de su estrato")}
_ABOUT = Text(
    "Land is not credited for the stock with which it joins. Changes takes its mean: ",
    "A la tierra no se le acreditan las existencias con que entra. Cambios toma su media: ",
)


class Openings:
    """The rows of `opening_stocks` for each interval in which some land does not open at its stratum's stock."""

    def __init__(
        self, records: Sequence[Row], contracts: Contracts, parameters: Parameters, language: Language
    ) -> None:
        mixed = {_interval(record) for record in records if record["basis"] == "contract"}
        records = sorted((record for record in records if _interval(record) in mixed), key=_interval)
        self.rows = runs(records, _interval)
        sheet = self.sheet = Sheet(
            Text("Opening stocks", "Existencias iniciales"),
            _ABOUT + right_side(shared.JOINED_STOCK) + ".",
            (PERIOD, STRATUM, CONTRACT, FIRST_DAY, JOINING, OPENING_RATE, label("basis", "Whose", "Origen")),
            len(records),
            language,
        )
        sheet.copy(records, "period", "stratum", "contract_id", "start_date")
        for row, record in enumerate(records):
            stratum, rate = record["stratum"], record[OPENING_RATE.key]
            sheet.put(row, JOINING.key, contracts.joining_ha(stratum, record["contract_id"], record["start_date"]))
            stated = parameters.tied(OPENING_RATE.key, rate, [stratum]) if record["basis"] == "stratum" else None
            sheet.put(row, OPENING_RATE.key, stated or rate)
            sheet.put(row, "basis", WHOSE[record["basis"]])

    def mean(self, period: str, stratum: str) -> Live | None:
        """Return the formula of the mean stock that joins a stratum in a period; None if it is the stratum's own."""
        if not (rows := self.rows.get((period, stratum))):
            return None
        areas, rates = (self.sheet.cells(rows, heading.key) for heading in (JOINING, OPENING_RATE))
        return call("IFERROR", applied(shared.JOINED_STOCK, area_ha=areas, own_tco2e_ha=rates), 0)


def _interval(record: Row) -> tuple[str, str]:
    return record["period"], record["stratum"]
