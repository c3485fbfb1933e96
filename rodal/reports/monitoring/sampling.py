"""What the stocks owe to their sampling: the weights of the plots, each contract's own stock, and the quantile."""

import math

from rodal.carbon import sampling
from rodal.carbon import shared_equations as shared
from rodal.core.language import Text
from rodal.reports.monitoring.page import Col, Page
from rodal.reports.monitoring.scope import Scope
from rodal.reports.source import ProjectTables, Row

_MOST_CONTRACTS, _SHOWS = 60, 0.005
_WEIGHTS = {
    "equal": Text(
        " The plain mean of the plots is used (plot_weights: equal).",
        " Se usa la media simple de las parcelas (plot_weights: equal).",
    ),
    "area": Text(
        " In the mean, each contract with plots counts for its area (plot_weights: area).",
        " En la media, cada contrato con parcelas cuenta por su área (plot_weights: area).",
    ),
}
_HOW_CONTRACTS = Text(
    "From each contract's own plots, in its stratum's latest campaign; the largest come first.",
    "Según las parcelas de cada contrato, en la última campaña de su estrato; los mayores van primero.",
)
_UNSAMPLED = Text(
    " One with no plots is credited at its stratum's mean.",
    " A uno sin parcelas se le acredita la media de su estrato.",
)
_NORMAL_IS_NARROW = Text(
    "The methodology takes the normal quantile, whose interval is narrow with few plots. With Student's t, the "
    "discount for uncertainty would be {extra} tCO₂e larger.",
    "La metodología usa el cuantil normal, cuyo intervalo es estrecho con pocas parcelas. Con la t de Student, el "
    "descuento por incertidumbre sería {extra} tCO₂e mayor.",
)


def weighting(scope: Scope) -> Text | str:
    """Say how the plots were weighted. Release 0.1.0 stored no weighting, and took the plain mean."""
    return next((_WEIGHTS[row["plot_weights"] or "equal"] for row in scope.stocks if row["plots"]), "")


def both_means(page: Page, scope: Scope) -> None:
    """Add each stratum's plain mean beside its mean by area, where the two differ."""
    found = scope.source.sql("select campaign, stratum, favg(stock_tco2e_ha) as mean from plot_stocks group by all")
    plain = {(row["campaign"], row["stratum"]): row["mean"] for row in found}
    rows = []
    for stock in (stock for stock in scope.stocks if stock["weighted_mean_tco2e_ha"]):
        mean, weighted = plain[stock["campaign"], stock["stratum"]], stock["weighted_mean_tco2e_ha"]
        if abs(mean - weighted) >= _SHOWS:
            rows.append(stock | {"plain_tco2e_ha": mean, "over_pct": 100 * (mean / weighted - 1)})
    used, by_area = Text(" (used)", " (usada)"), any(row["plot_weights"] == "area" for row in rows)
    page.table(
        "stratum_stocks",
        Text("The plain mean beside the mean by area", "La media simple frente a la media por área"),
        rows,
        [
            *("campaign", "stratum"),
            Col("plain_tco2e_ha", Text("Plain mean", "Media simple") + ("" if by_area else used)),
            Col("weighted_mean_tco2e_ha", Text("Mean by area", "Media por área") + (used if by_area else "")),
            Col("over_pct", Text("Difference", "Diferencia"), decimals=1),
        ],
    )


def by_contract(page: Page, scope: Scope) -> None:
    """Add each contract's own stock in its stratum's latest campaign, unless every stratum is a single contract."""
    latest = {row["stratum"]: row["campaign"] for row in scope.stocks}
    rows = scope.source.rows("contract_stocks", order_by="area_ha desc, contract_id, stratum")
    rows = [row for row in rows if latest.get(row["stratum"]) == row["campaign"]]
    page.table(
        "contract_stocks",
        Text("Stocks by contract", "Existencias por contrato"),
        rows if len(rows) > len({row["stratum"] for row in rows}) else [],
        ["contract_id", "stratum", "campaign", "area_ha", "plots", "mean_tco2e_ha", "stock_tco2e"],
        note=_HOW_CONTRACTS + ("" if all(row["plots"] for row in rows) else _UNSAMPLED),
        most=_MOST_CONTRACTS,
    )


def normal_quantile(page: Page, scope: Scope) -> None:
    """Add a note of how much more Student's t would discount, where the intervals take the normal quantile."""
    source = scope.source
    extra = math.fsum(amount for period, amount in _extra_discounts(source) if source.period in (None, period))
    if extra >= _SHOWS:
        page.notice(_NORMAL_IS_NARROW.format(extra=page.number(extra)))


def _extra_discounts(tables: ProjectTables) -> list[tuple[str, float]]:
    """Give each change's period, and what Student's t would add to its discount on the stock, net of earlier ones."""
    stocks = tables.sql(
        """from stratum_stocks left join (
            select campaign, stratum, count(*) filter (plots > 1) + max((plots = 1)::int) as lost
            from contract_stocks group by all
        ) using (campaign, stratum) where plots > 0 and degrees_of_freedom is null"""
    )
    on_stock = {(stock["campaign"], stock["stratum"]): _extra_tco2e(stock) for stock in stocks}
    held_back: dict[str, float] = {}
    extras = []
    for change in (change for change in tables.changes() if change["discount_basis"] == "stock"):
        extra = on_stock.get((change["campaign"], change["stratum"]), 0.0)
        extras.append((change["campaign"], extra - held_back.get(change["stratum"], 0.0)))
        held_back[change["stratum"]] = extra
    return extras


def _extra_tco2e(stock: Row) -> float:
    freedom = stock["plots"] - (stock["lost"] if stock["plot_weights"] == "area" else 1)
    per_ha = shared.HALF_WIDTH.number(quantile=sampling.quantile(stock["confidence_pct"], freedom), **stock)
    student, normal = (
        sampling.discount(stock["stock_tco2e"], shared.STOCK_HALF_WIDTH.number(**stock | {"half_width_tco2e_ha": half}))
        for half in (per_ha, stock["half_width_tco2e_ha"])
    )
    return student - normal
