"""Sections on the credits: against the projection, by vintage and contract, and the emissions taken off them."""

from collections.abc import Iterable
from itertools import accumulate

from rodal.accounting.result_tables import CREDITS
from rodal.carbon.shared_equations import NET
from rodal.core.language import Text
from rodal.reports.equation_words import sentences
from rodal.reports.monitoring import charts
from rodal.reports.monitoring.page import PLACE, Col, Page, total
from rodal.reports.monitoring.scope import Scope
from rodal.reports.monitoring.words import heading, item_name, typed_sources
from rodal.reports.source import Row

OUTCOMES = ("net_tco2e", "buffer_tco2e", "tradable_tco2e", "reversal_tco2e")
_AMOUNTS = [field.name for field in CREDITS.fields if field.unit]
_ALWAYS_SHOWN = ("removals_tco2e", "net_tco2e", "buffer_tco2e", "tradable_tco2e")
_MOST_EVENTS = 40

_HOW_PROJECTED = Text(
    "The projection is the forecast made before measuring, and is never issued.",
    "La proyección es la previsión hecha antes de medir, y nunca se emite.",
)
_MEASURED_UNTIL = Text(
    " Measurements reach {day}, so the last measured year may be incomplete, as are the years of a stratum that still "
    "waits for its campaign.",
    " Las mediciones llegan hasta el {day}, así que el último año medido puede estar incompleto, igual que los años de "
    "un estrato que aún espera su campaña.",
)
_HOW_VINTAGES = Text(
    "A vintage is the calendar year in which a credit accrued. A measured change is spread over the days of its "
    "interval, and a dated event falls in its own year. Nothing is rounded before the ledger, so the figures printed "
    "may not add up in the last digit.",
    "Cada crédito pertenece al año calendario en que se generó. Un cambio medido se reparte entre los días de su "
    "intervalo, y un hecho con fecha cae en su propio año. Nada se redondea antes del libro, así que las cifras "
    "impresas pueden no sumar en el último dígito.",
)
_HOW_CONTRACTS = Text(
    "Each stratum's credits are shared among its contracts by hectare-days; the largest come first.",
    "Los créditos de cada estrato se reparten entre sus contratos por hectáreas-día; los mayores van primero.",
)
_HOW_MEASURED = Text(
    " The measured net gives each contract the change of its own stock instead, or its stratum's mean if it has no "
    "plots.",
    " El neto medido da en cambio a cada contrato el cambio de sus propias existencias, o la media de su estrato si no "
    "tiene parcelas.",
)
_NO_EVENTS = Text(
    "No event that emits, such as a trip, a fire or a displacement, is recorded{when}.",
    "No consta ningún hecho que emita, como un viaje, un incendio o un desplazamiento{when}.",
)
_IN_PERIOD = Text(" in this period", " en este periodo")
_HOW_NET = sentences(NET) + Text(
    "A term that is zero throughout is not shown.", "No se muestra un término que siempre es cero."
)
_PARTLY_COUNTED = Text(
    "This report's credits count {counted} tCO₂e of these. The rest belongs to other periods, or waits for one.",
    "Los créditos de este informe cuentan {counted} tCO₂e de ellas. El resto es de otros periodos, o espera uno.",
)
_WAITING = Text("waiting", "en espera")
_HOW_EVENTS = Text(
    "An event counts in the first period that closes on or after it; a later one waits.",
    "Un hecho cuenta en el primer periodo que cierra en su fecha o después; uno posterior queda en espera.",
)


def amount_columns(names: Iterable[str]) -> list[Col]:
    """Return summed columns of tCO2e. All but removals, net, buffer and tradable are hidden when all zero."""
    return [Col(name, summed=True, hide_zeros=name not in _ALWAYS_SHOWN) for name in names]


def headline_amounts(page: Page, rows: list[Row]) -> list[tuple[Text, str, Text | str]]:
    """Return label, total and unit for the net, the buffer, the tradable part and, if there is one, the reversal."""
    totals = {name: total(rows, name) for name in OUTCOMES}
    return [(heading(name), page.number(n), "tCO2e") for name, n in totals.items() if n or name != "reversal_tco2e"]


def against_projection(page: Page, scope: Scope) -> None:
    """Add measured against projected removals and net credits, year by year, if there is a projection."""
    projected = {row["year"]: row for row in scope.source.rows("projections")}
    if not projected:
        return
    found = scope.source.sql(
        f"""select vintage, fsum(c.removals_tco2e) as removals_tco2e, fsum(c.net_tco2e) as net_tco2e,
            max(end_date) as end_date
        from credits c join periods using (period) where {scope.up_to_end("end_date")} group by all"""
    )
    measured = {row["vintage"]: row for row in found}
    page.section(Text("Measured against projected", "Lo medido frente a lo proyectado"))
    until = _MEASURED_UNTIL.format(day=max(row["end_date"] for row in found)) if found else ""
    page.paragraph(_HOW_PROJECTED + until)

    sides = {
        "projected": (Text("Projected", "Proyectado"), projected),
        "measured": (Text("Measured", "Medido"), measured),
    }
    rows: dict[int, Row] = {year: {"year": year} for year in sorted({*projected, *measured})}
    points, columns = [], [Col("year")]
    for side, (label, by_year) in sides.items():
        years = sorted(by_year)
        so_far = dict(zip(years, accumulate(by_year[year]["net_tco2e"] for year in years), strict=True))
        points += [{"year": year, "series": page.say(label), "value": value} for year, value in so_far.items()]
        for year, row in rows.items():
            row |= {f"{side}_{name}": by_year.get(year, {}).get(name) for name in ("removals_tco2e", "net_tco2e")}
            row[f"{side}_so_far_tco2e"] = so_far.get(year)
        columns += [
            Col(f"{side}_removals_tco2e", label + Text(": removals", ": remociones"), summed=True),
            Col(f"{side}_net_tco2e", label + Text(": net", ": neto"), summed=True),
            Col(f"{side}_so_far_tco2e", label + Text(": net so far", ": neto acumulado")),
        ]
    series = [page.say(label) for label, by_year in sides.values() if by_year]
    caption = Text("Net credits, summed to the end of each year", "Créditos netos acumulados al final de cada año")
    page.figure(caption, charts.yearly_lines(points, series, page.unit("tCO2e")))
    page.table("projections", Text("Year by year", "Año por año"), list(rows.values()), columns)


