"""Puts a campaign's plan into sentences: a headline and advice."""

from collections import Counter
from collections.abc import Iterable, Iterator

from rodal.accounting.result_tables import CREDITS, MONITORING_SCHEDULE
from rodal.carbon.days import years_later
from rodal.core.language import Text
from rodal.fieldwork.check_samples import ENTRY_CHECKS, PLOT_CHECKS
from rodal.fieldwork.discount_cost import plots_for_no_discount
from rodal.fieldwork.plan import Plan
from rodal.fieldwork.sizing import LEAST_PLOTS

_MOST_NAMES = 8

_HEADLINE = Text(
    "{project}, campaign {campaign} ({day}): {plots} plots of {plot_m2} m2, for ±{error} % at {confidence} % "
    "confidence {scope}.",
    "{project}, campaña {campaign} ({day}): {plots} parcelas de {plot_m2} m2, para ±{error} % con un {confidence} % "
    "de confianza {scope}.",
)
_PILOT_HEADLINE = Text(
    "{project}, campaign {campaign} ({day}): a pilot of {plots} plots of {plot_m2} m2, as no variation has been "
    "measured. If you know it from similar stands, give it with --cv-pct.",
    "{project}, campaña {campaign} ({day}): un premuestreo de {plots} parcelas de {plot_m2} m2, pues aún no se ha "
    "medido la variación. Si la conoce de rodales parecidos, indíquela con --cv-pct.",
)
_EACH, _WHOLE = Text("in each stratum", "en cada estrato"), Text("over the project", "en todo el proyecto")
_NO_COST = Text(
    "The uncertainty discount costs no credits now.", "Hoy el descuento por incertidumbre no resta créditos."
)
_COST = Text(
    "The uncertainty discount has cost {tco2e:.1f} tCO2e of net credits so far.",
    "El descuento por incertidumbre ha restado hasta ahora {tco2e:.1f} tCO2e de créditos netos.",
)
_REMEDIES = {
    "next_campaign": Text(
        "{plots} more plot(s) than last time would win back {tco2e:.1f} tCO2e, if the plots vary as they did.",
        "Con {plots} parcela(s) más que la última vez se recuperarían {tco2e:.1f} tCO2e, si varían como entonces.",
    ),
    "last_campaign": Text(
        "{plots} more plot(s) in campaign {last}, before its period is issued, would win back {tco2e:.1f} tCO2e if "
        "they vary as the others did. A later campaign does not return this discount.",
        "Con {plots} parcela(s) más en la campaña {last}, antes de emitir su periodo, se recuperarían {tco2e:.1f} "
        "tCO2e si varían como las demás. Una campaña posterior no devuelve este descuento.",
    ),
    "from_the_start": Text(
        "The latest discount is on remeasured plots, so new plots cannot win it back. With {plots} more permanent "
        "plot(s) from the start it would have been lower.",
        "El último descuento es de parcelas remedidas, y otras nuevas no lo recuperan. Con {plots} parcela(s) "
        "permanente(s) más desde el inicio habría sido menor.",
    ),
}
_IN_THE_PLAN = Text(" This plan has them.", " Este plan las incluye.")
_NO_REMEDY = Text(
    "No practical number of further plots would lower the latest discount of {names}.",
    "Ningún número razonable de parcelas adicionales reduciría el último descuento de {names}.",
)
_ON_THE_CHANGE = Text(
    "The plan aims at the error of the stock. The discount is on the change, whose error is larger, so it may return.",
    "El plan apunta al error de las existencias. El descuento depende del cambio, con más error, y puede repetirse.",
)
_MODEL = Text(
    "The discount is for the origin of the biomass models, so more plots would not lower it.",
    "El descuento se debe al origen de los modelos de biomasa; más parcelas no lo reducen.",
)
_REMOTE = Text(
    "The discount of {names} is that of an estimate from remote sensing; plots would replace it.",
    "El descuento de {names} es el de una estimación por teledetección; las parcelas la sustituirían.",
)
_CAPPED = Text(
    "The project has reached its cap, which would hold back what more plots win.",
    "El proyecto alcanzó su tope, que retendría lo que se gane con más parcelas.",
)
_ASSUMED = Text(
    "No variation was measured in {names}; the plan assumes {cv:.1f} %. --cv-pct sets it.",
    "No se ha medido la variación de {names}; el plan supone un {cv:.1f} %. --cv-pct la cambia.",
)
_YOUNG = Text(
    "These strata are under {years} years old on that day, and may wait for a later campaign: {names}.",
    "Estos estratos tendrán menos de {years} años ese día y pueden esperar a otra campaña: {names}.",
)
_NOT_ALIVE = Text(
    "Contracts that are not alive on that day get no plots: {names}.",
    "Los contratos que no están vigentes ese día no llevan parcelas: {names}.",
)
_OVERDUE = Text(
    "The methodology wants {names} measured sooner, the first by {day}. --date sets the campaign's day.",
    "La metodología exige medir antes {names}, el primero a más tardar el {day}. --date fija el día de la campaña.",
)
_TOO_SMALL = Text(
    "There is no room for all the plots that are asked for in {names}. Use smaller ones, with --plot-area-m2.",
    "No caben todas las parcelas exigidas en {names}. Use parcelas menores, con --plot-area-m2.",
)
_UNPAIRED = Text(
    "New plots join the permanent ones of {names}. A stratum whose plots change is not counted as remeasured in that "
    "interval, and is discounted as an independent sample.",
    "Se añaden parcelas a las permanentes de {names}. Un estrato cuyas parcelas cambian no cuenta como remedido en ese "
    "intervalo, y se descuenta como una muestra independiente.",
)
_IMPRECISE_ALONE = Text(
    "Taken alone, some strata would have an error of over 10 %. To avoid it, measure this many plots: {names}.",
    "Por separado, algunos estratos tendrían un error mayor del 10 %. Para evitarlo, mida estas parcelas: {names}.",
)
_OTHER_SIZE = Text(
    "The variation was measured on plots of {plot_m2} m2. Smaller ones vary more, so add some.",
    "La variación se midió en parcelas de {plot_m2} m2. Las menores varían más: añada algunas.",
)
_NO_MAP = Text(
    "With a usable map of the boundaries, the plan would also place the new plots.",
    "Con un mapa válido de los linderos, el plan también ubicaría las parcelas nuevas.",
)
_UNPLACED = Text(
    "{plots} new plot(s) have no centre, in {names}: the map lacks the contract, or its polygon has no room, or it "
    "has several strata and its polygons no stratum attribute.",
    "{plots} parcela(s) nueva(s) quedan sin centro, en {names}: el contrato falta en el mapa, o no caben en su "
    "polígono, o tiene varios estratos y sus polígonos no llevan el atributo estrato.",
)
_CHECKS = {
    PLOT_CHECKS: Text(
        "A second crew should measure {count} plot(s) of campaign {last} again; --show plot-checks lists them.",
        "Otra cuadrilla debe volver a medir {count} parcela(s) de la campaña {last}; --show plot-checks las muestra.",
    ),
    ENTRY_CHECKS: Text(
        "{count} row(s) of campaign {last} should be typed again; --show entry-checks lists them.",
        "Hay que volver a digitar {count} fila(s) de la campaña {last}; --show entry-checks las muestra.",
    ),
}
_CHECKS_LATER = Text(
    "Once this campaign is in the project, run rodal plan again to draw its quality checks.",
    "Cuando esta campaña esté en el proyecto, repita rodal plan para sortear sus controles de calidad.",
)


