"""Which rows belong in a report on one period."""

from dataclasses import dataclass
from functools import cached_property

from rodal.reports.monitoring.risks import Risks
from rodal.reports.source import BY_CAMPAIGN, ProjectSource, Row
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
    def risks(self) -> Risks:
        """The holds, disturbances and credits at risk that bear on the report's periods."""
        return Risks(self.source)

    @cached_property
    def has_renewals(self) -> bool:
        """Whether any contract follows another on the same land, so that their areas must not be added up."""
        return self.source.count("contracts", "renews != contract_id") > 0

    @cached_property
    def credits(self) -> list[Row]:
        """The report's rows of `credits`, by period and vintage."""
        position = {row["period"]: row["position"] for row in self.periods}
        rows = self.source.rows("credits", where=self.source.in_period)
        return sorted(rows, key=lambda row: (position[row["period"]], row["vintage"]))

    @cached_property
    def stocks(self) -> list[Row]:
        """The rows of `stratum_stocks` up to the period's end, by campaign.

        A stratum that the period credits before it is measured keeps its first estimate, though that is later.
        """
        wanted = ""
        if (period := self.source.period) is not None:
            # A period that a campaign closes takes whole campaigns; any other, each stratum by its own date.
            is_campaign = f"{literal(period)} in (select campaign from stratum_stocks)"
            day = f"if({is_campaign}, max(date) over (partition by campaign), date)"
            wanted = f"""qualify {self.up_to_end(day)} or (
                stratum in (select stratum from credited_spans where {self.source.in_period})
                and date = min(date) over (partition by stratum))"""
        return self.source.sql(f"from stratum_stocks {wanted} order by {BY_CAMPAIGN}")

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
