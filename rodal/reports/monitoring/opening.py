"""A report's first page: the project, the caveats that a reader needs before the figures, and the credits."""

from datetime import date

from rodal.carbon.crediting import SIGNS
from rodal.core.language import Text
from rodal.reports.land_moves import JOINING_HA, closing_notice
from rodal.reports.monitoring import charts
from rodal.reports.monitoring.credits import OUTCOMES, amount_columns, headline_amounts
from rodal.reports.monitoring.page import Col, Page, total
from rodal.reports.monitoring.scope import Scope
from rodal.reports.monitoring.words import CONTRACTS, ERRORS, first_few, heading, word
from rodal.reports.source import ProjectSource, Row

SAME_WITHIN_TCO2E = 0.005
_MOST_HELD_RULES = 3

_STALE = Text(
    "This project is stale: its latest inputs {why}. These figures are from the last good run, and may no longer hold.",
    "Este proyecto está desactualizado: sus datos más recientes {why}. Estas cifras son de la última ejecución válida "
    "y quizá ya no rijan.",
)
_STALE_SINCE_ISSUE = Text(
    "This project is stale: its latest inputs {why}, so what was issued could not be checked against them.",
    "Este proyecto está desactualizado: sus datos más recientes {why}, así que lo emitido no pudo cotejarse con ellos.",
)
_HAVE_ERRORS = Text("have {errors}", "tienen {errors}")
_ARE_GONE = Text("are no longer in its folder", "ya no están en su carpeta")
_ISSUED = Text("This period was issued on {day:%Y-%m-%d}", "Este periodo se emitió el {day:%Y-%m-%d}")
_ADJUSTED = Text(
    " at a net of {first} tCO₂e, and adjusted on {day:%Y-%m-%d}",
    " con un neto de {first} tCO₂e, y se ajustó el {day:%Y-%m-%d}",
)
_AS_CREDITS = Text(
    ". In whole credits it stands at {tradable} tradable and {buffer} in the buffer.",
    ". En créditos enteros queda en {tradable} negociables y {buffer} en la reserva.",
)
_AS_REVERSAL = Text(
    ". In whole credits it stands as a reversal of {reversal}.",
    ". En créditos enteros queda como una reversión de {reversal}.",
)
_FROZEN = Text(
    " This report shows the data and the calculation behind those figures.",
    " Este informe muestra los datos y el cálculo que dieron esas cifras.",
)
_DIFFERS = Text(
    "Period {period} was issued at a net of {issued} tCO₂e; today's calculation gives {today}. The ledger stands as "
    "issued until the difference is posted.",
    "El periodo {period} se emitió con un neto de {issued} tCO₂e; el cálculo de hoy da {today}. El libro queda como se "
    "emitió hasta que se asiente la diferencia.",
)
_TODAYS_FIGURES = Text(
    " Apart from what is marked as issued, this report shows today's calculation; the report of an issued period "
    "(--period) shows what it was issued from.",
    " Salvo lo marcado como emitido, este informe muestra el cálculo de hoy; el informe de un periodo emitido "
    "(--period) muestra con qué se emitió.",
)
_VANISHED = Text(
    "This period was issued, and then adjusted to zero because the calculation no longer has it. The report shows the "
    "data and figures that it was first issued from; its credits no longer stand.",
    "Este periodo se emitió y luego se ajustó a cero, porque ya no figura en el cálculo. El informe muestra los datos "
    "y las cifras con que se emitió; sus créditos ya no rigen.",
)
_AS_OF = Text(
    "Campaigns and events after {day} are left out.", "Se omiten las campañas y los hechos posteriores al {day}."
)
_EX_ANTE = Text("Ex ante: a forecast, not a measurement", "Ex ante: una previsión, no una medición")
_HELD = Text(
    "These figures may be too high. While a hold stands, the periods that it covers cannot be issued, nor adjusted "
    "upward. ",
    "Estas cifras pueden ser excesivas. Mientras siga una retención, los periodos que abarca no pueden emitirse ni "
    "ajustarse al alza. ",
)
_HOLD = Text("Hold {rule}{since}. {message}", "Retención {rule}{since}. {message}")
_SINCE = Text(", from period {period}", ", desde el periodo {period}")
_AT_STAKE = Text(" At stake: {amount} tCO₂e.", " En juego: {amount} tCO₂e.")
_ALIKE = Text(" This rule has {count} more.", " Esta regla tiene {count} más.")
_OTHER_RULES = Text("Other rules hold too: {rules}. ", "También retienen otras reglas: {rules}. ")
_AT_RISK = Text(
    "Of these credits, {amount} tCO₂e are at risk: a disturbance harmed their land, which has not been measured since.",
    "De estos créditos, {amount} tCO₂e están en riesgo: una perturbación dañó su tierra, que no se ha vuelto a medir.",
)
_EARLY = Text(
    "Period {period} was issued with --as-of before it had ended. Its credits cannot be retired before {end_date}.",
    "El periodo {period} se emitió con --as-of antes de terminar. Sus créditos no pueden retirarse antes del "
    "{end_date}.",
)
_REVERSAL = Text(
    "A loss of {amount} tCO₂e, in period {periods}, is a reversal. It is not taken off the buffer and tradable figures "
    "here: the ledger covers it by cancelling buffer credits first, then unsold ones.",
    "Una pérdida de {amount} tCO₂e, en el periodo {periods}, es una reversión. Aquí no se resta de la reserva ni de lo "
    "negociable: el libro la cubre anulando primero créditos de la reserva y luego los no vendidos.",
)
_NO_CREDITS = Text(
    "No crediting period has closed yet, so there are no credits.",
    "Aún no ha cerrado ningún periodo de acreditación, así que no hay créditos.",
)
_AREA = Text("{area} ha in {n}", "{area} ha en {n}")
_WHOLE_CREDITS = Text("whole credits", "créditos enteros")


