"""Rows of `findings` as people read them: the worst first, and one line for one cause."""

import math
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rodal.core.findings import ID_NAMES, MAX_ROWS_PER_RULE, SEVERITIES, Severity
from rodal.core.language import Text

Row = Mapping[str, Any]
"""A row of `findings`. Columns that release 0.1.0 did not store may be null or absent."""

_MOST_ERROR_LINES, _MOST_OTHER_LINES, _MOST_NAMED, _MOST_FILES = 10, 3, 6, 3
_ORDER = {severity: place for place, severity in enumerate(SEVERITIES)}
_UNLINKED = {"unknown_contract", "unknown_plot"}
# These count a farm's plots or a plot's rows, so any row that fails to find its plot or contract can set them off.
_FOLLOWING = {
    "contract_without_plots", "outlying_plot", "permanent_plot_not_remeasured", "plot_without_soil",
    "plot_without_trees", "pool_not_sampled", "protocol_heights_per_plot", "protocol_plots_per_contract",
    "protocol_quadrats_per_plot", "protocol_sampled_area", "protocol_tall_and_short", "stem_appeared", "stem_vanished",
    "stratum_with_one_plot", "stratum_without_plots", "stratum_without_stems", "too_few_cores", "too_few_heights",
    "years_between_campaigns",
}  # fmt: skip

_NOUNS = {
    "contract_id": (Text("contract {names}", "contrato {names}"), Text("contracts {names}", "contratos {names}")),
    "plot_id": (Text("plot {names}", "parcela {names}"), Text("plots {names}", "parcelas {names}")),
    "tree_id": (Text("tree {names}", "árbol {names}"), Text("trees {names}", "árboles {names}")),
}
_ALIKE = Text("{count} like this", "{count} como este")
_ROWS = Text("{file}, row(s) {rows}", "{file}, fila(s) {rows}")
_AND_MORE = Text("{names} and {count} more", "{names} y {count} más")
_CAPPED = Text("in all, {total} rows break this rule", "en total, {total} filas incumplen esta regla")
_MAY_FOLLOW = Text(
    "{count} other finding(s) may follow from ids that do not match",
    "{count} hallazgo(s) más pueden deberse a identificadores que no coinciden",
)
_AT_STAKE = Text("{tonnes:.1f} tCO2e at stake", "{tonnes:.1f} tCO2e en juego")
_IN_ALL = Text(" in all", " en total")
_WAIVED = Text("waived hold", "retención dispensada")
_COUNTS = Text(
    "{error} error(s), {hold} hold(s) and {warning} warning(s)",
    "{error} error(es), {hold} retención(es) y {warning} aviso(s)",
)
_MILDER_COUNTS = {
    "waived": Text("; {count} hold(s) waived", "; {count} retención(es) dispensada(s)"),
    "note": Text("; {count} note(s)", "; {count} nota(s)"),
}
HOLDS_STOP_ISSUING = Text(
    "Nothing is issued for a held period until each hold is answered, by the data or a setting, or waived with "
    "`rodal waive PROJECT RULE --reason TEXT`.",
    "No se emite nada de un periodo retenido hasta que cada retención se resuelva, con los datos o la configuración, o "
    "se dispense con `rodal waive PROYECTO REGLA --reason TEXTO`.",
)


@dataclass(frozen=True)
class Line:
    """One cause in a list of findings."""

    project_id: str
    severity: Severity
    rule: str
    waived: bool
    at_stake_tco2e: float | None
    count: int
    """The findings that it stands for."""
    message: Text
    """The message of its weightiest finding, with the farm, plot and tree, and the rows of them all."""

    @property
    def label(self) -> Text:
        """The severity in words, which for a waived hold says so."""
        return _WAIVED if self.waived else SEVERITIES[self.severity]

    @property
    def text(self) -> Text:
        """The rule, the tonnes at stake and the message, on one line."""
        stake = [] if self.at_stake_tco2e is None else [_AT_STAKE.format(tonnes=self.at_stake_tco2e)]
        stake = [text + _IN_ALL if self.count > 1 else text for text in stake]
        return _joined([self.rule, *stake, self.message], " · ")

    def __str__(self) -> str:
        return " ".join(f"{self.label}: {self.project_id} · {self.text}".splitlines())


def rank(row: Row) -> tuple[Any, ...]:
    """The key that sorts findings: by severity, open before waived, most tonnes at stake first, and then by place."""
    stake = row.get("at_stake_tco2e")
    return (
        *(_ORDER[row["severity"]], bool(row.get("waived")), math.inf if stake is None else -stake),
        *(row.get(name) or "" for name in ("project_id", "file", "rule", "sheet")),
        *(row.get("row") or 0, _message(row).en),
    )


def lines_by_cause(rows: Iterable[Row]) -> list[Line]:
    """Give one line for each cause among the findings of any projects, ranked as findings are.

    Findings of a rule have one cause if they share a `cause` or, lacking that, say the same. Past a few causes a
    rule's lines merge. What may only follow from ids that do not match is counted on the line of those ids.
    """
    lines: list[tuple[Row, Line]] = []
    for own in _grouped(sorted(rows, key=rank), lambda row: row.get("project_id")):
        following = 0
        if any(row["rule"] in _UNLINKED for row in own):
            kept = [row for row in own if row["rule"] not in _FOLLOWING]
            own, following = kept, len(own) - len(kept)
        for of_rule in _grouped(own, lambda row: (row["severity"], row["rule"], bool(row.get("waived")))):
            causes = _merged(_grouped(of_rule, _cause))
            for cause in causes:
                remarks = []
                if cause is causes[-1] and (total := full_count(of_rule)) > len(of_rule):
                    remarks.append(_CAPPED.format(total=total))
                if following and cause[0]["rule"] in _UNLINKED:
                    remarks.append(_MAY_FOLLOW.format(count=following))
                    following = 0
                line = _line(cause, remarks)
                lines.append(({**cause[0], "at_stake_tco2e": line.at_stake_tco2e}, line))
    return [line for _, line in sorted(lines, key=lambda pair: rank(pair[0]))]


