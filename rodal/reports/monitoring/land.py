"""The report's section on the land: the strata and the map."""

from rodal.core.language import Text
from rodal.reports.land_moves import JOINING_HA
from rodal.reports.monitoring.maps import land_map
from rodal.reports.monitoring.page import Col, Columns, Page
from rodal.reports.monitoring.scope import Scope

_MOST_BOUNDARIES = 10
_POLYGONS = Text("Contracts' boundaries are green. ", "Los límites de los contratos van en verde. ")
_PLOTS = Text("Dots are plots' centres. ", "Los puntos son los centros de las parcelas. ")
_GRID = Text("Longitude and latitude in WGS 84; north is up.", "Longitud y latitud en WGS 84; el norte queda arriba.")
_ONCE = Text(
    "The area is all the land that joins, even if it later leaves. Land that is renewed counts once.",
    "El área es toda la tierra que entra, aunque después salga. La que se renueva cuenta una sola vez.",
)
_BY_DIFFERENCE = Text(
    "Credits use the registered area. The largest differences come first.",
    "Los créditos usan el área registrada. Las mayores diferencias van primero.",
)


def land(page: Page, scope: Scope) -> None:
    """Add the map, the table of strata, and each contract's mapped area against its registered area."""
    source = scope.source
    strata = source.sql(
        f"""select stratum, count(distinct contract_id) as contracts, fsum({JOINING_HA}) as area_ha,
            min(start_date) as start_date, if(count(end_date) = count(*), max(end_date), null) as end_date
        from contracts group by all order by stratum"""
    )
    boundaries = source.rows("boundaries")
    located = f"latitude is not null and longitude is not null and {scope.in_campaigns}"
    plots = source.rows("plot_stocks", "distinct latitude, longitude", where=located, order_by="all")
    page.section(Text("The land", "El terreno"))
    if boundaries or plots:
        note = (_POLYGONS if boundaries else Text("", "")) + (_PLOTS if plots else "") + _GRID
        page.figure(Text("Map", "Mapa"), land_map(boundaries, plots, page.language), note)
    columns: Columns = ["stratum", "contracts", "start_date", "end_date", Col("area_ha", summed=True)]
    some_end = source.count("contracts", "end_date is not null")
    page.table("contracts", Text("Strata", "Estratos"), strata, columns, note=_ONCE if some_end else "")
    for row in boundaries:
        registered = row["registry_area_ha"]
        row["difference_pct"] = 100 * (row["mapped_area_ha"] / registered - 1) if registered else None
    page.table(
        "boundaries",
        Text("Mapped against registered area", "Área en el mapa frente a la registrada"),
        sorted(boundaries, key=lambda row: -abs(round(row["difference_pct"] or 0, 1))),
        [
            "contract_id",
            Col("registry_area_ha", summed=not scope.has_renewals),
            Col("mapped_area_ha", summed=not scope.has_renewals),
            Col("difference_pct", Text("Difference", "Diferencia"), decimals=1),
        ],
        note=_BY_DIFFERENCE,
        most=_MOST_BOUNDARIES,
    )
