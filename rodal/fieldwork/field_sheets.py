"""Excel sheets with the ids filled in, which read back as the project's tables."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass

from rodal.core.columns import TableSpec
from rodal.fieldwork.check_samples import PLOT_CHECKS, in_order_of_ids, records_of
from rodal.fieldwork.history import Record
from rodal.fieldwork.plan import Plan
from rodal.intake.tables import PLOT_DETAILS, PLOT_KEY_NAMES, TREES

_ROWS_WITH_NO_HISTORY = 60
_MOST_ROWS_PER_PLOT = 300
_ROWS_FOR_RECRUITS = 5
_ROWS_FOR_OTHER_POOLS = 12
_SPARE_ROWS_FACTOR = 1.2


@dataclass(frozen=True)
class FieldSheet:
    """The prefilled rows of one table, for a crew to complete in one campaign."""

    spec: TableSpec
    campaign: str
    rows: list[Record]
    """An empty one leaves a blank row, which reading passes over."""


def field_sheets(plan: Plan, tables: Sequence[TableSpec]) -> Iterator[FieldSheet]:
    """Yield a sheet for each of the methodology's tables that is filled in plot by plot, and for each check sample."""
    mixed = plan.history.with_several_strata
    plots = [asdict(plot) | ({} if plot.contract_id in mixed else {"stratum": None}) for plot in plan.plots]
    # A project whose trees carry their plots' columns must go on that way: a `plots` table would hide those plots.
    carried = not plan.project.tables.get("plots") and bool(plan.project.tables.get("trees"))
    campaign, checks = plan.design.campaign, plan.check_samples
    samples_other_pools = getattr(plan.project.config, "sampled_pools", True)  # where the project has the choice
    for spec in tables:
        if spec.name == "plots":
            if not carried:
                yield FieldSheet(spec, campaign, plots)
        elif spec.name == "trees":
            yield FieldSheet(spec.with_columns(*PLOT_DETAILS) if carried else spec, campaign, _tree_rows(plan, plots))
        elif spec.name in checks:
            rows = (
                _with_blank_rows(checks[spec.name], _rows_per_plot(plan))
                if spec.name == PLOT_CHECKS
                else checks[spec.name]
            )
            yield FieldSheet(spec, plan.history.last_campaign or "", rows)
        elif set(PLOT_KEY_NAMES) < set(spec.key) and "tree_id" not in spec.by_name and samples_other_pools:
            ids = [{name: plot[name] for name in PLOT_KEY_NAMES} for plot in plots]
            yield FieldSheet(spec, campaign, _with_blank_rows(ids, _ROWS_FOR_OTHER_POOLS))


def _with_blank_rows(first_rows: Sequence[Record], rows_each: int) -> list[Record]:
    return [row for first in first_rows for row in (first, *[{}] * (rows_each - 1))]


def _rows_per_plot(plan: Plan) -> int:
    """Choose how many rows a plot gets: a fifth more than the fullest plot had last time, within a cap."""
    counts = [plot["stems"] + plot["stems_not_alive"] + plot["stems_too_small"] for plot in plan.history.all_last_plots]
    return min(math.ceil(_SPARE_ROWS_FACTOR * max(counts, default=0)) or _ROWS_WITH_NO_HISTORY, _MOST_ROWS_PER_PLOT)


def _tree_rows(plan: Plan, plots: Sequence[Record]) -> list[Record]:
    """List a permanent plot's known stems, with no measurement to copy. Any other plot gets one row and blanks."""
    stems, room = _standing_stems(plan), _rows_per_plot(plan)
    rows: list[Record] = []
    for plot in plots:
        if known := stems.get((plot["contract_id"], plot["plot_id"])) if not plot["new"] else None:
            rows += [*(plot | stem for stem in known), *[{}] * _ROWS_FOR_RECRUITS]
        else:
            rows += _with_blank_rows([plot | {"tree_id": "1"}], room)
    return rows


def _standing_stems(plan: Plan) -> dict[tuple[str, str], list[Record]]:
    if not plan.design.permanent:
        return {}
    last = {
        (plot["campaign"], plot["contract_id"], plot["plot_id"]): plan.history.holder_on(plan.design.day, plot)
        for plot in plan.history.all_last_plots
    }
    trees = plan.project.trees_before_exclusions or plan.project.tables["trees"]
    trees = trees.take(trees.labels("campaign").is_in(*{campaign for campaign, _, _ in last}))
    records = records_of(trees, (*TREES.key, "species", "status"))
    subplots_m2 = trees.numbers("subplot_m2").tolist()
    stems: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for stem in in_order_of_ids([r | {"subplot_m2": m2} for r, m2 in zip(records, subplots_m2, strict=True)]):
        if holder := last.get((stem.pop("campaign"), stem["contract_id"], stem["plot_id"])):
            status = None if stem["status"] == "alive" else stem["status"]
            stems[holder, stem["plot_id"]].append(stem | {"contract_id": holder, "status": status})
    return stems
