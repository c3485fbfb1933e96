"""One period's chain, step by step: from its credits down to the rows of the user's files."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from rodal.carbon import shared_equations as shared
from rodal.carbon.crediting import SIGNS
from rodal.core.errors import RodalError
from rodal.core.language import Text
from rodal.core.names import did_you_mean
from rodal.reports.equation_words import left_side, right_side
from rodal.reports.explanation.land import cap_steps, land_steps
from rodal.reports.explanation.risks import disturbance_steps, hold_steps
from rodal.reports.explanation.steps import Step, more, solved, with_numbers
from rodal.reports.explanation.stocks import change_steps, plot_steps, shared_discount_steps, stock_steps
from rodal.reports.land_moves import closing_notice, land_moves
from rodal.reports.monitoring.risks import Risks
from rodal.reports.monitoring.words import equation_sources, item_name, typed_sources, word
from rodal.reports.source import BY_CAMPAIGN, ProjectSource, Row
from rodal.reports.workbook.chain import build_chain
from rodal.reports.workbook.parameters import same
from rodal.reports.workbook.summary import STALE
from rodal.reports.workbook.workings import MEAN_INPUT

_MOST_ROWS = 12
"""Of plots, contracts, holds and events, unless more are asked for."""
_MOST_STEMS = 100
_NOT_FOUND = Text(
    "Period {period} has no {kind} {name}{within}.{hint} It has: {known}.",
    "El periodo {period} no tiene {kind} {name}{within}.{hint} Tiene: {known}.",
)
_KINDS = {
    "stratum": Text("stratum", "el estrato"),
    "contract_id": Text("contract", "el contrato"),
    "plot_id": Text("plot", "la parcela"),
    "campaign": Text("campaign", "la campaña"),
}
_VANISHED = Text(
    "Period {period} was adjusted to zero, because the calculation no longer has it.",
    "El periodo {period} se ajustó a cero, porque el cálculo ya no lo tiene.",
)
_ISSUED = Text(
    "Issued, in whole credits: {buffer} to the buffer, {tradable} tradable, {reversal} reversed. These are the figures "
    "that it was frozen with.",
    "Emitido, en créditos enteros: {buffer} a la reserva, {tradable} negociables, {reversal} revertidos. Estas son las "
    "cifras con que se congeló.",
)


@dataclass(frozen=True)
class Focus:
    """What an explanation follows down. By default: every stratum, and one plot of each."""

    stratum: str | None = None
    contract_id: str | None = None
    plot_id: str | None = None
    campaign: str | None = None
    """An earlier one, for the stock that the period opens with."""
    every_event: bool = False


def explain_period(source: ProjectSource, focus: Focus) -> list[Step]:
    """Lay out a period's credits, terms, discounts, strata, plots and stems as steps, from the top down."""
    periods = source.rows("periods", where=source.in_period)
    if not periods:
        raise RodalError(_VANISHED.format(period=source.period))
    terms = source.rows("credit_terms", where=source.in_period)
    changes = source.changes(source.period)
    stocks = _stocks(source, focus, terms, changes)
    plots: dict[tuple[str, str], list[Row]] = {(stock["campaign"], stock["stratum"]): [] for stock in stocks}
    for plot in source.rows("plot_stocks"):
        plots.get((plot["campaign"], plot["stratum"]), []).append(plot)
    strata, chosen_plots = _choose(source, focus, [plot for some in plots.values() for plot in some])

    risks, most_events = Risks(source), None if focus.every_event else _MOST_ROWS
    steps = [*_heading_steps(source, periods[0]), *hold_steps(risks, most_events)]
    steps += (*_credit_steps(source, periods[0]), *disturbance_steps(risks, most_events))
    if focus.contract_id is not None:
        steps += _contract_steps(source, focus.contract_id)
    steps += _term_steps(source, [term for term in terms if term["stratum"] in (None, *strata)], focus)
    chain = build_chain(source, "en", most_stems=0)
    steps += cap_steps(chain.caps, periods[0]["period"]) if chain.caps else ()
    steps += shared_discount_steps(chain, changes)
    moves, openings = land_moves(source), source.openings(source.in_period)
    by_contract, most = chain.strata.by_contract, _MOST_ROWS if focus.stratum is None else None
    for stratum in strata:
        own_stocks = [stock for stock in stocks if stock["stratum"] == stratum]
        own_changes = [change for change in changes if change["stratum"] == stratum]
        if own_stocks or own_changes:
            steps.append(Step(0, Text("Stratum {name}", "Estrato {name}").format(name=stratum)))
        for change in own_changes:
            row = chain.strata.rows.get((change["campaign"], stratum))
            land = land_steps(change, moves, openings, most)
            steps += change_steps(chain, change, None if row is None else chain.strata.records[row], land)
        for stock in own_stocks:
            key = stock["campaign"], stratum
            contracts = [by_contract.sheet.record(row) for row in by_contract.rows.get(key, ())]
            steps += stock_steps(stock, plots[key], most, contracts)
            candidates = [plot for plot in chosen_plots if (plot["campaign"], plot["stratum"]) == key]
            if focus.plot_id is None:
                candidates = sorted(candidates, key=lambda plot: not plot["stems"])[:1]
            for plot in candidates:
                steps += plot_steps(source, plot, _MOST_STEMS if focus.plot_id is None else None)
    return steps


