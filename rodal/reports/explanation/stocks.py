"""The lower half of an explanation: changes, discounts, strata, plots and stems."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from rodal.carbon.sampling import DISCOUNT_CONFIDENCE_PCT, MIN_REMEASURED_CORRELATION, quantile
from rodal.carbon.units import CO2_PER_C, M2_PER_HA
from rodal.core.language import Text
from rodal.reports.explanation.steps import Step, exact, filled, more, with_numbers
from rodal.reports.source import ProjectTables, Row
from rodal.reports.workbook.chain import Chain
from rodal.reports.workbook.discounts import BASES, OCCASION_NAMES, OCCASIONS
from rodal.reports.workbook.parameters import same
from rodal.warehouse.sql import literal

_HALF_WIDTH = Text("Half-width", "Semiamplitud")
_UNCERTAINTY = Text("Uncertainty", "Incertidumbre")
_DISCOUNT = Text("Discount", "Descuento")
_STOCK = Text("Stock", "Existencias")
_TAKEN = Text("half-width × the share for that uncertainty", "semiamplitud × la parte para esa incertidumbre")
_PLOT = Text("Plot {plot_id} of contract {contract_id}", "Parcela {plot_id} del contrato {contract_id}")
_PLOT_FACTS = Text(
    ", {date}, {plot_area_m2} m²: {stems} stem(s) count; {stems_not_alive} not alive and {stems_too_small} too small "
    "are left out",
    ", {date}, {plot_area_m2} m²: cuenta(n) {stems} fuste(s); se omiten {stems_not_alive} no vivo(s) y "
    "{stems_too_small} bajo el diámetro mínimo",
)


def shared_discount_steps(chain: Chain, changes: Sequence[Row]) -> Iterator[Step]:
    """The variances are in no table, so they come from the workbook's calculation."""
    if correlations := [change["correlation"] for change in changes if change["correlation"] is not None]:
        passes = correlations[0] > MIN_REMEASURED_CORRELATION
        verdict = (
            Text("r is above {least}, so they count as remeasured", "r supera {least}, así que valen como remedidas")
            if passes
            else Text("r is not above {least}, so they are independent", "r no supera {least}: son independientes")
        )
        yield Step(0, Text("Plots measured twice", "Parcelas medidas dos veces"))
        yield Step(1, verdict.format(least=MIN_REMEASURED_CORRELATION), "r", value=correlations[0])
    for kind, occasions in OCCASIONS.items():
        if members := [change for change in changes if change["discount_basis"] == kind]:
            first, pooled = members[0], _pooled(chain, members[0])
            yield Step(0, Text("Shared discount: ", "Descuento conjunto: ") + BASES[kind])
            yield Step(
                1, Text("Strata: {names}", "Estratos: {names}").format(names=", ".join(m["stratum"] for m in members))
            )
            halves = []
            for occasion in occasions:
                if freedom := pooled[f"freedom_{occasion}"]:
                    t, variance = float(quantile(DISCOUNT_CONFIDENCE_PCT, freedom)), pooled[f"variance_{occasion}"]
                    halves.append(t * math.sqrt(variance))
                    equation = f"t({DISCOUNT_CONFIDENCE_PCT} %, n − M = {freedom:.0f}) × √Σ(A² s² / n)"
                    subject = _HALF_WIDTH + " " + OCCASION_NAMES[occasion]
                    yield Step(1, subject, equation, filled("{} × √{}", t, variance), halves[-1], "tCO2e")
            if len(halves) > 1:
                yield Step(1, _HALF_WIDTH, "", filled("√({t}² + {t}²)", *halves), first["half_width_tco2e"], "tCO2e")
            yield from _band_steps(1, first, pooled["change"], Text("Σ change", "Σ cambio"), pooled["discount"])


def _pooled(chain: Chain, change: Row) -> dict[str, Any]:
    row = chain.discounts.pooled_rows[change["campaign"], change["discount_basis"]]
    return {key: values[row] for key, values in chain.discounts.pooled.values.items()}


def _band_steps(depth: int, change: Row, value: float, of: Text, taken_tco2e: float) -> Iterator[Step]:
    half_width = change["half_width_tco2e"]
    equation = Text("100 × half-width / |{of}|", "100 × semiamplitud / |{of}|").format(of=of)
    numbers = filled("100 × {t} / {t}", half_width, abs(value))
    yield Step(depth, _UNCERTAINTY, equation, numbers, change["uncertainty_pct"], "%")
    yield Step(depth, _DISCOUNT, _TAKEN, filled("{t} × {} %", half_width, change["discount_pct"]), taken_tco2e, "tCO2e")


