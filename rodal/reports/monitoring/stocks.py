"""Sections on what was measured: stocks, their changes, and the height curves behind them."""

import numpy as np

from rodal.carbon.formula import evaluate, parse_formula
from rodal.core.language import Text
from rodal.reports.monitoring import charts, sampling
from rodal.reports.monitoring.formats import printable
from rodal.reports.monitoring.page import Col, Columns, Page, total
from rodal.reports.monitoring.scope import Scope
from rodal.reports.source import Row
from rodal.warehouse.sql import literal

_MOST_STRATA, _MOST_CAMPAIGNS, _MOST_CURVES = 12, 4, len(charts.SERIES)
_POINTS_PER_CURVE, _CURVE_SEGMENTS = 60, 24
_LABEL_CHARACTERS = 44

_HOW_STOCKS = Text(
    "A stratum's stock is its area times its mean stock per hectare. The uncertainty is the half-width of the "
    "{confidence}confidence interval, as a share of the mean.",
    "Las existencias de un estrato son su área por su media por hectárea. La incertidumbre es la semiamplitud del "
    "intervalo de confianza{confidence}, como parte de la media.",
)
_PARTLY_DRAWN = Text(
    "The figure shows at most the {strata} largest strata and the last {campaigns} campaigns.",
    "La figura muestra a lo sumo los {strata} estratos mayores y las últimas {campaigns} campañas.",
)
_HOW_DISCOUNT = Text(
    "The share is taken of the half-width, or of the gain where the discount is on a model. A discount on the stock is "
    "net of earlier ones, so it is negative when a better inventory frees them. Otherwise the half-width is that of "
    "the strata that share the discount, and r is the correlation of the remeasured plots.",
    "La parte descontada se toma de la semiamplitud, o de la ganancia si el descuento es sobre un modelo. Un descuento "
    "sobre las existencias resta los anteriores, así que es negativo si un inventario mejor los libera. En los demás "
    "casos la semiamplitud es la de los estratos que lo comparten, y r es la correlación de las parcelas remedidas.",
)
_HOW_BIOMASS = Text(
    "d is the diameter at breast height in cm, h the height in m and rho the wood density.",
    "d es el diámetro a la altura del pecho en cm, h la altura en m y rho la densidad de la madera.",
)
_ROOT_MODEL = Text(
    " With no root ratio, roots are {k} × b^{e} t/ha, b being the plot's above-ground t/ha.",
    " Sin relación de raíces, estas son {k} × b^{e} t/ha, donde b son las t/ha aéreas de la parcela.",
)
_HOW_HEIGHTS = Text(
    "Crews measure a few heights in each plot. A curve fitted to those gives the height of the other stems; "
    "measured heights are kept.",
    "Las cuadrillas miden unas pocas alturas en cada parcela. Una curva ajustada a ellas da la altura de los demás "
    "fustes; las alturas medidas se conservan.",
)
_CURVES_DRAWN = Text(
    "A curve is drawn over the diameters that it served. Points are measured stems, at most {points} for each curve.",
    "Cada curva abarca los diámetros a los que se aplicó. Los puntos son fustes medidos, a lo sumo {points} por curva.",
)
_SOME_CURVES = Text(
    " Of the campaign's {curves} curves, these are the {drawn} with the most stems.",
    " De las {curves} curvas de la campaña, estas son las {drawn} con más fustes.",
)
_OTHER_POOLS = Text(
    " Other pools add {rest} tCO₂e, which gives the {whole} of the first page.",
    " Los demás depósitos suman {rest} tCO₂e, lo que da las {whole} de la primera página.",
)
_DATES = Text(
    "Each stratum takes the date of its latest plot: {dates}.",
    "Cada estrato toma la fecha de su última parcela: {dates}.",
)
_ALL = Text("all", "todos")


def stocks(page: Page, scope: Scope) -> None:
    """Add each stratum's stocks with their intervals, the changes and discounts, and the biomass equations."""
    if not scope.stocks:
        return
    page.section(Text("Stocks by stratum", "Existencias por estrato"))
    levels = {row["confidence_pct"] for row in scope.stocks} - {None}
    level = page.number(next(iter(levels)), None) if len(levels) == 1 else None
    confidence = Text(f"{level}\u00a0% ", f" del {level}\u00a0%") if level else ""
    page.paragraph(_HOW_STOCKS.format(confidence=confidence) + sampling.weighting(scope))
    _draw_intervals(page, scope)
    remote = any(row["basis"] != "plots" for row in scope.stocks)
    columns: Columns = ["campaign", "stratum", *([Col("basis", style="word")] if remote else []), "area_ha", "plots"]
    columns += ["mean_tco2e_ha", "se_tco2e_ha", "half_width_tco2e_ha", "uncertainty_pct", "stock_tco2e"]
    columns += [] if level else [Col("confidence_pct", decimals=None)]
    days = [sorted(row["date"] for row in scope.stocks if row["campaign"] == name) for name in scope.campaigns]
    spans = (" – ".join(map(str, dict.fromkeys((each[0], each[-1])))) for each in days)
    note = _DATES.format(dates=", ".join(f"{name} ({span})" for name, span in zip(scope.campaigns, spans, strict=True)))
    caption = Text("Stocks in each campaign", "Existencias en cada campaña")
    page.table("stratum_stocks", caption, scope.stocks, columns, note=note)
    sampling.both_means(page, scope)
    sampling.by_contract(page, scope)
    _change_tables(page, scope)
    sampling.normal_quantile(page, scope)
    _remote_table(page, scope)
    _species_table(page, scope)


