"""The sheets of credits, by vintage and by period."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from rodal.carbon import shared_equations as shared
from rodal.carbon.crediting import SIGNS
from rodal.core.language import Language, Text
from rodal.reports.equation_words import sentences
from rodal.reports.monitoring.words import word
from rodal.reports.source import Row
from rodal.reports.workbook.formulas import Live, applied, call, live
from rodal.reports.workbook.headings import FIRST_DAY, LAST_DAY, OUTCOMES, PERIOD, VINTAGE
from rodal.reports.workbook.parameters import Parameters
from rodal.reports.workbook.sheet import Heading, Sheet, figure, result, runs
from rodal.reports.workbook.workings import Terms

NET_EQUATION = sentences(shared.NET)
_UNCAPPED = (
    figure("uncapped_net_tco2e", "Net before the cap", "Neto antes del tope"),
    figure("uncapped_before_tco2e", "Sum of the earlier ones", "Suma de los anteriores"),
)


def _outcomes(*names: str) -> list[Heading]:
    return [heading for name in names for heading in result(name, OUTCOMES[name].en, OUTCOMES[name].es)]


class Credits:
    """The sheets of each vintage's terms and net, and of each period's buffer, tradable credits or reversal."""

    def __init__(
        self,
        records: Sequence[Row],
        periods: Sequence[Row],
        terms: Terms,
        parameters: Parameters,
        language: Language,
        caps: Mapping[str, Live] | None = None,
    ) -> None:
        """`caps` has each period's cap, where one parameter does not serve them all."""
        self._caps = caps
        position = {period["period"]: row for row, period in enumerate(periods)}
        self._records = sorted(records, key=lambda record: (position[record["period"]], record["vintage"]))
        self._capped = any("uncapped_" in term["formula"] for term in terms.records)
        # The terms that this project has no amount of are left out.
        self._terms = [name for name in SIGNS if name == "removals" or any(t["term"] == name for t in terms.records)]
        columns = [figure(name, word(name).en, word(name).es) for name in self._terms]
        self.sheet = Sheet(
            Text("Credits", "Créditos"),
            NET_EQUATION + Text("In tCO2e, not rounded.", "En tCO2e, sin redondear."),
            (PERIOD, VINTAGE, *columns[:-1], *_UNCAPPED * self._capped, columns[-1], *_outcomes(*OUTCOMES)),
            len(records),
            language,
        )
        self.sheet.copy(self._records, "period", "vintage")
        self.periods = Sheet(
            Text("Periods", "Periodos"),
            Text(
                "A period with a positive net feeds the buffer, in every vintage; any other is a reversal. In tCO2e.",
                "Un periodo con neto positivo aporta a la reserva, en cada año; los demás son reversión. En tCO2e.",
            ),
            (
                *(PERIOD, FIRST_DAY, LAST_DAY, *_outcomes("net")),
                figure("rate", "Buffer's share", "Fracción de reserva", "fine"),
                *(figure(name, text.en, text.es) for name, text in OUTCOMES.items() if name != "net"),
            ),
            len(periods),
            language,
        )
        self.periods.copy(periods, "period", "start_date", "end_date")
        for row in range(len(records)):
            self._net(row, terms)
        vintages = runs(self._records, lambda record: record["period"])
        for row, period in enumerate(periods):
            self._split(row, period, vintages.get(period["period"], range(0)), parameters)

    def _net(self, row: int, terms: Terms) -> None:
        sheet, record = self.sheet, self._records[row]
        net: Live | None = None
        running: dict[str, Live] = {}
        for name in self._terms:
            if name == "above_cap" and self._capped:
                net = sheet.put(row, "uncapped_net_tco2e", net)
                before = sheet.put(row, "uncapped_before_tco2e", sheet.total(range(row), "uncapped_net_tco2e"))
                running = {"uncapped_net_tco2e": net, "uncapped_before_tco2e": before}
                if self._caps:
                    running["cap_tco2e"] = self._caps[record["period"]]
                    running["earlier_cap_tco2e"] = self._caps[self._records[max(row - 1, 0)]["period"]]
            amount = sheet.put(row, name, terms.total(record["period"], record["vintage"], name, running))
            net = amount if net is None else net + amount if SIGNS[name] > 0 else net - amount
        sheet.compare(row, "net", net or live(0), record["net_tco2e"])

    def _split(self, row: int, period: Row, vintages: range, parameters: Parameters) -> None:
        sheet, exact = self.sheet, Fraction(period["buffer_rate"])
        percentage = parameters.tied("buffer_pct", float(exact * 100))
        rate = self.periods.put(
            row, "rate", percentage / 100 if percentage else live(exact.numerator) / exact.denominator
        )
        gains = self.periods.compare(row, "net", sheet.total(vintages, "net"), period["net_tco2e"]) > 0
        for vintage in vintages:
            net, record = sheet.cell(vintage, "net"), self._records[vintage]
            cells = {"net": net, "buffer_share": rate}
            for equation in (shared.BUFFER, shared.TRADABLE, shared.REVERSAL):
                name, amount = equation.result, applied(equation, **cells)
                amount = call("IF", gains, *((0, amount) if equation is shared.REVERSAL else (amount, 0)))
                cells[name] = sheet.compare(vintage, name, amount, record[f"{name}_tco2e"])
        for name in ("buffer", "tradable", "reversal"):
            self.periods.put(row, name, sheet.total(vintages, name))
