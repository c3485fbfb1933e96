"""Which rows a run looks at: not those after `--as-of`, nor those that `exclusions` sets aside."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rodal.accounting.places import place_columns
from rodal.accounting.project import Project
from rodal.accounting.result_tables import EXCLUDED
from rodal.carbon.groups import group_by, positions_in
from rodal.core.arrays import Ints
from rodal.core.columns import Between
from rodal.core.rules import Holds, warning
from rodal.core.table import InputTable
from rodal.intake.tables import PLOT_KEY_NAMES

SET_ASIDE = warning(
    "excluded",
    Between(high=0),
    "Set aside {value} row(s) of plot {plot_id}, contract {contract_id}, campaign {campaign}: {reason}",
    "Se apartan {value} fila(s) de la parcela {plot_id}, contrato {contract_id}, campaña {campaign}: {reason}",
)
EXCLUDES_NOTHING = warning(
    "exclusion_unmatched",
    Between(low=1),
    "This exclusion matches no row. Check its campaign, contract, plot and tree.",
    "Esta exclusión no corresponde a ninguna fila. Revise su campaña, contrato, parcela y árbol.",
)
FUTURE_DATE = warning(
    "future_date",
    Holds(),
    "{date} is in the future. Correct it, unless this is a plan or a test.",
    "{date} está en el futuro. Corríjala, salvo que sea un plan o una prueba.",
)


def rows_matching(known: InputTable, wanted: InputTable, key: Sequence[str]) -> Ints:
    """Find, for each wanted row, the first known row with the same key, or -1."""
    groups = group_by(*(wanted.labels(name).codes for name in key))
    found = positions_in(
        [known.labels(name).codes for name in key],
        [_codes_among(wanted, groups.first, known, name) for name in key],
    )
    return found.take(groups.index)


def _codes_among(wanted: InputTable, rows: Ints, known: InputTable, name: str) -> Ints:
    labels, names = wanted.labels(name)[rows], known.labels(name).names
    codes = labels.codes_in(names)
    # A name that the other table lacks must not match its blanks.
    return np.where((codes < 0) & ~labels.blank, len(names), codes)


def narrow(project: Project[Any]) -> None:
    """Drop the rows after `as_of` and those in `exclusions`. Run it before any rule, so that they cannot block."""
    if project.as_of:
        _drop_later_rows(project, np.datetime64(project.as_of))
    if len(project.tables.get("exclusions", ())):
        _set_aside(project, project.tables["exclusions"])
    for table in project.tables.values():
        if "date" in table:
            # One finding for each day will do, where thousands of rows share it.
            first = np.unique(table.dates("date"), return_index=True)[1]
            project.observe(FUTURE_DATE, ~project.still_to_come(table.dates("date")[first]), table, "date", first)


def _drop_later_rows(project: Project[Any], last_day: np.datetime64) -> None:
    """Drop dated rows after a day. A campaign goes whole, by the date of its latest plot."""
    dated = next((t for t in map(project.tables.get, ("plots", "trees")) if t and "date" in t), None)
    later: set[str] = set()
    if dated:
        late = dated.take(dated.dates("date") > last_day)
        if exclusions := project.tables.get("exclusions"):
            # A plot that is set aside, perhaps for its wrong date, does not date its campaign.
            late = late.take(rows_matching(exclusions.take(exclusions.left_empty("tree_id")), late, PLOT_KEY_NAMES) < 0)
        later = set(late.labels("campaign").strings())
    for name, table in project.tables.items():
        dropped = table.labels("campaign").is_in(*later)
        if table is not dated:
            dropped |= table.dates("date") > last_day
        project.tables[name] = table.take(~dropped)


def _set_aside(project: Project[Any], exclusions: InputTable) -> None:
    """Apply `exclusions`. A whole plot leaves every table that has plots, so it is unmeasured and not zero."""
    counts = np.zeros(len(exclusions), int)
    whole_plots = exclusions.left_empty("tree_id")
    for name, table in project.tables.items():
        for chosen, key in ((whole_plots, PLOT_KEY_NAMES), (~whole_plots, (*PLOT_KEY_NAMES, "tree_id"))):
            if name != "exclusions" and chosen.any() and all(column in table for column in key):
                found = rows_matching(exclusions.take(chosen), table, key)
                counts[chosen] += np.bincount(found[found >= 0], minlength=int(chosen.sum()))
                table = project.tables[name] = table.take(found < 0)
            if chosen is whole_plots and name == "trees":
                project.trees_before_exclusions = table
    project.observe(SET_ASIDE, counts, exclusions)
    project.observe(EXCLUDES_NOTHING, counts, exclusions)
    texts = {name: exclusions.labels(name) for name in (*PLOT_KEY_NAMES, "tree_id", "reason")}
    project.store(EXCLUDED, rows_set_aside=counts, **texts, **place_columns(exclusions))
