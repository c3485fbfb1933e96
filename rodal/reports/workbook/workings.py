"""The sheets of amounts that carry their own arithmetic: dated events, and the terms of the credits."""

import json
import re
from collections.abc import Callable, Sequence

from rodal.accounting.result_tables import EVENTS
from rodal.carbon.crediting import SIGNS
from rodal.core.language import Language, Text
from rodal.reports.monitoring.words import item_name, typed_sources, word
from rodal.reports.source import Row
from rodal.reports.workbook.changes import LEAVING
from rodal.reports.workbook.formulas import Live, parse_stored, translated
from rodal.reports.workbook.headings import DATE, EQUATION, PERIOD, PLACE_KEYS, STRATUM, VINTAGE, place
from rodal.reports.workbook.land import HectareYears
from rodal.reports.workbook.parameters import Parameters, same
from rodal.reports.workbook.sheet import Sheet, figure, label, result, runs
from rodal.reports.workbook.stocks import Strata

_TERM = label("term", "Term", "Término")
_AMOUNT = result("tco2e", "tCO2e", "tCO2e", "fine")
_OWN_FIELDS = {"project_id", "run_id", *(field.name for field in EVENTS.fields)}
MEAN_INPUT = re.compile(r"mean_tco2e_ha(__\d+)?")


def _work_out(sheet: Sheet, row: int, record: Row, tie: Callable[[str, float], Live | None]) -> None:
    """Write a record's stored formula on live cells. An input tied to no other cell becomes a constant in this row."""
    cells = {}
    for name, value in json.loads(record["inputs"] or "{}").items():
        if not (cell := tie(name, value)):
            sheet.add_column(figure(f"input:{name}", name, name, "given"))
            cell = sheet.put(row, f"input:{name}", value)
        cells[name] = cell
    sheet.put(row, "term", word(record["term"]))
    sheet.compare(row, "tco2e", translated(parse_stored(record["formula"], cells), cells), record["tco2e"])


class Events:
    """The sheet of dated events, each with its stored formula made live."""

    def __init__(self, records: Sequence[Row], parameters: Parameters, language: Language) -> None:
        def key(record: Row) -> tuple[str, int, str, str]:
            return record["period"] or "", record["date"].year, record["term"], record["source"]

        records = sorted(records, key=lambda record: (record["period"] is None, key(record), record["date"]))
        self.records, self.rows = records, runs(records, key)
        self.typed_sources = typed_sources(records)
        self.sheet = Sheet(
            Text("Events", "Hechos"),
            Text(
                "Trips, fires and other dated events. Each counts in its own year, in the first period that closes on "
                "or after it; one with no period still waits. Its own figures follow the equation.",
                "Viajes, incendios y otros hechos. Cada uno cuenta en su año, en el primer periodo que cierra "
                "ese día o después; sin periodo, aún espera. Sus datos siguen a la ecuación.",
            ),
            (PERIOD, DATE, _TERM, label("source", "Source", "Fuente"), *_AMOUNT, *place(records), EQUATION),
            len(records),
            language,
        )
        self.sheet.copy(records, "period", "date", "formula", *PLACE_KEYS)
        for row, record in enumerate(records):
            self._add(row, record, parameters)

    def _add(self, row: int, record: Row, parameters: Parameters) -> None:
        self.sheet.put(row, "source", item_name(record["source"], self.typed_sources))
        kinds = [value for name, value in record.items() if name not in _OWN_FIELDS]
        _work_out(self.sheet, row, record, lambda name, value: parameters.tied(name, value, kinds))


class Terms:
    """The sheet of every amount in the credits, sorted so that each term of each vintage is one run of rows."""

    def __init__(
        self,
        records: Sequence[Row],
        periods: Sequence[str],
        changes: Sequence[Row],
        of_changes: Sequence[Sheet],
        strata: Strata,
        hectare_years: HectareYears,
        events: Events,
        parameters: Parameters,
    ) -> None:
        position, terms = {name: index for index, name in enumerate(periods)}, list(SIGNS)
        self.records = sorted(records, key=lambda r: (position[r["period"]], r["vintage"], terms.index(r["term"])))
        self._rows = runs(self.records, lambda record: (record["period"], record["vintage"], record["term"]))
        self._changes = {(change["campaign"], change["stratum"]): (row, change) for row, change in enumerate(changes)}
        self._of_changes, self._strata, self._hectare_years = of_changes, strata, hectare_years
        self._events, self._parameters = events, parameters
        self.sheet = Sheet(
            Text("Terms", "Términos"),
            Text(
                "Every amount that goes into the credits. A measured change is spread over the days of its interval. "
                "Figures that come from no other sheet follow the equation.",
                "Cada cantidad que entra en los créditos. Un cambio medido se reparte entre los días de su intervalo. "
                "Los datos que no vienen de otra hoja siguen a la ecuación.",
            ),
            (PERIOD, VINTAGE, _TERM, STRATUM, label("item", "Pool or source", "Depósito o fuente"), *_AMOUNT, EQUATION),
            len(records),
            events.sheet.language,
        )
        self.sheet.copy(self.records, "period", "vintage", "stratum", "formula")

    def total(self, period: str, vintage: int, term: str, running: dict[str, Live]) -> Live:
        """Work out the rows of one term, and add them up. `running` holds the sums that the cap needs."""
        rows = self._rows.get((period, vintage, term))
        for row in rows or ():
            self._add(row, running)
        return self.sheet.total(rows, "tco2e")

    def _add(self, row: int, running: dict[str, Live]) -> None:
        record = self.records[row]
        typed = self._events.typed_sources if record["term"] == "emissions" else ()
        self.sheet.put(row, "item", item_name(record["item"], typed))
        _work_out(self.sheet, row, record, lambda name, value: running.get(name) or self._tie(record, name, value))

    def _tie(self, record: Row, name: str, value: float) -> Live | None:
        period, vintage, stratum = record["period"], record["vintage"], record["stratum"]
        if name == "events_tco2e" and (
            rows := self._events.rows.get((period, vintage, record["term"], record["item"]))
        ):
            return self._events.sheet.total(rows, "tco2e")
        if name == "hectare_years" and same((cells := self._hectare_years.of(period, vintage, stratum)).value, value):
            return cells
        if MEAN_INPUT.fullmatch(name):
            return self._strata.mean_of(stratum, value)
        row, change = self._changes.get((period, stratum), (0, {}))
        if (isinstance(change.get(name), float) and same(change[name], value)) or (change and name == LEAVING.key):
            for sheet in self._of_changes:
                if name in sheet.headings and same(sheet.cell(row, name).value, value) | (name in sheet.results):
                    return sheet.cell(row, name)
        return self._parameters.tied(name, value, [stratum, record["item"]])
