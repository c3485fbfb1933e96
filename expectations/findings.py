"""From Great Expectations' verdicts to findings that name the file, the row and what to do."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from string import Formatter
from typing import Any

import numpy as np

from rodal.core.arrays import Ints
from rodal.core.findings import ID_NAMES, MAX_ROWS_PER_RULE, PROJECT_FILE, Finding, Subject
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.rules import Detail, Observation

_LONGEST_VALUE = 200
_FIELDS = (*ID_NAMES, "at_stake_tco2e", "holds_from", "shared_cause")

Stake = Callable[[Subject], float | None]


def findings_of(
    observations: Sequence[Observation], failing: Sequence[Ints], stake: Stake | None = None
) -> list[Finding]:
    """Build one project's findings: a rule's first MAX_ROWS_PER_RULE rows, each carrying the full count.

    `stake` gives the tonnes of each hold or warning that has none of its own.
    """
    broken = [(seen, positions) for seen, positions in zip(observations, failing, strict=True) if len(positions)]
    totals: Counter[object] = Counter()
    for seen, positions in broken:
        totals[_count_key(seen)] += len(positions)
    room = dict.fromkeys(totals, MAX_ROWS_PER_RULE)
    findings = []
    for seen, positions in broken:
        key = _count_key(seen)
        listed = _in_file_order(seen, positions)[: room[key]].tolist()
        room[key] -= len(listed)
        findings += [_finding(seen, position, totals[key], stake) for position in listed]
    return findings


def _count_key(seen: Observation) -> tuple[str | None, ...]:
    """Group findings by rule, table and column, so that one column's findings cannot crowd out another's."""
    place = () if seen.table is None else (seen.table.spec.name, seen.column)
    return seen.rule.name, seen.rule.severity, *place


def _in_file_order(seen: Observation, positions: Ints) -> Ints:
    if seen.table is None or len(positions) == 1 or not len(seen.table):
        return positions
    rows = positions if seen.rows is None else seen.rows[positions]
    return positions[np.lexsort((seen.table.row_numbers[rows], seen.table.origin_index[rows]))]


def _finding(seen: Observation, position: int, total: int, stake: Stake | None) -> Finding:
    table, column = seen.table, seen.column
    row = position if seen.rows is None else int(seen.rows[position])
    in_table = table is not None and row >= 0
    file, sheet, number, header = PROJECT_FILE, None, None, column
    if table is not None and table.origins:
        origin = table.origins[table.origin_index[row] if in_table else 0]
        file, sheet, header = origin.file, origin.sheet, origin.headers.get(column or "", column)
        number = int(table.row_numbers[row]) if in_table else None

    values: dict[str, object] = {}
    for name in _placeholders(seen.rule.problem):
        if name in seen.details:
            values[name] = _detail_at(seen.details[name], position)
        elif name == "value":
            values[name] = _detail_at(seen.values, position)
        elif name == "column":
            values[name] = header
        elif name in ("low", "high"):
            values[name] = getattr(seen.rule.expect, name)
        else:
            cell = table.cell(name, row) if table is not None and in_table else None
            values[name] = "–" if cell is None else _clipped(cell)
    value = None
    if table is not None and in_table and column:
        unread = table.unreadable.get(column)
        typed = (_detail_at(unread, row) if unread is not None else None) or table.cell(column, row)
        value = None if typed is None else f"{typed:.10g}" if isinstance(typed, float) else str(_clipped(typed))
    about: dict[str, Any] = {name: table.cell(name, row) for name in _own_ids(seen) if table is not None and in_table}
    about |= {name: _detail_at(detail, position) for name, detail in seen.details.items() if name in _FIELDS}
    rule, problem = seen.rule, seen.rule.problem.format(**values)
    if stake and rule.severity in ("hold", "warning"):
        subject = _subject(seen, position, row, about)
        if "at_stake_tco2e" not in about:
            about["at_stake_tco2e"] = stake(subject)
        if rule.severity == "hold" and subject.campaign is None:
            # Its tonnes grow with the trees, which makes the finding no worse. Its row's hectares do not.
            about["extent"] = (table.cell("area_ha", row) if table is not None and in_table else None) or 0.0
    return Finding(rule.severity, rule.name, problem, file, sheet, number, column, value, total, **about)


def _own_ids(seen: Observation) -> Sequence[str]:
    """The ids of its row that a finding is about: all of them, unless the row was chosen to stand for others."""
    if seen.rows is None:
        return ID_NAMES
    named = _placeholders(seen.rule.problem) | {name for name, detail in seen.details.items() if detail is not None}
    return ID_NAMES[: max((depth for depth, name in enumerate(ID_NAMES, 1) if name in named), default=0)]


def _subject(seen: Observation, position: int, row: int, ids: dict[str, Any]) -> Subject:
    table = seen.table if row >= 0 else None

    def cell(name: str) -> Any:
        return table.cell(name, row) if table else None

    def detail(name: str) -> Any:
        return _detail_at(seen.details.get(name), position)

    on_sizes = table and table.spec.name == "trees" and seen.column in ("dbh_cm", "height_m")
    return Subject(
        campaign=cell("campaign") or (when if isinstance(when := detail("when"), str) else None),
        stratum=detail("stratum") or detail("name") or (cell("stratum") if seen.rows is None else None),
        contract_id=ids.get("contract_id"),
        plot_id=ids.get("plot_id"),
        tree_id=ids.get("tree_id"),
        stem_id=cell("stem_id"),
        stems_of=table.origins[table.origin_index[row]] if table and on_sizes else None,
    )


@cache
def _placeholders(problem: Text) -> frozenset[str]:
    return frozenset(
        name for sentence in (problem.en, problem.es) for _, name, _, _ in Formatter().parse(sentence) if name
    )


def _detail_at(detail: Detail, position: int) -> object:
    if isinstance(detail, Labels):
        return _clipped(detail.names[detail.codes[position]]) if detail.codes[position] >= 0 else None
    if isinstance(detail, np.ndarray | list):
        item = detail[position]
        return _clipped(item.item() if isinstance(item, np.generic) else item)
    return detail(position) if callable(detail) else detail


def _clipped(value: object) -> object:
    return f"{value[:_LONGEST_VALUE]}…" if isinstance(value, str) and len(value) > _LONGEST_VALUE else value