def change_steps(chain: Chain, change: Row, stock: Row | None) -> Iterator[Step]:
    joined = change["joined_area_ha"], change["initial_stock_tco2e_ha"]
    opening, closing, gain = (change[f"{name}_tco2e"] for name in ("opening", "closing", "change"))
    yield Step(1, Text("From {start_date} to {end_date}", "Del {start_date} al {end_date}").format(**change))
    previous = Text("stock in {previous_campaign} + ", "existencias de {previous_campaign} + ").format(**change)
    brought, numbers = (
        Text("area that joins × its tCO2e/ha", "área que entra × sus tCO2e/ha"),
        filled("{} × {}", *joined),
    )
    if change["previous_campaign"] is not None:
        brought, numbers = previous + brought, filled("{t} + ", opening - math.prod(joined)) + numbers
    yield Step(2, Text("Opening stock", "Existencias iniciales"), brought, numbers, opening, "tCO2e")
    if stock is None:
        yield Step(2, Text("Every contract has ended: it closes at zero", "Sin contratos vigentes: cierra en cero"))
    difference = Text("closing − opening", "finales − iniciales")
    yield Step(2, Text("Change", "Cambio"), difference, filled("{t} − {t}", closing, opening), gain, "tCO2e")

    basis, discount = change["discount_basis"], change["discount_tco2e"]
    subject = Text("Stratum's discount, ", "Descuento del estrato, ") + BASES[basis]
    if basis == "stock":
        half_width = change["half_width_tco2e"]
        own = half_width * change["discount_pct"] / 100
        if stock:
            numbers = filled("{} × {}", stock["area_ha"], stock["half_width_tco2e_ha"])
            yield Step(2, _HALF_WIDTH, Text("area × per hectare", "área × por hectárea"), numbers, half_width, "tCO2e")
            yield from _band_steps(2, change, closing, Text("stock", "existencias"), own)
        equation = Text("that − held back earlier", "ese − lo retenido antes")
        yield Step(2, subject, equation, filled("{t} − {t}", own, own - discount), discount, "tCO2e")
    elif basis in OCCASIONS:
        pooled = _pooled(chain, change)
        if pooled["size"]:
            equation = Text("shared × |change| / Σ |change|", "conjunto × |cambio| / Σ |cambio|")
            numbers = filled("{t} × {t} / {t}", pooled["discount"], abs(gain), pooled["size"])
        else:
            equation = Text("shared / strata", "conjunto / estratos")
            numbers = filled("{t} / {}", pooled["discount"], pooled["strata"])
        yield Step(2, subject, equation, numbers, discount, "tCO2e")
    elif basis == "model":
        numbers = filled("{t} × {} %", max(gain, 0), change["discount_pct"])
        yield Step(2, subject, Text("gain × share", "ganancia × porcentaje"), numbers, discount, "tCO2e")
    else:
        yield Step(2, _DISCOUNT, value=discount, unit="tCO2e")


def stock_steps(stock: Row, plots: Sequence[Row], most_plots: int | None) -> Iterator[Step]:
    mean, half_width, count = stock["mean_tco2e_ha"], stock["half_width_tco2e_ha"], stock["plots"]
    yield Step(
        1, Text("Campaign {campaign}, closed on {date}", "Campaña {campaign}, cerrada el {date}").format(**stock)
    )
    numbers = filled("{} × {}", stock["area_ha"], mean)
    yield Step(2, _STOCK, Text("area × mean", "área × media"), numbers, stock["stock_tco2e"], "tCO2e")
    if not count:
        yield Step(2, Text("Mean, from remote sensing", "Media, por teledetección"), value=mean, unit="tCO2e/ha")
        numbers = filled("{} × {} %", mean, stock["uncertainty_pct"])
        equation = Text("mean × its stated uncertainty", "media × su incertidumbre declarada")
        yield Step(2, _HALF_WIDTH, equation, numbers, half_width, "tCO2e/ha")
        return
    numbers = filled("{} / {}", math.fsum(plot["stock_tco2e_ha"] for plot in plots), count)
    yield Step(2, Text("Mean", "Media"), Text("Σ plots / n", "Σ parcelas / n"), numbers, mean, "tCO2e/ha")
    equation, numbers = Text("s / √n", "s / √n"), filled("{} / √{}", stock["sd_tco2e_ha"], count)
    if stock["finite_population"]:
        equation += Text(" × √(1 − sampled area / area)", " × √(1 − área muestreada / área)")
        sampled_ha = math.fsum(plot["plot_area_m2"] for plot in plots) / M2_PER_HA
        numbers += filled(" × √(1 − {} / {})", sampled_ha, stock["area_ha"])
    yield Step(2, Text("Standard error", "Error estándar"), equation, numbers, stock["se_tco2e_ha"], "tCO2e/ha")
    level, freedom = stock["confidence_pct"], stock["degrees_of_freedom"]
    factor = float(quantile(level, math.inf if freedom is None else freedom))
    named = f"z({exact(level)} %)" if freedom is None else f"t({exact(level)} %, {freedom})"
    equation = Text("{named} × standard error", "{named} × error estándar").format(named=named)
    yield Step(2, _HALF_WIDTH, equation, filled("{} × {}", factor, stock["se_tco2e_ha"]), half_width, "tCO2e/ha")
    for plot in plots[:most_plots]:
        yield Step(3, _PLOT.format(**plot), value=plot["stock_tco2e_ha"], unit="tCO2e/ha").at(plot)
    yield from more(3, len(plots) - len(plots[:most_plots]), "--stratum")


