"""What the uncertainty discount has cost each stratum, and how many more plots would lift it."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from rodal.accounting.inventory.sampling_plan import SamplingProtocol
from rodal.accounting.result_tables import CREDIT_TERMS
from rodal.carbon import sampling
from rodal.carbon import shared_equations as shared
from rodal.carbon.sample_size import fewest, neyman_allocation, plots_that_fit, rounded_up
from rodal.carbon.units import M2_PER_HA
from rodal.core.arrays import Floats, Ints
from rodal.fieldwork.history import History, Record

MOST_TIMES_THE_PLOTS = 10
"""Where strata share a discount, no more than this many times today's plots is proposed."""
_NOTHING_TCO2E = 1e-6

Remedy = Literal["next_campaign", "last_campaign", "from_the_start"]
"""Where the extra plots would have to be."""
_REMEDY_BY_SHARED_BASIS: dict[str, Remedy] = {"difference": "last_campaign", "remeasured": "from_the_start"}


@dataclass(frozen=True)
class DiscountCost:
    """The credits that the uncertainty discount took from one stratum, and the plots that would win them back."""

    discount_tco2e: float = 0.0
    """Net credits taken so far, in every period and pool."""
    basis: str | None = None
    """What the latest discount was on."""
    extra_plots: int | None = 0
    """Beyond those of the stratum's latest campaign, if they vary as those did. None where no number would do."""
    remedy: Remedy | None = None
    recoverable_tco2e: float = 0.0


def discount_costs(history: History, protocol: SamplingProtocol) -> dict[str, DiscountCost]:
    """Work out the discount's cost and remedy for each stratum that has a stock change."""
    taken: dict[tuple[str, str], float] = defaultdict(float)
    total: dict[str, float] = defaultdict(float)
    for term in history.records(CREDIT_TERMS):
        if term["term"] == "uncertainty_discount":
            taken[term["period"], term["stratum"]] += term["tco2e"]
            total[term["stratum"]] += term["tco2e"]
    costs = {}
    for stratum, change in {change["stratum"]: change for change in history.changes}.items():
        held_tco2e = total[stratum] if abs(total[stratum]) > _NOTHING_TCO2E else 0.0
        cost = DiscountCost(held_tco2e, change["discount_basis"], None if change["discount_pct"] else 0)
        stock = history.last_sampled.get(stratum)
        # A discount on the stock is only held back: a precise inventory frees all of it, even what was taken on
        # remeasured plots, since a stratum that gains plots is no longer remeasured.
        if protocol.each_stratum_alone and held_tco2e and stock and stock["campaign"] == change["campaign"]:
            needed = plots_for_no_discount(stock, stock["area_ha"], protocol.plot_area_m2)
            if needed is not None and (cost.basis == "stock" or needed > stock["plots"]):
                extra = max(needed - stock["plots"], 1)
                cost = replace(cost, extra_plots=extra, remedy="next_campaign", recoverable_tco2e=held_tco2e)
        costs[stratum] = cost

    period = history.changes[-1]["campaign"] if history.changes else ""
    for basis, remedy in _REMEDY_BY_SHARED_BASIS.items():
        sharing = {c["stratum"]: c for c in history.changes if (c["campaign"], c["discount_basis"]) == (period, basis)}
        stocks = [s for name, s in history.last_sampled.items() if name in sharing and s["campaign"] == period]
        if not stocks or not any(change["discount_pct"] for change in sharing.values()):
            continue
        if any(costs[name].remedy for name in sharing):
            costs |= {name: replace(costs[name], extra_plots=0) for name in sharing if not costs[name].remedy}
        elif found := _lower_shared_discount(list(sharing.values()), stocks, protocol.plot_area_m2):
            extra_plots, share_lifted = found
            for name in sharing:
                # Plots that nobody measured at the interval's start cannot be paired afterwards.
                freed = share_lifted * taken[period, name] if remedy == "last_campaign" else 0.0
                extra = extra_plots.get(name, 0)
                costs[name] = replace(costs[name], extra_plots=extra, remedy=remedy, recoverable_tco2e=freed)
    return costs