def by_vintage_and_contract(page: Page, scope: Scope) -> None:
    """Add the credits by vintage and by contract, and the removals by pool if there are several pools."""
    if not scope.credits:
        return
    source = scope.source
    page.section(Text("Credits by vintage and by contract", "Créditos por año y por contrato"))
    page.paragraph(_HOW_VINTAGES)
    caption = Text("Credits by vintage", "Créditos por año")
    page.table(
        "credits", caption, scope.credits, ["period", "vintage", *amount_columns(_AMOUNTS)], note=_HOW_NET, most=400
    )
    pools = source.sql(
        f"""select period, pool, fsum(change_tco2e) as change_tco2e from pool_changes join periods using (period)
        where {source.in_period} group by period, pool, position order by position, pool"""
    )
    if len({row["pool"] for row in pools}) > 1:
        page.table(
            "pool_changes",
            Text("Removals by carbon pool", "Remociones por depósito de carbono"),
            [row | {"pool": item_name(row["pool"])} for row in pools],
            ["period", "pool", Col("change_tco2e", summed=True)],
        )
    _by_contract(page, scope)


def _by_contract(page: Page, scope: Scope) -> None:
    sums = ", ".join(f"fsum({name}) as {name}" for name in (*OUTCOMES, "measured_net_tco2e"))
    # A contract whose area changed has several rows in a stratum, and shows the latest that the report reaches.
    contracts = scope.source.sql(
        f"""from (select contract_id, {sums} from contract_credits where {scope.source.in_period} group by all)
        left join (
            select contract_id, fsum(area_ha) as area_ha from (
                select contract_id, arg_max(area_ha, start_date) as area_ha from contracts
                where start_date <= date '{max(row["end_date"] for row in scope.periods)}' group by contract_id, stratum
            ) group by all
        ) using (contract_id) order by net_tco2e desc, contract_id"""
    )
    columns = [Col("contract_id"), Col("area_ha", summed=not scope.has_renewals), *amount_columns(OUTCOMES)]
    measured = [row for row in contracts if row["measured_net_tco2e"] is not None]
    if differs := any(round(row["measured_net_tco2e"] - row["net_tco2e"], 2) for row in measured):
        columns.insert(3, Col("measured_net_tco2e", Text("Measured net", "Neto medido"), summed=True))
    caption = Text("Credits by contract", "Créditos por contrato")
    page.table(
        "contract_credits", caption, contracts, columns, note=_HOW_CONTRACTS + (_HOW_MEASURED if differs else "")
    )


def emissions(page: Page, scope: Scope) -> None:
    """Add the project's emissions by year and source, and the dated events, such as trips and fires."""
    source = scope.source
    events = source.rows("events", where=source.in_period, order_by="date, file, sheet, row")
    counted = total(scope.credits, "emissions_tco2e")
    if not events and not scope.stocks and not counted:
        return
    page.section(Text("Emissions", "Emisiones"))
    if not events:
        page.paragraph(_NO_EVENTS.format(when=_IN_PERIOD if source.period else ""))
    years = source.rows("emissions", where=scope.up_to_end("make_date(year, 1, 1)"), order_by="year, source")
    typed = typed_sources(source.rows("events", "distinct source, formula"))
    for row in (*years, *events):
        row["source"] = item_name(row["source"], typed)
    partly = round(total(years, "emissions_tco2e") - counted, 3)
    gases = [Col(name, decimals=decimals, summed=True) for name, decimals in (("co2_t", 3), ("ch4_t", 6), ("n2o_t", 6))]
    page.table(
        "emissions",
        Text("The project's emissions in each calendar year", "Emisiones del proyecto en cada año calendario"),
        years,
        ["year", "source", *gases, Col("emissions_tco2e", decimals=3, summed=True)],
        note=_PARTLY_COUNTED.format(counted=page.number(counted, 3)) if partly else "",
    )
    page.table(
        "events",
        Text("Dated events", "Hechos con fecha"),
        [row | {"period": row["period"] or _WAITING} for row in events],
        ["date", "period", Col("term", style="word"), "source", *PLACE, Col("tco2e", None, "tCO2e", 3)],
        note=_HOW_EVENTS,
        most=_MOST_EVENTS,
    )
