"""Checking results of an earlier edition of the rules, which no code here can compute again."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from fractions import Fraction

import duckdb
import pyarrow as pa

from rodal.accounting import result_tables as tables
from rodal.carbon.crediting import SIGNS
from rodal.core.columns import ResultSpec
from rodal.core.findings import Finding
from rodal.core.language import Text
from rodal.warehouse.code_version import EDITION
from rodal.warehouse.journal.records import Claim
from rodal.warehouse.results import claims_of

_NOT_POSTED = Text(
    "The stored results of period {period} are not those that the ledger took, at {posted:.6f} tCO2e.",
    "Los resultados guardados del periodo {period} no son los que asentó el libro, con {posted:.6f} tCO2e.",
)
_DOES_NOT_ADD_UP = Text(
    "The stored table {table} does not add up with the other results.",
    "La tabla guardada {table} no cuadra con los demás resultados.",
)
_TODAY = Text(
    "Period {period} is of edition {then} of the rules, at {stored:.2f} tCO2e. Edition {now} would give {today:.2f}.",
    "El periodo {period} es de la edición {then} de las reglas, con {stored:.2f} tCO2e. La edición {now} daría "
    "{today:.2f}.",
)
_AND_HOLD = Text(" It would hold the period: {rules}.", " Retendría el periodo: {rules}.")
_NO_FIGURE = Text(
    "These results are of edition {then} of the rules. Edition {now} would give no figure: {error}",
    "Estos resultados son de la edición {then} de las reglas. La edición {now} no daría ninguna cifra: {error}",
)

_NET = " + ".join(f"{sign} * {term}_tco2e" for term, sign in SIGNS.items())
_BY_ROW = (
    "select sum({0}), any_value({1}) from {2} full join credits c using (period, vintage) group by period, vintage"
)
_EQUAL_PAIRS = (
    (tables.CREDITS, f"select net_tco2e, {_NET} from credits"),
    (tables.CREDITS, "select net_tco2e, buffer_tco2e + tradable_tco2e - reversal_tco2e from credits"),
    *(
        (tables.CONTRACT_CREDITS, _BY_ROW.format(f"s.{name}_tco2e", f"c.{name}_tco2e", "contract_credits s"))
        for name in ("net", "buffer", "tradable", "reversal")
    ),
    *(
        (tables.CREDIT_TERMS, _BY_ROW.format(f"if(term = '{term}', tco2e, 0)", f"{term}_tco2e", "credit_terms"))
        for term in SIGNS
    ),
    (tables.POOL_CHANGES, _BY_ROW.format("change_tco2e", "removals_tco2e", "pool_changes")),
    (tables.STOCK_CHANGES, "select change_tco2e, closing_tco2e - opening_tco2e from stock_changes"),
    (tables.STRATUM_STOCKS, "select stock_tco2e, area_ha * mean_tco2e_ha from stratum_stocks"),
    (
        tables.PLOT_STOCKS,
        """select avg(stock_tco2e_ha), any_value(mean_tco2e_ha) from stratum_stocks left join plot_stocks
        using (campaign, stratum) where basis = 'plots' and plot_weights is null group by campaign, stratum""",
    ),
)
"""Queries for pairs of amounts that are equal whatever the rules, each with the table that it tries."""
_UNEQUAL = """
    select count(*) from ({}) pairs(a, b)
    where not abs(coalesce(a, 0) - coalesce(b, 0)) <= 1e-6 * greatest(1, abs(a), abs(b))
"""


def stored_problems(table: Callable[[ResultSpec], pa.Table], posted: Sequence[Claim]) -> Iterator[Text]:
    """Yield where one project's stored results contradict the claims posted from them, or one another."""
    stored = claims_of(table(tables.PERIODS).to_pylist(), table(tables.CREDITS).to_pylist())
    yield from (
        _NOT_POSTED.format(period=claim.period, posted=claim.net_tco2e)
        for claim in posted
        if not _is_posted_as(stored.get(claim.period), claim)
    )
    with duckdb.connect() as connection:
        for spec in {spec for spec, _ in _EQUAL_PAIRS}:
            connection.register(spec.name, table(spec))
        failing = [spec.name for spec, pairs in _EQUAL_PAIRS if connection.sql(_UNEQUAL.format(pairs)).fetchall()[0][0]]
    yield from (_DOES_NOT_ADD_UP.format(table=name) for name in dict.fromkeys(failing))


def _is_posted_as(stored: Claim | None, posted: Claim) -> bool:
    """The ledger copied these figures, so they agree to the bit. Only the buffer rate may have been kept higher."""
    if stored is None:
        return posted.vanished
    copied = {"start_date", "end_date", "ex_ante", "net_tco2e", "vintage_nets_tco2e", "vanished"}
    same = stored.model_dump(include=copied) == posted.model_dump(include=copied)
    return same and Fraction(stored.buffer_rate) <= Fraction(posted.buffer_rate)


def under_todays_rules(
    edition: int, stored_nets_tco2e: Mapping[str, float], today: Mapping[str, Claim], findings: Sequence[Finding]
) -> Iterator[Text]:
    """Say what this edition gives for these periods, from its claims and findings on the same inputs."""
    if error := next((finding for finding in findings if finding.severity == "error"), None):
        yield _NO_FIGURE.format(then=edition, now=EDITION, error=error.message)
        return
    for period, stored in stored_nets_tco2e.items():
        claim = today.get(period)
        rules = {
            f.rule for f in findings if claim and f.severity == "hold" and (f.holds_from or date.min) <= claim.end_date
        }
        figures = _TODAY.format(
            period=period, then=edition, now=EDITION, stored=stored, today=claim.net_tco2e if claim else 0.0
        )
        yield figures + (_AND_HOLD.format(rules=", ".join(sorted(rules))) if rules else "")
