"""The lower half of an explanation: changes, discounts, strata, plots and stems."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from rodal.carbon import shared_equations as shared
from rodal.carbon.sampling import DISCOUNT_CONFIDENCE_PCT, MIN_REMEASURED_CORRELATION, quantile
from rodal.carbon.units import M2_PER_HA
from rodal.core.language import Text
from rodal.reports.equation_words import left_side, right_side
from rodal.reports.explanation.steps import Step, exact, more, solved, summed, with_numbers
from rodal.reports.source import ProjectTables, Row, holder
from rodal.reports.workbook.chain import Chain
from rodal.reports.workbook.discounts import BASES, BY_CONTRACT, OCCASION_NAMES, OCCASIONS
from rodal.reports.workbook.parameters import same
from rodal.reports.workbook.stems import PER_HECTARE
from rodal.warehouse.sql import literal

_HALF_WIDTH = Text("Half-width", "Semiamplitud")
_CORRECTED_ERROR = shared.CORRECTED_ERROR.where(shared.FINITE_POPULATION)
_BY_AREA = Text("Mean by area", "Media por área")
_CONTRACT = Text("Contract {contract_id}, {n:.0f} plot(s)", "Contrato {contract_id}, {n:.0f} parcela(s)")
_OWN_DEVIATION = Text("Deviation of its plots", "Desviación de sus parcelas")
_LENT_DEVIATION = Text("Deviation of all the stratum's plots", "Desviación de todas las parcelas del estrato")
_PLOT = Text("Plot {plot_id} of contract {contract_id}", "Parcela {plot_id} del contrato {contract_id}")
_PLOT_FACTS = Text(
    ", {date}, {plot_area_m2} m²: {stems} stem(s) count; {stems_not_alive} not alive and {stems_too_small} too small "
    "are left out",
    ", {date}, {plot_area_m2} m²: cuenta(n) {stems} fuste(s); se omiten {stems_not_alive} no vivo(s) y "
    "{stems_too_small} bajo el diámetro mínimo",
)


def shared_discount_steps(chain: Chain, changes: Sequence[Row]) -> Iterator[Step]:
    """Explain the discounts that strata share. Their variances are in no table, so `chain` supplies them."""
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
            yield Step(1, left_side(shared.VARIANCE), right_side(shared.VARIANCE))
            if any(stock["plot_weights"] == "area" for stock in chain.strata.records):
                yield Step(2, BY_CONTRACT)
            halves = {}
            for occasion in occasions:
                if freedom := pooled[f"freedom_{occasion}"]:
                    t = float(quantile(DISCOUNT_CONFIDENCE_PCT, freedom))
                    inputs = {"quantile": t, "variance": pooled[f"variance_{occasion}"]}
                    half = halves[f"{occasion}_tco2e"] = shared.POOLED_HALF_WIDTH.number(**inputs)
                    named = f", t({DISCOUNT_CONFIDENCE_PCT} %, n − M = {freedom:.0f})"
                    subject = _HALF_WIDTH + " " + OCCASION_NAMES[occasion] + named
                    yield solved(1, shared.POOLED_HALF_WIDTH, half, "tCO2e", subject, **inputs)
            if len(halves) > 1:
                yield solved(1, shared.DIFFERENCE_HALF_WIDTH, first["half_width_tco2e"], "tCO2e", **halves)
            yield from _band_steps(1, first, pooled["change"], pooled["discount"])


def _pooled(chain: Chain, change: Row) -> dict[str, Any]:
    return chain.discounts.pooled.record(chain.discounts.pooled_rows[change["campaign"], change["discount_basis"]])


def _band_steps(depth: int, change: Row, estimate_tco2e: float, taken_tco2e: float) -> Iterator[Step]:
    step = solved(depth, shared.UNCERTAINTY, change["uncertainty_pct"], "%", estimate_tco2e=estimate_tco2e, **change)
    yield step if estimate_tco2e else replace(step, numbers="")  # no division by zero is shown
    yield solved(depth, shared.DISCOUNT, taken_tco2e, "tCO2e", **change)


def change_steps(chain: Chain, change: Row, stock: Row | None, land: Iterable[Step] = ()) -> Iterator[Step]:
    """Explain a row of `stock_changes` and its discount. `stock` is the closing estimate, if the stratum has one.

    `land` has the steps of the land that joined or left in the interval.
    """
    previous = chain.strata.rows.get((change["previous_campaign"], change["stratum"]))
    previous_tco2e = 0.0 if previous is None else chain.strata.records[previous]["stock_tco2e"]
    yield Step(1, Text("From {start_date} to {end_date}", "Del {start_date} al {end_date}").format(**change))
    yield from land
    opening = left_side(shared.OPENING) + ("" if previous is None else f" ({change['previous_campaign']})")
    yield solved(2, shared.OPENING, change["opening_tco2e"], "tCO2e", opening, previous_tco2e=previous_tco2e, **change)
    if stock is None:
        yield Step(2, Text("Every contract has ended: it closes at zero", "Sin contratos vigentes: cierra en cero"))
    yield solved(2, shared.CHANGE, change["change_tco2e"], "tCO2e", **change)

    basis, discount = change["discount_basis"], change["discount_tco2e"]
    subject = Text("Stratum's discount, ", "Descuento del estrato, ") + BASES[basis]
    if basis == "stock":
        own = shared.DISCOUNT.number(**change)
        if stock:
            yield solved(2, shared.STOCK_HALF_WIDTH, change["half_width_tco2e"], "tCO2e", **stock)
            yield from _band_steps(2, change, change["closing_tco2e"], own)
        inputs = {"on_stock_tco2e": own, "held_back_tco2e": own - discount}
        yield solved(2, shared.STOCK_DISCOUNT, discount, "tCO2e", subject, **inputs)
    elif basis in OCCASIONS:
        pooled = _pooled(chain, change)
        equation = shared.SHARED_DISCOUNT if pooled["size"] else shared.EVEN_DISCOUNT
        inputs = {"joint_tco2e": pooled["discount"], "change_size_tco2e": pooled["size"], "strata": pooled["strata"]}
        yield solved(2, equation, discount, "tCO2e", subject, **inputs, **change)
    elif basis == "model":
        yield solved(2, shared.MODEL_DISCOUNT, discount, "tCO2e", subject, **change)
    else:
        yield Step(2, left_side(shared.DISCOUNT), value=discount, unit="tCO2e")


def stock_steps(
    stock: Row, plots: Sequence[Row], most_plots: int | None, contracts: Sequence[Row] = ()
) -> Iterator[Step]:
    """Explain a row of `stratum_stocks` from its plots, and list at most `most_plots` of them and of its contracts.

    `contracts` are its rows of the workbook's sheet of contract stocks.
    """
    mean, half_width, count = stock["mean_tco2e_ha"], stock["half_width_tco2e_ha"], stock["plots"]
    title = Text("Campaign {campaign}, measured up to {date}", "Campaña {campaign}, medida hasta el {date}")
    yield Step(1, title.format(**stock))
    yield solved(2, shared.STOCK, stock["stock_tco2e"], "tCO2e", **stock)
    if not count:
        yield Step(2, Text("Mean, from remote sensing", "Media, por teledetección"), value=mean, unit="tCO2e/ha")
        yield solved(2, shared.REMOTE_HALF_WIDTH, half_width, "tCO2e/ha", _HALF_WIDTH, **stock)
        return
    terms = [row | {"contract_tco2e_ha": row["mean"], "contract_se_tco2e_ha": row.get("se")} for row in contracts]
    if stock["plot_weights"] == "area":
        yield summed(2, shared.WEIGHTED_MEAN, mean, "tCO2e/ha", terms, _BY_AREA)
        yield summed(2, shared.WEIGHTED_ERROR, stock["se_tco2e_ha"], "tCO2e/ha", terms, None)
        yield from _weight_steps(stock, plots, contracts, most_plots)
    else:
        yield _mean_step(2, mean, plots)
        if len(terms) > 1 and not same(weighted := stock["weighted_mean_tco2e_ha"], mean):
            subject = _BY_AREA + Text(", not used", ", no usada")
            yield summed(2, shared.WEIGHTED_MEAN, weighted, "tCO2e/ha", terms, subject)
        yield Step(2, left_side(shared.DEVIATION), right_side(shared.DEVIATION), "", stock["sd_tco2e_ha"], "tCO2e/ha")
        yield _error_step(2, stock, plots)
    level, freedom = stock["confidence_pct"], stock["degrees_of_freedom"]
    factor = float(quantile(level, math.inf if freedom is None else freedom))
    subject = _HALF_WIDTH + (f", z({exact(level)} %)" if freedom is None else f", t({exact(level)} %, {freedom})")
    yield solved(2, shared.HALF_WIDTH, half_width, "tCO2e/ha", subject, quantile=factor, **stock)
    for plot in plots[:most_plots]:
        yield Step(3, _PLOT.format(**plot), value=plot["stock_tco2e_ha"], unit="tCO2e/ha").at(plot)
    yield from more(3, len(plots) - len(plots[:most_plots]), "--stratum")


def _mean_step(depth: int, mean_tco2e_ha: float, plots: Sequence[Row]) -> Step:
    total = math.fsum(plot["stock_tco2e_ha"] for plot in plots)
    return solved(depth, shared.MEAN, mean_tco2e_ha, "tCO2e/ha", plot_tco2e_ha=total, n=len(plots))


def _error_step(depth: int, stock: Row, plots: Sequence[Row]) -> Step:
    error = _CORRECTED_ERROR if stock["finite_population"] else shared.STANDARD_ERROR
    sampled_ha = math.fsum(plot["plot_area_m2"] for plot in plots) / M2_PER_HA
    return solved(depth, error, stock["se_tco2e_ha"], "tCO2e/ha", n=len(plots), sampled_ha=sampled_ha, **stock)


def _weight_steps(stock: Row, plots: Sequence[Row], contracts: Sequence[Row], most: int | None) -> Iterator[Step]:
    """Explain each contract as a sub-stratum: its weight, its mean and its standard error."""
    sampled_ha = math.fsum(contract["area_ha"] for contract in contracts)
    for contract in contracts[:most]:
        own = [plot for plot in plots if holder(plot) == contract["contract_id"]]
        yield Step(3, _CONTRACT.format(**contract))
        yield solved(4, shared.CONTRACT_WEIGHT, contract["weight"], "", sampled_contracts_ha=sampled_ha, **contract)
        yield _mean_step(4, contract["mean"], own)
        yield Step(4, _OWN_DEVIATION if len(own) > 1 else _LENT_DEVIATION, value=contract["sd"], unit="tCO2e/ha")
        as_stratum = {"area_ha": contract["area_ha"], "sd_tco2e_ha": contract["sd"], "se_tco2e_ha": contract["se"]}
        yield _error_step(4, stock | as_stratum, own)
    yield from more(3, len(contracts) - len(contracts[:most]), "--stratum")


def plot_steps(tables: ProjectTables, plot: Row, most_stems: int | None) -> Iterator[Step]:
    """Explain a plot's stock from its stems, species by species, and list at most `most_stems` of each."""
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
    inputs = {**entry, "above_ground_t": mass_t, "plot_area_m2": area_m2, "plot_t_ha": plot["above_ground_t_ha"]}
    t_ha = PER_HECTARE.number(**inputs)
    yield solved(3, PER_HECTARE, t_ha, "t/ha", **inputs)
    if entry["root_ratio"] is None:
        inputs["root_ratio"] = shared.ROOT_RATIO.number(**inputs)
        yield solved(3, shared.ROOT_RATIO, inputs["root_ratio"], "", **inputs)
    inputs["above_ground_t"] = t_ha
    yield solved(3, shared.TREES, shared.TREES.number(**inputs), "tCO2e/ha", **inputs)
