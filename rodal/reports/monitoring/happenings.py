"""The report's section on what happened: disturbances, contracts that lost half, and land that came or went."""

from rodal.accounting.credits.change_checks import COLLAPSED
from rodal.accounting.emissions.disturbances import KINDS
from rodal.core.language import Text
from rodal.reports.land_moves import land_moves
from rodal.reports.monitoring.page import Col, Page
from rodal.reports.monitoring.scope import Scope
from rodal.reports.source import ProjectSource, Row

_MOST_ROWS = 40
_DISTURBANCES = Text("Disturbances", "Perturbaciones")
_HOW_DISTURBANCES = Text(
    "A loss shows in the credits once a campaign has measured all its land after it.",
    "Una pérdida se refleja en los créditos cuando una campaña ha medido después toda su tierra.",
)
_AS_OF_TODAY = Text(
    " These are today's records, which may be later than the issuance.",
    " Son los registros de hoy, que pueden ser posteriores a la emisión.",
)
_HOW_AT_RISK = Text(
    "What this report credits to land that was harmed and is not measured since, times the share that was harmed. "
    "What is issued of it, and the buffer cannot cover, cannot be retired.",
    "Lo que este informe acredita a la tierra dañada que no se ha vuelto a medir, por la parte dañada. Lo que de ello "
    "esté emitido, y la reserva no cubra, no puede retirarse.",
)
_HOW_HALVED = Text(
    "By each contract's own plots, against its previous campaign. In its first campaign, against the stems on record, "
    "living or not. A thinning may be the cause.",
    "Según las parcelas de cada contrato, frente a su campaña anterior. En la primera, frente a los fustes anotados, "
    "vivos o no. La causa puede ser un raleo.",
)
_HOW_MOVES = Text(
    "Land is not credited for the stock with which it joins, and gives back what it earned when it leaves. Of a "
    "renewal, only the difference in area joins or leaves.",
    "A la tierra no se le acreditan las existencias con que entra, y devuelve lo que ganó cuando sale. En una "
    "renovación solo entra o sale la diferencia de área.",
)
# One temporary plot beside another says little about a farm, and a thinning takes stems by plan. So a single plot, or a
# loss of stems alone, counts only for a contract that a finding names.
_HALVED = f"""
    with visits as (
        select campaign, contract_id, stratum, max(date) as date, count(*) as plots, avg(stock_tco2e_ha) as stock,
            avg((stems + stems_too_small) / plot_area_m2) as living,
            sum(stems + stems_too_small) / nullif(sum(stems + stems_too_small + stems_not_alive), 0) as alive
        from plot_stocks group by all
    ), losses as (
        select *, 100 * (1 - stock / nullif(lag(stock) over own, 0)) as stock_lost_pct,
            100 * (1 - if(row_number() over own = 1, alive, living / nullif(lag(living) over own, 0)))
                as stems_lost_pct,
            least(plots, lag(plots) over own) as fewest
        from visits window own as (partition by contract_id, stratum order by date)
    )
    from losses where 50 - 1e-7 <= if(
        contract_id in (select contract_id from findings where rule = '{COLLAPSED.name}'),
        greatest(stock_lost_pct, stems_lost_pct),
        if(fewest > 1 or stock = 0, coalesce(stock_lost_pct, stems_lost_pct), 0)
    )
    order by date, contract_id, stratum"""


def happenings(page: Page, scope: Scope) -> None:
    """Add the disturbances, credits at risk, halved contracts and moves of land. With none of them, add nothing."""
    source, risks = scope.source, scope.risks
    halved = [row for row in source.sql(_HALVED) if source.period in (None, row["campaign"])]
    moves = _with_openings(source, land_moves(source))
    if not (risks.disturbances or halved or moves):
        return
    page.section(
        Text("What happened", "Lo ocurrido") + (Text(" in the period", " en el periodo") if source.period else "")
    )
    page.table(
        "disturbances",
        _DISTURBANCES,
        [row | _disturbance_cells(row) for row in risks.disturbances],
        [
            *("date", Col("kind", Text("Kind", "Tipo")), Col("where", Text("Where", "Dónde")), "area_ha"),
            Col("loss_pct", Text("Lost", "Pérdida"), decimals=0),
            Col("measured", Text("Measured again", "Medido de nuevo"), style="date"),
            Col("response", Text("Response", "Respuesta")),
        ],
        note=_HOW_DISTURBANCES + (_AS_OF_TODAY if source.issued else ""),
        most=_MOST_ROWS,
    )
    page.table(
        "credits_at_risk",
        Text("Credits at risk", "Créditos en riesgo"),
        risks.at_risk,
        ["contract_id", Col("at_risk_tco2e", Text("At risk", "En riesgo"), summed=True)],
        note=_HOW_AT_RISK,
        most=_MOST_ROWS,
    )
    page.table(
        "plot_stocks",
        Text("Contracts that lost half or more", "Contratos que perdieron la mitad o más"),
        halved,
        [
            *("campaign", "contract_id", "stratum"),
            Col("stock_lost_pct", Text("Stock lost", "Existencias perdidas"), decimals=0),
            Col("stems_lost_pct", Text("Living stems lost", "Fustes vivos perdidos"), decimals=0),
        ],
        note=_HOW_HALVED,
        most=_MOST_ROWS,
    )
    page.table(
        "contracts",
        Text("Land that joined, left or was renewed", "Tierra que entró, salió o se renovó"),
        moves,
        [
            *("date", "contract_id", "stratum", Col("move", Text("What happened", "Qué ocurrió"))),
            Col("change_ha", Text("Change in area", "Cambio de área"), summed=True),
            Col("opening_tco2e_ha", Text("Opening stock", "Existencias iniciales")),
        ],
        note=_HOW_MOVES,
        most=_MOST_ROWS,
    )


def _disturbance_cells(row: Row) -> Row:
    return {
        "kind": KINDS[row["kind"]],
        "where": row["contract_id"] or row["stratum"] or Text("whole project", "todo el proyecto"),
        "measured": row["measured_again"] or Text("not yet", "todavía no"),
    }


def _with_openings(source: ProjectSource, moves: list[Row]) -> list[Row]:
    """Give each move that brings land the stock with which that land opens."""
    stocks = {
        (row["contract_id"], row["stratum"], row["start_date"]): row["initial_stock_tco2e_ha"]
        for row in source.rows("opening_stocks", where="area_ha > 0")
    }
    return [m | {"opening_tco2e_ha": stocks.get((m["contract_id"], m["stratum"], m["date"]))} for m in moves]