def _draw_intervals(page: Page, scope: Scope) -> None:
    campaigns = scope.campaigns[-_MOST_CAMPAIGNS:]
    areas = {row["stratum"]: row["area_ha"] for row in scope.stocks if row["campaign"] in campaigns}
    labels = distinct_labels(sorted(sorted(areas, key=lambda name: -areas[name])[:_MOST_STRATA]))
    series = distinct_labels(campaigns)
    rows = []
    for row in sorted(scope.stocks, key=lambda row: row["stratum"]):
        if row["campaign"] in series and row["stratum"] in labels:
            mean, half_width = row["mean_tco2e_ha"], row["half_width_tco2e_ha"] or 0
            interval = {"mean": mean, "low": mean - half_width, "high": mean + half_width}
            rows.append({"label": labels[row["stratum"]], "series": series[row["campaign"]], **interval})
    page.figure(
        Text("Mean stock and its interval, by campaign", "Existencias medias y su intervalo, por campaña"),
        charts.intervals(rows, list(series.values()), page.unit("tCO2e/ha")),
        _PARTLY_DRAWN.format(strata=_MOST_STRATA, campaigns=_MOST_CAMPAIGNS) if len(rows) < len(scope.stocks) else "",
    )


def distinct_labels(names: list[str]) -> dict[str, str]:
    """Map each name to a label short enough for a chart. Labels that would read the same are numbered."""
    short = [printable(name, _LABEL_CHARACTERS) for name in names]
    return {
        name: label if short.count(label) == 1 else f"{label} ({position})"
        for position, (name, label) in enumerate(zip(names, short, strict=True), 1)
    }


def _change_tables(page: Page, scope: Scope) -> None:
    rows = scope.source.changes(scope.source.period)
    amounts: Columns = ["opening_tco2e", "closing_tco2e", Col("change_tco2e", summed=True)]
    page.table(
        "stock_changes",
        Text("Changes in stock", "Cambios en las existencias"),
        rows,
        ["campaign", "stratum", "start_date", "end_date", Col("method", style="word"), *amounts],
        note=_other_pools_note(page, total(rows, "change_tco2e"), total(scope.credits, "removals_tco2e")),
    )
    basis: Columns = [
        Col("discount_basis", style="word"),
        Col("correlation", decimals=3),
        "half_width_tco2e",
        "uncertainty_pct",
    ]
    page.table(
        "stock_changes",
        Text("The discount for uncertainty", "El descuento por incertidumbre"),
        rows if any(row["discount_basis"] != "none" for row in rows) else [],
        ["campaign", "stratum", *basis, Col("discount_pct", decimals=None), Col("discount_tco2e", summed=True)],
        note=_HOW_DISCOUNT
        + _other_pools_note(page, total(rows, "discount_tco2e"), total(scope.credits, "uncertainty_discount_tco2e")),
    )


def _other_pools_note(page: Page, measured_tco2e: float, credited_tco2e: float) -> Text | str:
    """Return a note of what other pools add, if a table's total differs from the first page's figure."""
    rest = credited_tco2e - measured_tco2e
    return _OTHER_POOLS.format(rest=page.number(rest), whole=page.number(credited_tco2e)) if round(rest, 2) else ""


def _remote_table(page: Page, scope: Scope) -> None:
    page.table(
        "remote_stocks",
        Text("Above-ground biomass by remote sensing", "Biomasa aérea por teledetección"),
        scope.source.rows("remote_stocks", where=scope.in_campaigns),
        [
            *("campaign", "stratum", "source"),
            Col("above_ground_t_ha", Text("Remote", "Remota")),
            Col("uncertainty_pct", Text("±", "±")),
            Col("plots_above_ground_t_ha", Text("Plots", "Parcelas")),
            Col("plots_uncertainty_pct", Text("±", "±")),
            "intervals_overlap",
        ],
    )


