"""Which rows belong in a report on one period."""

from dataclasses import dataclass
from functools import cached_property

from rodal.reports.source import ProjectSource, Row
from rodal.warehouse.sql import literal


@dataclass(frozen=True)
class Scope:
    """The rows and SQL conditions that limit a report to its period. With no period, nothing is left out."""

    source: ProjectSource

    @cached_property
    def periods(self) -> list[Row]:
        """The report's rows of `periods`, in order of time."""
        return self.source.rows("periods", where=self.source.in_period, order_by="position")

    @cached_property
    def credits(self) -> list[Row]:
        """The report's rows of `credits`, by period and vintage."""
        position = {row["period"]: row["position"] for row in self.periods}
        rows = self.source.rows("credits", where=self.source.in_period)
        return sorted(rows, key=lambda row: (position[row["period"]], row["vintage"]))

    @cached_property
    def stocks(self) -> list[Row]:
        """The rows of `stratum_stocks` up to the period's end, by date.

        A stratum that the period credits before it is measured keeps its first estimate, though that is later.
        """
        wanted = ""
        if self.source.period is not None:
            wanted = f"""qualify {self.up_to_end("date")} or (
                stratum in (select stratum from credited_spans where {self.source.in_period})
                and date = min(date) over (partition by stratum))"""
        return self.source.sql(f"from stratum_stocks {wanted} order by date, campaign, stratum")

    @cached_property
    def campaigns(self) -> list[str]:
        """The names of the campaigns in `stocks`, earliest first."""
        return list(dict.fromkeys(row["campaign"] for row in self.stocks))

    @property
    def in_campaigns(self) -> str:
        """An SQL condition on the column `campaign` that keeps the report's campaigns."""
        if self.source.period is None:
            return "true"
        return f"campaign in ({', '.join(map(literal, self.campaigns))})" if self.campaigns else "false"

    @property
    def not_later(self) -> str:
        """Like `in_campaigns`, but also keeps rows with no campaign, or whose campaign measured no stock."""
        return f"coalesce({self.in_campaigns} or campaign not in (select campaign from stratum_stocks), true)"

    def up_to_end(self, day: str) -> str:
        """Return an SQL condition that the date expression `day` is on or before the period's last day."""
        return "true" if self.source.period is None else f"{day} <= date {literal(self.periods[0]['end_date'])}"