def _stocks(source: ProjectSource, focus: Focus, terms: Sequence[Row], changes: Sequence[Row]) -> list[Row]:
    """The estimates that close the period, and those whose mean one of its terms uses."""
    stocks = source.rows("stratum_stocks", order_by=BY_CAMPAIGN)
    if focus.campaign is not None:
        return _narrowed(source, stocks, "campaign", focus.campaign)
    closing = {(change["campaign"], change["stratum"]) for change in changes}
    means = [
        (term["stratum"], value)
        for term in terms
        for name, value in json.loads(term["inputs"]).items()
        if MEAN_INPUT.fullmatch(name)
    ]
    return [
        stock
        for stock in stocks
        if (stock["campaign"], stock["stratum"]) in closing
        or any(stratum in (None, stock["stratum"]) and same(mean, stock["mean_tco2e_ha"]) for stratum, mean in means)
    ]


def _choose(source: ProjectSource, focus: Focus, plots: list[Row]) -> tuple[list[str], list[Row]]:
    """The strata to show, and the plots that may be followed."""
    # A stratum that closes has no contract alive, and so no span.
    land = source.rows("credited_spans", "stratum, contract_id", where=source.in_period)
    land += source.rows("credit_terms", "stratum, null as contract_id", where=source.in_period) + plots
    for key in ("stratum", "contract_id"):
        if (name := getattr(focus, key)) is not None:
            land = _narrowed(source, land, key, name, within=key != "stratum" and focus.stratum is not None)
            plots = [plot for plot in plots if plot[key] == name]
    if focus.plot_id is not None:
        within = focus.stratum is not None or focus.contract_id is not None
        land = plots = _narrowed(source, plots, "plot_id", focus.plot_id, within)
    return sorted({row["stratum"] for row in land} - {None}), plots


def _narrowed(source: ProjectSource, rows: Sequence[Row], key: str, name: str, within: bool = False) -> list[Row]:
    if found := [row for row in rows if row[key] == name]:
        return found
    known = sorted({row[key] for row in rows} - {None})
    listed = ", ".join(known[:_MOST_ROWS]) + (", …" if len(known) > _MOST_ROWS else "")
    raise RodalError(
        _NOT_FOUND.format(
            period=source.period,
            kind=_KINDS[key],
            name=name,
            within=Text(" in what was chosen", " en lo elegido") if within else "",
            hint=did_you_mean(name, known),
            known=listed or Text("none", "ninguno"),
        )
    )


def _heading_steps(source: ProjectSource, period: Row) -> Iterator[Step]:
    title = Text(
        "{name}, period {period}: {start_date} to {end_date}",
        "{name}, periodo {period}: del {start_date} al {end_date}",
    )
    yield Step(0, title.format(name=source.project["name"], **period))
    yield Step(1, source.methodology.title + Text(". Run ", ". Ejecución ") + source.run_id)
    yield from (Step(1, notice) for notice in source.methodology.notices)
    if closed := closing_notice(source):
        yield Step(1, closed)
    if source.issuance:
        yield Step(1, _ISSUED.format(**source.issuance))
    elif source.project["status"] == "stale":
        yield Step(1, STALE)


