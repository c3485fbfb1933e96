"""The plots that a second crew measures again, and the rows that are typed twice."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rodal.accounting.project import Project
from rodal.carbon.groups import group_by
from rodal.carbon.sample_size import rounded_up
from rodal.core.table import InputTable
from rodal.fieldwork.history import History, Record
from rodal.fieldwork.plot_list import in_natural_order
from rodal.fieldwork.sizing import Design
from rodal.intake.tables import PLOT_KEY_NAMES, TREES

PLOT_CHECKS, ENTRY_CHECKS = "plot_checks", "entry_checks"
SAMPLE_COLUMNS = {PLOT_CHECKS: PLOT_KEY_NAMES, ENTRY_CHECKS: TREES.key}


def draw_check_samples(project: Project[Any], history: History, design: Design) -> dict[str, list[Record]]:
    """Draw the plots to measure again and the rows to type again, by the name of the table that takes each.

    They come from the latest campaign, once it is measured: a crew that knew its checked plots would take more care.
    """
    campaign, protocol, samples = history.last_campaign, design.protocol, {}
    if campaign and protocol.plot_checks_pct:
        plots = sorted(tuple(p[name] for name in PLOT_KEY_NAMES) for p in history.plots if p["campaign"] == campaign)
        chosen = _draw_indexes(len(plots), protocol.plot_checks_pct, design, campaign, PLOT_CHECKS)
        samples[PLOT_CHECKS] = in_order_of_ids([dict(zip(PLOT_KEY_NAMES, plots[i], strict=True)) for i in chosen])
    if campaign and protocol.entry_checks_pct:
        trees = project.tables["trees"]
        trees = trees.take(trees.labels("campaign").is_in(campaign))
        by_key = group_by(*(trees.labels(name).codes for name in TREES.key)).first
        chosen = _draw_indexes(len(by_key), protocol.entry_checks_pct, design, campaign, ENTRY_CHECKS)
        samples[ENTRY_CHECKS] = in_order_of_ids(records_of(trees.take(by_key[np.array(chosen, int)]), TREES.key))
    return samples


def _draw_indexes(population: int, share_pct: float, design: Design, campaign: str, purpose: str) -> list[int]:
    return design.chance(campaign, purpose).sample(range(population), int(rounded_up(population * share_pct / 100)))


def records_of(table: InputTable, text_columns: Sequence[str]) -> list[Record]:
    """Turn some text columns of a table into one dictionary for each row."""
    return [dict(zip(text_columns, row, strict=True)) for row in zip(*map(table.text, text_columns), strict=True)]


def in_order_of_ids(records: list[Record]) -> list[Record]:
    """Sort records by contract, plot, tree and stem, with 2 before 10."""
    return sorted(records, key=lambda record: [in_natural_order(record.get(name)) for name in TREES.key[1:]])