def plots_for_no_discount(stock: Record, area_ha: float, plot_area_m2: float) -> int | None:
    """Find the fewest plots at which a stock has no uncertainty discount; None if that many do not fit.

    The half-width is t s √((1 − f) / n), as in the stock's own estimate. f is the sampled share of the area, or 0 if
    that estimate had no finite population correction.
    """
    freedom = stock["degrees_of_freedom"]

    def enough(plots: int) -> bool:
        new_freedom = math.inf if freedom is None else freedom + plots - stock["plots"]
        t = sampling.quantile(stock["confidence_pct"], new_freedom)
        areas = {"sampled_ha": plots * plot_area_m2 / M2_PER_HA, "area_ha": area_ha}
        correction = shared.FINITE_POPULATION.number(**areas) if stock["finite_population"] else 1
        error = shared.CORRECTED_ERROR.number(sd_tco2e_ha=stock["sd_tco2e_ha"], n=plots, correction=correction)
        return sampling.discount(stock["mean_tco2e_ha"], shared.HALF_WIDTH.number(quantile=t, se_tco2e_ha=error)) == 0

    return fewest(enough, 2, int(plots_that_fit(area_ha, plot_area_m2)))


def _lower_shared_discount(
    sharing: Sequence[Record], stocks: Sequence[Record], plot_area_m2: float
) -> tuple[dict[str, int], float] | None:
    """Find the extra plots that bring a shared discount to its lowest reachable band, and the share that they lift."""
    change_tco2e, half_width_tco2e = math.fsum(c["change_tco2e"] for c in sharing), sharing[0]["half_width_tco2e"]
    area_ha, deviation, plots = (np.array([s[name] for s in stocks]) for name in ("area_ha", "sd_tco2e_ha", "plots"))
    room = np.maximum(plots_that_fit(area_ha, plot_area_m2), plots)
    paired = sharing[0]["discount_basis"] == "remeasured"

    def enlarged(total: int) -> Ints:
        wanted = rounded_up(plots * total / plots.sum()) if paired else neyman_allocation(total, area_ha, deviation)
        return np.clip(wanted, plots, room)

    narrowed = (_paired_half_width if paired else _difference_half_width)(half_width_tco2e, area_ha, deviation, plots)
    today = sampling.discount(change_tco2e, half_width_tco2e)
    for bound, share in sampling.DISCOUNT_BANDS:
        if 100 * share >= sharing[0]["discount_pct"]:
            break

        def enough(total: int, bound: float = bound) -> bool:
            return sampling.uncertainty_pct(change_tco2e, narrowed(enlarged(total))) <= bound

        if total := fewest(enough, 1, MOST_TIMES_THE_PLOTS * int(plots.sum())):
            extra = dict(zip((s["stratum"] for s in stocks), (enlarged(total) - plots).tolist(), strict=True))
            return extra, 1 - sampling.discount(change_tco2e, narrowed(enlarged(total))) / today
    return None


def _difference_half_width(today: float, area_ha: Floats, deviation: Floats, plots: Ints) -> Callable[[Ints], float]:
    """Build the half-width of a difference of stocks as a function of plots, which narrow only the closing stock."""

    def closing(counts: Ints) -> float:
        return sampling.pooled_half_width_tco2e(list(map(sampling.StratumSample, area_ha, counts, deviation)))

    opening = math.sqrt(max(today**2 - closing(plots) ** 2, 0))
    return lambda counts: shared.DIFFERENCE_HALF_WIDTH.number(before_tco2e=opening, now_tco2e=closing(counts))


def _paired_half_width(today: float, area_ha: Floats, deviation: Floats, plots: Ints) -> Callable[[Ints], float]:
    """Build the half-width of a remeasured change as a function of plots.

    Every stratum's variance falls at least as much as that of the stratum whose sample grows least.
    """

    def t(counts: Ints) -> float:
        return float(sampling.quantile(sampling.DISCOUNT_CONFIDENCE_PCT, int(counts.sum()) - len(counts)))

    return lambda counts: today * t(counts) / t(plots) / math.sqrt((counts / plots).min())