def line_of(row: Row) -> Line:
    """Give one finding a line of its own."""
    return _line([row], [])


def count_findings(rows: Iterable[Row]) -> Counter[str]:
    """Count findings by severity. Waived holds are counted under `waived`, and not under `hold`."""
    return Counter("waived" if row.get("waived") else row["severity"] for row in rows)


def full_count(rows: Sequence[Row]) -> int:
    """Count some findings together with those of their kinds that were not stored, such as all past the thousandth."""
    kinds = Counter((row["rule"], row.get("total_rows") or 0) for row in rows)
    # Holds part into open and waived ones, which share one total.
    stored_only = any(row["severity"] == "hold" for row in rows)
    return sum(
        stored if stored_only and total <= MAX_ROWS_PER_RULE else max(stored, total)
        for (_, total), stored in kinds.items()
    )


def counts_in_words(counts: Mapping[str, int]) -> Text:
    """Say how many errors, open holds and warnings there are, and then any waived holds and notes. No full stop."""
    milder = (text.format(count=counts[name]) for name, text in _MILDER_COUNTS.items() if counts.get(name))
    return sum(milder, _COUNTS.format(**{name: counts.get(name, 0) for name in SEVERITIES}))


def _grouped(rows: Iterable[Row], key: Callable[[Row], Hashable]) -> list[list[Row]]:
    groups: dict[Hashable, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return list(groups.values())


def _message(row: Row) -> Text:
    return Text(*(row.get(name) or row.get("message") or "" for name in ("message_en", "message_es")))


def _cause(row: Row) -> str:
    """The stored cause, or else the message without its place."""
    message = _message(row).en
    return row.get("cause") or (message.removeprefix(row["file"]).partition(": ")[2] if row.get("file") else message)


def _merged(causes: list[list[Row]]) -> list[list[Row]]:
    """Merge a rule's causes where they are many. The first errors keep their lines, since each needs its own repair."""
    is_error = causes[0][0]["severity"] == "error"
    if len(causes) <= (_MOST_ERROR_LINES if is_error else _MOST_OTHER_LINES):
        return causes
    apart = _MOST_ERROR_LINES if is_error else 0
    return [*causes[:apart], sorted((row for cause in causes[apart:] for row in cause), key=rank)]


def _line(rows: Sequence[Row], remarks: list[Text]) -> Line:
    first = rows[0]
    # A contract's row can break a rule in every campaign, and its tonnes count once: the most, which come last here.
    by_place = {
        (row.get("file"), row.get("sheet"), row.get("row") or -index): row["at_stake_tco2e"]
        for index, row in enumerate(reversed(rows))
        if row.get("at_stake_tco2e") is not None
    }
    own_ids = [_NOUNS[name][0].format(names=first[name]) for name in ID_NAMES if first.get(name)]
    said = all(re.search(rf"{re.escape(named.en)}(?![\w-])", _message(first).en, re.IGNORECASE) for named in own_ids)
    parts = [] if said else [_joined(own_ids, ", ")]
    if len(rows) > 1:
        parts += [_ALIKE.format(count=len(rows)), *_others(rows), *_places(rows)]
    message = _message(first) + (_joined([" [", _joined(parts + remarks, "; "), "]"], "") if parts + remarks else "")
    project_id, stake = first.get("project_id") or "", math.fsum(by_place.values()) if by_place else None
    return Line(project_id, first["severity"], first["rule"], bool(first.get("waived")), stake, len(rows), message)


def _others(rows: Sequence[Row]) -> list[Text]:
    """Name the widest thing in which the findings differ: their farms, plots, trees, or keys of project.yaml."""
    for name in (*ID_NAMES, "column"):
        if len(names := list(dict.fromkeys(row[name] for row in rows if row.get(name)))) > 1:
            return [_NOUNS[name][1].format(names=_some(names)) if name in _NOUNS else _some(names)]
    return []


def _places(rows: Sequence[Row]) -> list[Text]:
    """List the rows of each file and sheet, with consecutive ones as a range."""
    numbers: dict[str, set[int]] = {}
    for row in rows:
        if row.get("row"):
            numbers.setdefault(row["file"] + (f" ({row['sheet']})" if row.get("sheet") else ""), set()).add(row["row"])
    places = []
    for file, found in sorted(numbers.items())[:_MOST_FILES]:
        starts, ends = (sorted(number for number in found if number + step not in found) for step in (-1, 1))
        spans = [str(start) if start == end else f"{start}–{end}" for start, end in zip(starts, ends, strict=True)]
        shown = ", ".join(spans[:_MOST_NAMED]) + (", …" if len(spans) > _MOST_NAMED else "")
        places.append(_ROWS.format(file=file, rows=shown))
    return places + [Text("…", "…")] * (len(numbers) > _MOST_FILES)


def _some(names: Sequence[str]) -> Text:
    shown, more = ", ".join(names[:_MOST_NAMED]), len(names) - _MOST_NAMED
    return _AND_MORE.format(names=shown, count=more) if more > 0 else Text(shown, shown)


def _joined(parts: Sequence[Text | str], separator: str) -> Text:
    texts = [part if isinstance(part, Text) else Text(part, part) for part in parts]
    return Text(separator.join(text.en for text in texts), separator.join(text.es for text in texts))