def plot_steps(tables: ProjectTables, plot: Row, most_stems: int | None) -> Iterator[Step]:
    where = " and ".join(f"{key} = {literal(plot[key])}" for key in ("campaign", "contract_id", "plot_id"))
    stems = tables.rows("tree_stocks", where=where, order_by='species, subplot_m2, file, sheet, "row"')
    species = {row["species"]: row for row in tables.rows("species")}
    curves = {row["height_model_id"]: row for row in tables.rows("height_models")}
    yield Step(1, (_PLOT + _PLOT_FACTS).format(**plot))
    parts = []
    for (name, subplot_m2), group in groupby(stems, lambda stem: (stem["species"], stem["subplot_m2"])):
        members, entry = list(group), species[name]
        yield Step(2, f"{name}", Text("t above ground = ", "t aéreas = ") + entry["formula"])
        for curve in (curves[key] for key in sorted({stem["height_model_id"] for stem in members} - {None})):
            subject = Text("Curve {height_model_id}, from {n} heights", "Curva {height_model_id}, con {n} alturas")
            coefficients = {key: curve[key] for key in "abc"}
            yield Step(3, subject.format(**curve), f"h = {with_numbers(curve['formula'], coefficients)}")
        yield from (_stem_step(stem, entry) for stem in members[:most_stems])
        yield from more(3, len(members) - len(members[:most_stems]), "--plot")
        *steps, carbon = _carbon_steps(plot, entry, members, subplot_m2 or plot["plot_area_m2"])
        yield from (*steps, carbon)
        parts.append(carbon.value or 0.0)
    if not same(plot["stock_tco2e_ha"], plot["trees_tco2e_ha"]):
        parts.append(plot["stock_tco2e_ha"] - plot["trees_tco2e_ha"])
        yield Step(2, Text("Other pools", "Otros depósitos"), value=parts[-1], unit="tCO2e/ha")
    numbers = " + ".join(map(exact, parts)) if len(parts) > 1 else ""
    yield Step(2, Text("Plot's stock", "Existencias de la parcela"), "", numbers, plot["stock_tco2e_ha"], "tCO2e/ha")


def _stem_step(stem: Row, entry: Row) -> Step:
    tree = "/".join(filter(None, (stem["tree_id"], stem["stem_id"])))
    subject = Text("tree {tree}", "árbol {tree}").format(tree=tree)
    if stem["height_estimated"]:
        subject += Text(", h by curve {height_model_id}", ", h por la curva {height_model_id}").format(**stem)
    density = stem["wood_density"] or entry["wood_density"]
    inputs = {"d": stem["dbh_cm"], "h": stem["height_m"], "rho": density, "bef": entry["bef"]}
    return Step(3, subject, "", with_numbers(entry["formula"], inputs), stem["above_ground_t"], "t").at(stem)


def _carbon_steps(plot: Row, entry: Row, stems: Sequence[Row], area_m2: float) -> Iterator[Step]:
    mass_t = math.fsum(stem["above_ground_t"] for stem in stems)
    t_ha, root_ratio = mass_t * M2_PER_HA / area_m2, entry["root_ratio"]
    numbers = filled("{} × 10000 / {}", mass_t, area_m2)
    yield Step(3, Text("Above ground", "Masa aérea"), "Σ t × 10000 / m²", numbers, t_ha, "t/ha")
    if root_ratio is None:
        k, e, b = entry["root_coefficient"], entry["root_exponent"], plot["above_ground_t_ha"]
        root_ratio = k * b**e / b
        subject = Text("Root ratio R, from the plot's t/ha, b", "Relación de raíces R, según las t/ha de la parcela, b")
        yield Step(3, subject, "k × b^e / b", filled("{} × {}^{} / {}", k, b, e, b), root_ratio)
    equation = Text("t/ha × (1 + R) × carbon fraction × 44/12", "t/ha × (1 + R) × fracción de carbono × 44/12")
    numbers = filled("{} × (1 + {}) × {} × 44/12", t_ha, root_ratio, entry["carbon_fraction"])
    tco2e_ha = t_ha * (1 + root_ratio) * entry["carbon_fraction"] * CO2_PER_C
    yield Step(3, Text("With roots", "Con raíces"), equation, numbers, tco2e_ha, "tCO2e/ha")