def headline(plan: Plan) -> Text:
    """Sum up a plan in a sentence: its campaign, day, plots and, unless it is a pilot, its target error."""
    design, protocol = plan.design, plan.design.protocol
    return (_PILOT_HEADLINE if plan.strata[0].basis == "pilot" else _HEADLINE).format(
        project=design.project_id,
        campaign=design.campaign,
        day=design.day,
        plots=len(plan.plots),
        plot_m2=protocol.plot_area_m2,
        error=protocol.target_error_pct,
        confidence=protocol.confidence_pct,
        scope=_EACH if protocol.each_stratum_alone else _WHOLE,
    )


def advice(plan: Plan) -> list[Text]:
    """List the plan's remarks on the uncertainty discount, then on the land, then on the plots."""
    return [*_discount_advice(plan), *_land_advice(plan), *_plot_advice(plan)]


def _say_if_any(sentence: Text, names: Iterable[str], **values: object) -> Iterator[Text]:
    """Yield the sentence with the first few names filled in, or nothing if there are no names."""
    if distinct := list(dict.fromkeys(names)):
        more = f" (+{len(distinct) - _MOST_NAMES})" if len(distinct) > _MOST_NAMES else ""
        yield sentence.format(names=", ".join(distinct[:_MOST_NAMES]) + more, **values)


