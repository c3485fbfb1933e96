"""The holds, disturbances and credits at risk that bear on a period, for the report and for `explain`.

They are today's even for an issued period, since a fire that came later still bears on its credits.
"""

import math
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from rodal.accounting.credits.losses import PERIOD_HELD, holds_reach
from rodal.core.language import Text
from rodal.reports.monitoring.words import first_few, word
from rodal.reports.source import ProjectSource, Row

TO_END_A_HOLD = Text(
    "To end a hold, correct the data or the setting and run again. If the figure is right as it is, say why, on the "
    "record: rodal waive {project} {rule} --reason TEXT",
    "Para levantar una retención, corrija los datos o la configuración y vuelva a ejecutar. Si la cifra es correcta, "
    "registre una dispensa con su motivo: rodal waive {project} {rule} --reason TEXTO",
)
_WAITS = Text(
    "Period {period} cannot be issued until these strata are measured: {strata}.",
    "El periodo {period} no puede emitirse hasta que se midan estos estratos: {strata}.",
)
_STRATUM = Text("{stratum} ({why}, {since})", "{stratum} ({why}, {since})")


@dataclass(frozen=True)
class Risks:
    """What may yet lower the credits of the chosen period, or of any period if none was chosen."""

    source: ProjectSource

    @cached_property
    def _last_day(self) -> date:
        source = self.source
        return date.max if source.period is None else source.rows("periods", where=source.in_period)[0]["end_date"]

    @cached_property
    def _ends(self) -> dict[str, date]:
        return {row["period"]: row["end_date"] for row in self.source.today.rows("periods")}

    @cached_property
    def _period_holds(self) -> list[Row]:
        return self.source.today.rows("period_holds")

    def holds_reach(self, period: Row) -> date:
        """Give the last `holds_from` that stops a row of `periods`, by the ledger's rule."""
        return holds_reach(period["period"], self._ends | {period["period"]: period["end_date"]}, self._period_holds)

    @cached_property
    def all_holds(self) -> list[Row]:
        """The rows of `findings` that hold the period, waived or not, most tonnes first."""
        order = 'at_stake_tco2e desc nulls last, rule, file, sheet, "row", message_en'
        rows = self.source.today.rows("findings", where="severity = 'hold'", order_by=order)
        reach = self.holds_reach({"period": self.source.period, "end_date": self._last_day})
        return [
            row | {"message": Text(row["message_en"], row["message_es"])}
            for row in rows
            if (row["holds_from"] or date.min) <= reach
        ]

    @property
    def holds(self) -> list[Row]:
        """The holds that no waiver covers."""
        return [row for row in self.all_holds if not row["waived"]]

    def to_end_holds(self) -> Text:
        """Say how the holds end, with the command that waives them."""
        rule, *others = {row["rule"] for row in self.holds}
        return TO_END_A_HOLD.format(project=self.source.project_id, rule=Text("RULE", "REGLA") if others else rule)

    def waiting_periods(self) -> list[Text]:
        """Say which strata each period that is not issued waits for: the overdue, and the harmed unless waived."""
        today, of_losses = self.source.today, [row for row in self.all_holds if row["rule"] == PERIOD_HELD.name]
        waived = bool(of_losses) and all(row["waived"] for row in of_losses)
        rows = today.sql(
            f"""select distinct position, period, stratum, reason, since from period_holds join periods using (period)
            where {self.source.in_period} and measured_again is null and period not in (select period from issuances)
            order by all"""
        )
        strata: dict[str, list[Text]] = {}
        for row in (row for row in rows if row["reason"] == "overdue" or not waived):
            strata.setdefault(row["period"], []).append(_STRATUM.format(why=word(row["reason"]), **row))
        return [_WAITS.format(period=period, strata=first_few(names)) for period, names in strata.items()]

    @cached_property
    def at_risk(self) -> list[Row]:
        """Each contract's credits at risk, in `at_risk_tco2e`, largest first."""
        return self.source.today.sql(
            f"""select contract_id, fsum(at_risk_tco2e) as at_risk_tco2e from credits_at_risk
            where {self.source.in_period} group by all having fsum(at_risk_tco2e) > 0 order by 2 desc, 1"""
        )

    @property
    def at_risk_tco2e(self) -> float:
        """What is credited to land that was harmed and is not measured since, times the share that was harmed."""
        return math.fsum(row["at_risk_tco2e"] for row in self.at_risk)

    @cached_property
    def disturbances(self) -> list[Row]:
        """The period's disturbances, earlier ones unmeasured at its start, and later ones that put it at risk."""
        source = self.source
        rows = source.today.rows("disturbances", order_by='date, file, sheet, "row"')
        if source.period is None:
            return rows
        # The period's own first day may be much earlier, if it is the first to credit some stratum.
        (earlier,) = source.rows("periods", "max(end_date) as last_day", where=f"end_date < date '{self._last_day}'")
        at_risk = {row["contract_id"] for row in self.at_risk}
        land = [row for row in source.today.rows("contracts") if row["contract_id"] in at_risk]

        def bears(row: Row) -> bool:
            if row["date"] <= self._last_day:
                unmeasured = (row["measured_again"] or date.max) > (earlier["last_day"] or date.min)
                return unmeasured or bool(row["period"] == source.period)
            harmed = (all(row[key] in (None, each[key]) for key in ("contract_id", "stratum")) for each in land)
            return row["measured_again"] is None and any(harmed)

        return list(filter(bears, rows))