def _species_table(page: Page, scope: Scope) -> None:
    factors = [Col(name, decimals=None) for name in ("bef", "root_ratio", "carbon_fraction")]
    rows = scope.source.rows("species")
    modelled = next((row for row in rows if row["root_ratio"] is None and row["root_coefficient"]), None)
    roots = modelled and _ROOT_MODEL.format(
        k=page.number(modelled["root_coefficient"], 4), e=page.number(modelled["root_exponent"], None)
    )
    formula = Col("formula", Text("Above-ground dry mass", "Masa seca aérea"), "t", style="code")
    page.table(
        "species",
        Text("Biomass equations", "Ecuaciones de biomasa"),
        rows,
        ["species", formula, Col("wood_density", unit="t/m3", decimals=None), *factors],
        note=_HOW_BIOMASS + (roots or ""),
        most=40,
    )


def height_curves(page: Page, scope: Scope) -> None:
    """Add the table of fitted height curves, and a chart of the latest campaign's, if any curve was fitted."""
    models = scope.source.rows("height_models", where=scope.in_campaigns, order_by="height_model_id")
    if not models:
        return
    page.section(Text("Height curves", "Curvas de altura"))
    page.paragraph(_HOW_HEIGHTS)
    order = {campaign: position for position, campaign in enumerate(scope.campaigns)}
    latest = max((model["campaign"] for model in models), key=lambda campaign: order.get(campaign, -1))
    _draw_curves(page, scope, [model for model in models if model["campaign"] == latest])
    rows = [
        model | {"stratum": model["stratum"] or _ALL, "species": model["species"] or Text("all", "todas")}
        for model in models
    ]
    page.table(
        "height_models",
        Text("The fitted curves", "Las curvas ajustadas"),
        rows,
        [
            *("campaign", "stratum", "species"),
            Col("formula", Text("Height", "Altura"), "m", style="code"),
            *(Col(name, decimals=4) for name in "abc"),
            *("n", "rmse_m"),
        ],
        most=60,
    )


def _draw_curves(page: Page, scope: Scope, models: list[Row]) -> None:
    drawn = sorted(sorted(models, key=lambda m: -m["n"])[:_MOST_CURVES], key=lambda m: m["height_model_id"])
    ids = ", ".join(str(model["height_model_id"]) for model in drawn)
    served = scope.source.sql(
        f"""select height_model_id, min(dbh_cm) as low, max(dbh_cm) as high from tree_stocks
        where height_model_id in ({ids}) group by all"""
    )
    spans = {row["height_model_id"]: (row["low"], row["high"]) for row in served}
    # A hash picks the sample, so that it is the same each time.
    measured = scope.source.sql(
        f"""select m.height_model_id, t.dbh_cm, t.height_m
        from tree_stocks t join plot_stocks p using (campaign, contract_id, plot_id)
        join height_models m on m.campaign = t.campaign and m.height_model_id in ({ids})
            and coalesce(m.stratum = p.stratum, true) and coalesce(m.species = t.species, true)
        where not t.height_estimated and t.height_m is not null and t.campaign = {literal(drawn[0]["campaign"])}
        qualify row_number() over (
            partition by m.height_model_id order by hash(t.contract_id, t.plot_id, t.tree_id, t.stem_id)
        ) <= {_POINTS_PER_CURVE} order by all"""
    )
    names = _curve_names(drawn)
    labels = distinct_labels(list(dict.fromkeys(names.values())))
    lines = []
    for model in drawn:
        if span := spans.get(model["height_model_id"]):
            dbh_cm = np.linspace(*span, _CURVE_SEGMENTS + 1)
            values = {"d": dbh_cm, **{name: model[name] for name in "abc" if model[name] is not None}}
            height_m = evaluate(parse_formula(model["formula"], tuple(values)), values)
            series = labels[names[model["height_model_id"]]]
            lines += [{"series": series, "x": x, "y": y} for x, y in np.column_stack([dbh_cm, height_m]).tolist()]
    points = [{"series": labels[names[r["height_model_id"]]], "x": r["dbh_cm"], "y": r["height_m"]} for r in measured]
    titles = page.say(Text("Diameter, cm", "Diámetro, cm")), page.say(Text("Height, m", "Altura, m"))
    page.figure(
        Text("Height by diameter, campaign {name}", "Altura según el diámetro, campaña {name}").format(
            name=drawn[0]["campaign"]
        ),
        charts.curves(lines, points, list(labels.values()), *titles),
        _CURVES_DRAWN.format(points=_POINTS_PER_CURVE)
        + (_SOME_CURVES.format(drawn=len(drawn), curves=len(models)) if len(drawn) < len(models) else ""),
    )


def _curve_names(models: list[Row]) -> dict[int, str]:
    """Name each curve "stratum, species", dropping a species that the stratum names if all names stay distinct."""
    groups = {model["height_model_id"]: (model["stratum"] or "", model["species"] or "") for model in models}
    full = {key: ", ".join(filter(None, group)) for key, group in groups.items()}
    short = {key: stratum if species in stratum else full[key] for key, (stratum, species) in groups.items()}
    return short if len(set(short.values())) == len(short) else full