def _discount_advice(plan: Plan) -> Iterator[Text]:
    credits = plan.history.records(CREDITS)
    if not credits:
        return
    cost_tco2e = sum(row["uncertainty_discount_tco2e"] for row in credits)
    if abs(cost_tco2e) < 1e-6:
        yield _NO_COST
        return
    yield _COST.format(tco2e=cost_tco2e)
    for remedy, sentence in _REMEDIES.items():
        strata = [stratum for stratum in plan.strata if stratum.remedy == remedy]
        if plots := sum(stratum.extra_plots or 0 for stratum in strata):
            tco2e = sum(stratum.recoverable_tco2e for stratum in strata)
            said = sentence.format(plots=plots, tco2e=tco2e, last=plan.history.last_campaign)
            planned = all(s.plots >= (s.last_plots or 0) + (s.extra_plots or 0) for s in strata)
            yield said + _IN_THE_PLAN if planned and remedy == "next_campaign" else said
    latest_basis = {stock["stratum"]: stock["basis"] for stock in plan.history.stocks}
    remote = {name for name, basis in latest_basis.items() if basis != "plots"}
    beyond_help = [s.stratum for s in plan.strata if s.extra_plots is None and s.discount_basis != "model"]
    yield from _say_if_any(_REMOTE, (name for name in beyond_help if name in remote))
    yield from _say_if_any(_NO_REMEDY, (name for name in beyond_help if name not in remote))
    if any(stratum.discount_basis == "model" for stratum in plan.strata):
        yield _MODEL
    elif not plan.design.protocol.each_stratum_alone:
        yield _ON_THE_CHANGE
    if sum(row["above_cap_tco2e"] for row in credits) > 1e-6:
        yield _CAPPED


def _land_advice(plan: Plan) -> Iterator[Text]:
    history, day = plan.history, plan.design.day
    if assumed := [stratum for stratum in plan.strata if stratum.basis == "assumed"]:
        yield from _say_if_any(_ASSUMED, (stratum.stratum for stratum in assumed), cv=assumed[0].cv_pct)
    years = getattr(plan.project.config.parameters, "measurable_age_years", 0)
    grown = {row["stratum"] for row in history.contracts if years_later(row["start_date"], years) <= day}
    # An opening stock is measured at the start, so a first campaign is never told to wait.
    young = (s.stratum for s in plan.strata if s.stratum not in grown and s.basis == "assumed" and history.changes)
    yield from _say_if_any(_YOUNG, young, years=years)
    alive = {contract.contract_id for contract in plan.contracts}
    yield from _say_if_any(
        _NOT_ALIVE, (row["contract_id"] for row in history.contracts if row["contract_id"] not in alive)
    )
    planned = {stratum.stratum for stratum in plan.strata}
    late = [row for row in history.records(MONITORING_SCHEDULE) if row["due_date"] < day and row["stratum"] in planned]
    yield from _say_if_any(
        _OVERDUE, (row["stratum"] for row in late), day=min((r["due_date"] for r in late), default=day)
    )


def _plot_advice(plan: Plan) -> Iterator[Text]:
    protocol, counts = plan.design.protocol, Counter(plot.contract_id for plot in plan.plots)
    short = [c.contract_id for c in plan.contracts if counts[c.contract_id] < protocol.min_plots_per_contract]
    short += [s.stratum for s in plan.strata if s.plots < max(LEAST_PLOTS, s.formula_plots)]
    yield from _say_if_any(_TOO_SMALL, short)
    alone = (
        (s, plots_for_no_discount(plan.history.last_sampled[s.stratum], s.area_ha, protocol.plot_area_m2) or 0)
        for s in plan.strata
        if s.basis == "measured"
    )
    yield from _say_if_any(_IMPRECISE_ALONE, (f"{s.stratum} ({needed})" for s, needed in alone if needed > s.plots))
    if (measured_m2 := plan.history.usual_plot_area_m2()) and protocol.plot_area_m2 < measured_m2:
        yield _OTHER_SIZE.format(plot_m2=measured_m2)
    paired = {plot.stratum for plot in plan.plots if not plot.new}
    discounted = any(change["discount_basis"] != "none" for change in plan.history.changes)
    yield from _say_if_any(_UNPAIRED, (p.stratum for p in plan.plots if p.new and p.stratum in paired and discounted))
    unplaced = [plot.contract_id for plot in plan.plots if plot.new and plot.latitude is None]
    yield from _say_if_any(_UNPLACED if plan.has_map else _NO_MAP, unplaced, plots=len(unplaced))
    for table, sample in plan.check_samples.items():
        yield _CHECKS[table].format(count=len(sample), last=plan.history.last_campaign)
    if protocol.plot_checks_pct or protocol.entry_checks_pct:
        yield _CHECKS_LATER
