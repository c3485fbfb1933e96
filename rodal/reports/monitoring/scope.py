"""Which rows belong in a report on one period."""

from dataclasses import dataclass
from functools import cached_property

from rodal.reports.source import ProjectSource, Row
from rodal.warehouse.sql import literal


@dataclass(frozen=True)
class Scope:
    source: ProjectSource

    @cached_property
    def periods(self) -> list[Row]:
        return self.source.rows("periods", where=self.source.in_period, order_by="position")

    @cached_property
    def credits(self) -> list[Row]:
        position = {row["period"]: row["position"] for row in self.periods}
        rows = self.source.rows("credits", where=self.source.in_period)
        return sorted(rows, key=lambda row: (position[row["period"]], row["vintage"]))

    @cached_property
    def stocks(self) -> list[Row]:
        """For a period: every estimate up to its end, or a stratum's first if it is credited before it is measured."""
        wanted = ""
        if self.source.period is not None:
            wanted = f"""qualify {self.up_to_end("date")} or (
                stratum in (select stratum from credited_spans where {self.source.in_period})
                and date = min(date) over (partition by stratum))"""
        return self.source.sql(f"from stratum_stocks {wanted} order by date, campaign, stratum")

    @cached_property
    def campaigns(self) -> list[str]:
        return list(dict.fromkeys(row["campaign"] for row in self.stocks))

    @property
    def in_campaigns(self) -> str:
        if self.source.period is None:
            return "true"
        return f"campaign in ({', '.join(map(literal, self.campaigns))})" if self.campaigns else "false"

    @property
    def not_later(self) -> str:
        """As `in_campaigns`, but it keeps a row whose campaign measured no stock, or that has none."""
        return f"coalesce({self.in_campaigns} or campaign not in (select campaign from stratum_stocks), true)"

    def up_to_end(self, day: str) -> str:
        """A condition on an SQL date."""
        return "true" if self.source.period is None else f"{day} <= date {literal(self.periods[0]['end_date'])}"
