"""Land that joins, leaves, is renewed or changes area, as the stored registry shows it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from rodal.accounting.credits.changes import CLOSING
from rodal.accounting.inventory.tracts import LAND_COLUMNS
from rodal.carbon.days import ONE_DAY
from rodal.core.language import Text
from rodal.core.names import letters_and_digits
from rodal.reports.source import ProjectSource, Row

JOINING_HA = "coalesce(joining_area_ha, area_ha)"
"""SQL for the land that a row of `contracts` adds, whose sum counts no renewal twice. Release 0.1.0 had no renewals."""

_JOINED, _LEFT = Text("Joined", "Entró"), Text("Left", "Salió")
_RENEWED, _RESIZED = Text("Renewed {names}", "Renovó {names}"), Text("Changed its area", "Cambió de área")
_CLOSED = Text(
    "Every contract has ended before the project's term. The period {period} has no campaign: it closes the project on "
    "{end_date}, with a stock of zero.",
    "Todos los contratos terminaron antes del plazo del proyecto. El periodo {period} no tiene campaña: cierra el "
    "proyecto el {end_date}, con existencias de cero.",
)
_INTERVALS = """
    select period, stratum, coalesce(c.start_date, p.start_date) as first, coalesce(c.end_date, p.end_date) as last
    from (select distinct period, stratum from credited_spans)
    full join (select campaign as period, stratum, start_date, end_date from stock_changes) c using (period, stratum)
    join periods p using (period) where not ex_ante and {in_period} order by position"""


def renewals(contracts: Sequence[Row]) -> Iterator[tuple[list[int], list[int]]]:
    """Yield each renewal as two lists of positions in `contracts`: the rows that end, and those that follow them."""
    following: dict[tuple[str, date, str], list[int]] = defaultdict(list)
    ending: dict[tuple[str, date], list[int]] = defaultdict(list)
    for row, contract in enumerate(contracts):
        ending[contract["stratum"], contract["end_date"]].append(row)
        if contract["renews"] is not None:
            following[contract["stratum"], contract["start_date"] - ONE_DAY, contract["renews"]].append(row)
    for (stratum, day, renewed), new in following.items():
        # The table names one earlier contract, though several may merge into one.
        names = {("contract", renewed)}.union(*(_land_names(contracts[row]) for row in new))
        yield [row for row in ending[stratum, day] if names & _land_names(contracts[row])], new


def _land_names(contract: Row) -> set[tuple[str, str]]:
    spelt = (letters_and_digits(contract[column] or "") for column in LAND_COLUMNS)
    return {("contract", contract["contract_id"]), *(("land", name) for name in spelt if name)}


def land_moves(source: ProjectSource) -> list[Row]:
    """List by date the moves of land within the chosen period, or within any.

    The project's first land is no move, and neither is the new planting with which a stratum begins.
    Each has `period`, `date`, `stratum`, `contract_id`, `move` in words, `change_ha`, and its place in the registry.
    """
    intervals: dict[str, list[Row]] = defaultdict(list)
    for interval in source.sql(_INTERVALS.format(in_period=source.in_period)):
        intervals[interval["stratum"]].append(interval)
    return [
        move | {"period": interval["period"]}
        for move in sorted(_moves(source.rows("contracts")), key=lambda m: (m["date"], m["stratum"], m["contract_id"]))
        for interval in intervals[move["stratum"]]
        if interval["first"] <= move["date"] <= interval["last"]
    ]


def closing_notice(source: ProjectSource) -> Text | None:
    """Say what the period `closing` is, if the chosen periods have it. A user's campaign of that name is not it."""
    unmeasured = f"rtrim(period, '+') = '{CLOSING}' and period not in (select campaign from stratum_stocks)"
    periods = source.rows("periods", where=f"{source.in_period} and {unmeasured}")
    return _CLOSED.format(**periods[0]) if periods else None


def _moves(contracts: Sequence[Row]) -> Iterator[Row]:
    renewed: set[int] = set()
    for old, new in renewals(contracts):
        renewed.update(old)
        old_ha, new_ha = (math.fsum(contracts[row]["area_ha"] for row in rows) for rows in (old, new))
        names = [contracts[row]["contract_id"] for row in old]
        for contract in (contracts[row] for row in new):
            resized = names == [contract["contract_id"]] and new_ha != old_ha
            move = _RESIZED if resized else _RENEWED.format(names=", ".join(names))
            change_ha = (new_ha - old_ha) * contract["area_ha"] / new_ha
            yield contract | {"date": contract["start_date"], "move": move, "change_ha": change_ha}
    latest_first = sorted(contracts, key=lambda contract: contract["start_date"], reverse=True)
    first_days = {contract["stratum"]: contract["start_date"] for contract in latest_first}
    for row, contract in enumerate(contracts):
        day = contract["start_date"]
        is_planting = day == first_days[contract["stratum"]] and day.year <= (contract["planting_year"] or 0)
        if contract["renews"] is None and day != latest_first[-1]["start_date"] and not is_planting:
            yield contract | {"date": day, "move": _JOINED, "change_ha": contract["area_ha"]}
        if (contract["end_date"] or date.max) < date.max and row not in renewed:
            yield contract | {"date": contract["end_date"] + ONE_DAY, "move": _LEFT, "change_ha": -contract["area_ha"]}