def opening(page: Page, scope: Scope) -> None:
    """Add the project's facts, any warnings, the headline figures and the chart from removals to credits."""
    source = scope.source
    issuances = source.today.rows("issuances", where=source.in_period)
    _warn_if_stale(page, source)
    _holds(page, scope)
    _facts(page, scope)
    _tell_what_was_issued(page, source, issuances)
    _caveats(page, scope)
    if not scope.credits:
        page.paragraph(_NO_CREDITS)
        return
    _headline(page, scope, issuances)
    caption = Text("From removals to tradable credits", "De las remociones a los créditos negociables")
    page.figure(caption, charts.waterfall(_waterfall_steps(page, scope.credits), page.unit("tCO2e")))
    if source.period is None:
        _periods_table(page, scope, issuances)


def _warn_if_stale(page: Page, source: ProjectSource) -> None:
    (project,) = source.today.rows("projects")
    if project["status"] == "stale":
        why = _HAVE_ERRORS.format(errors=page.counted(project["errors"], *ERRORS)) if project["errors"] else _ARE_GONE
        page.notice((_STALE_SINCE_ISSUE if source.issued else _STALE).format(why=why), "warning")


def _holds(page: Page, scope: Scope) -> None:
    """Add the largest hold of each rule that is not waived, and how to end them."""
    by_rule: dict[str, list[Row]] = {}
    for hold in scope.risks.holds:
        by_rule.setdefault(hold["rule"], []).append(hold)
    for rule, (hold, *alike) in list(by_rule.items())[:_MOST_HELD_RULES]:
        first_day = min(each["holds_from"] or date.min for each in by_rule[rule])
        held = [row for row in scope.periods if first_day <= scope.risks.holds_reach(row)]
        since = _SINCE.format(**held[0]) if 0 < len(held) < len(scope.periods) else ""
        told = _HOLD.format(rule=rule, since=since, message=hold["message"])
        told += _AT_STAKE.format(amount=page.number(hold["at_stake_tco2e"])) if hold["at_stake_tco2e"] else ""
        page.notice(told + (_ALIKE.format(count=page.number(len(alike), 0)) if alike else ""), "warning")
    if by_rule:
        others = list(by_rule)[_MOST_HELD_RULES:]
        more = _OTHER_RULES.format(rules=", ".join(others)) if others else Text("", "")
        page.notice(more + _HELD + scope.risks.to_end_holds(), "warning")


def _facts(page: Page, scope: Scope) -> None:
    source, periods = scope.source, scope.periods
    (land,) = source.rows("contracts", f"count(distinct contract_id) as n, coalesce(fsum({JOINING_HA}), 0) as area_ha")
    area = _AREA.format(area=page.number(land["area_ha"]), n=page.counted(land["n"], *CONTRACTS))
    days = periods and Text("{first} to {last}", "{first} a {last}").format(
        first=min(row["start_date"] for row in periods), last=max(row["end_date"] for row in periods)
    )
    page.facts(
        [
            (heading("project_id"), source.project_id),
            (heading("methodology"), source.methodology.title),
            (Text("Edition of the rules", "Edición de las reglas"), str(source.project["edition"] or 1)),
            (Text("Land", "Terreno"), area),
            (heading("period"), source.period),
            (Text("Days covered", "Días cubiertos"), days or None),
            (heading("basis"), _EX_ANTE if any(row["ex_ante"] for row in periods) else None),
            (heading("verifier"), (source.issuance or {}).get("verifier")),
        ]
    )