def _credit_steps(source: ProjectSource, period: Row) -> Iterator[Step]:
    vintages = source.rows("credits", where=source.in_period, order_by="vintage")

    def total(name: str, rows: Iterable[Row] = vintages) -> float:
        return math.fsum(row[f"{name}_tco2e"] for row in rows)

    def net_step(subject: Text | str, rows: Sequence[Row]) -> Step:
        step = solved(2, shared.NET, total("net", rows), "tCO2e", **{str(name): total(name, rows) for name in SIGNS})
        return replace(step, subject=subject, equation="")

    net, rate = period["net_tco2e"], Fraction(period["buffer_rate"])
    yield Step(0, Text("Credits", "Créditos"))
    yield Step(1, left_side(shared.NET), right_side(shared.NET))
    yield from (net_step(str(vintage["vintage"]), [vintage]) for vintage in vintages)
    yield net_step(Text("The period", "El periodo"), vintages)
    if net > 0:
        yield solved(1, shared.BUFFER, total("buffer"), "tCO2e", net=net, buffer_share=float(rate))
        yield solved(1, shared.TRADABLE, total("tradable"), "tCO2e", net=net, buffer=total("buffer"))
    else:
        subject = Text("With no positive net, it is a reversal", "Sin neto positivo, es una reversión")
        yield solved(1, shared.REVERSAL, total("reversal"), "tCO2e", subject, net=net)


def _contract_steps(source: ProjectSource, contract_id: str) -> Iterator[Step]:
    title = Text(
        "Contract {name}: its share of the net, by hectare-days",
        "Contrato {name}: su parte del neto, por hectáreas-día",
    )
    yield Step(0, title.format(name=contract_id))
    for row in (row for row in source.rows("contracts") if row["contract_id"] == contract_id):
        days = f", {row['start_date']} – {row['end_date'] or ''}".rstrip()
        yield Step(1, (row["stratum"] or "") + days, value=row["area_ha"], unit="ha").at(row)
    shares = source.rows("contract_credits", where=source.in_period, order_by="vintage")
    shares = [row for row in shares if row["contract_id"] == contract_id]
    yield from (Step(1, str(row["vintage"]), value=row["net_tco2e"], unit="tCO2e") for row in shares)
    if measured := [row["measured_net_tco2e"] for row in shares if row["measured_net_tco2e"] is not None]:
        subject = Text("The period, by the change of its own stock", "El periodo, según el cambio de sus existencias")
        yield Step(1, subject, value=math.fsum(measured), unit="tCO2e")


def _term_steps(source: ProjectSource, terms: Sequence[Row], focus: Focus) -> Iterator[Step]:
    events = source.rows("events", where=source.in_period, order_by='date, file, sheet, "row"')
    for name in SIGNS:
        groups: dict[tuple[str | None, str], list[Row]] = defaultdict(list)
        for term in (term for term in terms if term["term"] == name):
            groups[term["stratum"], term["item"]].append(term)
        if groups:
            yield Step(0, word(name))
        for (stratum, item), members in groups.items():
            subject = item_name(item, typed_sources(events) if name == "emissions" else ())
            subject += "" if stratum is None else f", {stratum}"
            own_events = [e for e in events if stratum is None and (e["term"], e["source"]) == (name, item)]
            if not own_events:
                yield from _working_steps(subject, members, "vintage", source.built_in)
                continue
            shown = own_events if focus.every_event else own_events[:_MOST_ROWS]
            yield from _working_steps(subject, shown, "date", source.built_in)
            yield from more(2, len(own_events) - len(shown), "--events")
            yield from (Step(2, f"Σ {term['vintage']}", value=term["tco2e"], unit="tCO2e") for term in members)


def _working_steps(subject: Text, records: Sequence[Row], key: str, built_in: bool) -> Iterator[Step]:
    """The equation once, then its numbers for each record."""
    formula = None
    for record in records:
        if record["formula"] != formula:
            sources = equation_sources(record.get("equation_sources") or "", built_in)  # 0.1.0 stored none
            yield Step(1, subject + " [" + sources + "]" if sources.en else subject, formula := record["formula"])
        numbers = with_numbers(record["formula"], json.loads(record["inputs"]))
        step = Step(2, str(record[key]), "", numbers, record["tco2e"], "tCO2e")
        yield step.at(record) if "file" in record else step