def _tell_what_was_issued(page: Page, source: ProjectSource, issuances: list[Row]) -> None:
    """Add notices of what the period was issued at, and of issued periods that today's calculation differs from."""
    if source.issuance and source.issuance["vanished"]:
        page.notice(_VANISHED, "warning")
    elif issuance := source.issuance:
        told = _ISSUED.format(day=issuance["issued_at"])
        if issuance["adjusted_at"]:
            told += _ADJUSTED.format(first=page.number(issuance["first_net_tco2e"]), day=issuance["adjusted_at"])
        credits = {name: page.number(issuance[name], 0) for name in ("tradable", "buffer", "reversal")}
        page.notice(told + (_AS_REVERSAL if issuance["reversal"] else _AS_CREDITS).format(**credits) + _FROZEN)
    for row in (row for row in issuances if row["issued_early"]):
        page.notice(_EARLY.format(**row), "warning")
    today = {row["period"]: row["net_tco2e"] for row in source.today.rows("periods")} if issuances else {}
    differing = [row for row in issuances if abs(row["net_tco2e"] - today.get(row["period"], 0)) > SAME_WITHIN_TCO2E]
    for row in differing:
        nets = {"issued": page.number(row["net_tco2e"]), "today": page.number(today.get(row["period"], 0))}
        ending = _TODAYS_FIGURES if row is differing[-1] and not source.issued else ""
        page.notice(_DIFFERS.format(period=row["period"], **nets) + ending, "warning")


def _caveats(page: Page, scope: Scope) -> None:
    """Add notices of a cut-off date, waiting periods, risk, closing and reversals, and the methodology's own."""
    source = scope.source
    if source.project["as_of"]:
        page.notice(_AS_OF.format(day=source.project["as_of"]))
    for sentence in scope.risks.waiting_periods():
        page.notice(sentence, "warning")
    if at_risk := scope.risks.at_risk_tco2e:
        page.notice(_AT_RISK.format(amount=page.number(at_risk)), "warning")
    if closed := closing_notice(source):
        page.notice(closed)
    if (loss := total(scope.credits, "reversal_tco2e")) > 0:
        periods = list(dict.fromkeys(row["period"] for row in scope.credits if row["reversal_tco2e"]))
        page.notice(_REVERSAL.format(amount=page.number(loss), periods=first_few(periods)), "warning")
    if notices := source.methodology.notices:
        page.notice(sum((notice + " " for notice in notices), Text("", "")))


def _headline(page: Page, scope: Scope, issuances: list[Row]) -> None:
    less_reversed = Text("Issued less reversed", "Emitido menos revertido")
    label = less_reversed if total(issuances, "reversal") else Text("Issued", "Emitido")
    unit = _WHOLE_CREDITS if issuances else Text("none yet", "nada todavía")
    page.headline([*headline_amounts(page, scope.credits), (label, page.number(total(issuances, "whole"), 0), unit)])


def _waterfall_steps(page: Page, credits: list[Row]) -> list[charts.Step]:
    """Return the waterfall's bars, from removals to tradable credits, without the changes that are zero."""

    def step(term: str, sign: int = 0, label: Text | None = None) -> charts.Step:
        """Return one term's bar: a change in the direction of `sign`, or with no sign a total drawn from zero."""
        amount = total(credits, f"{term}_tco2e") * (sign or 1)
        shown = ("+" if sign and amount > 0 else "") + page.number(amount)
        return charts.Step(page.say(label or word(term)), amount, shown, not sign)

    reversal = Text("Reversal, for the ledger to cover", "Reversión, que cubre el libro")
    gains_first = sorted(SIGNS, key=lambda term: -SIGNS[term])
    steps = [step("removals"), *(step(term, SIGNS[term]) for term in gains_first if term != "removals")]
    steps += [step("net"), step("reversal", 1, reversal), step("buffer", -1), step("tradable")]
    return [each for each in steps if each.is_total or each.change]


def _periods_table(page: Page, scope: Scope, issuances: list[Row]) -> None:
    issued = {row["period"]: row for row in issuances}
    rows = []
    for period in scope.periods:
        credits = [row for row in scope.credits if row["period"] == period["period"]]
        issuance = issued.get(period["period"], {})
        as_issued = {"issued_net_tco2e": issuance.get("net_tco2e"), "issued_at": issuance.get("issued_at")}
        rows.append(period | {name: total(credits, name) for name in OUTCOMES} | as_issued)
    page.table(
        "periods",
        Text("Crediting periods", "Periodos de acreditación"),
        rows,
        [
            *("period", "start_date", "end_date"),
            *amount_columns(OUTCOMES),
            Col("issued_net_tco2e", summed=True),
            "issued_at",
        ],
    )
