"""How many plots each stratum and each contract gets."""

import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np

from rodal.accounting.inventory.sampling_plan import SamplingProtocol
from rodal.carbon import sample_size
from rodal.carbon.sample_size import plots_at_intensity, plots_that_fit, rounded_up, shared_by_area
from rodal.carbon.units import M2_PER_HA
from rodal.core.arrays import Floats, Ints
from rodal.fieldwork.discount_cost import DiscountCost, Remedy, discount_costs, plots_for_no_discount
from rodal.fieldwork.history import History, Record

Basis = Literal["measured", "assumed", "pilot"]
Layout = Literal["random", "systematic"]
PILOT_INTENSITY_PCT = 0.5
"""For a methodology that gives neither a pilot nor a least share to sample."""
LEAST_PLOTS = 2
"""One plot gives no variance."""


@dataclass(frozen=True)
class Design:
    """The settled choices of a campaign: its name, day, sampling protocol and random seed."""

    project_id: str
    campaign: str
    day: date
    protocol: SamplingProtocol
    permanent: bool
    seed: int
    cv_pct: float | None = None
    """The variation to assume where none was measured."""
    layout: Layout = "random"

    def chance(self, *purpose: str) -> random.Random:
        """Seed a random generator for one purpose, so that a change in one contract does not redraw the others."""
        return random.Random(repr((self.seed, self.project_id, *purpose)))


@dataclass(frozen=True)
class StratumPlan:
    """One stratum's planned plots, the variation behind that number, and the cost of its uncertainty discount."""

    stratum: str
    area_ha: float
    basis: Basis
    last_campaign: str | None
    last_plots: int | None
    cv_pct: float | None
    uncertainty_pct: float | None
    formula_plots: int
    """Before any minimum."""
    plots: int
    discount_tco2e: float
    discount_basis: str | None
    extra_plots: int | None
    remedy: Remedy | None
    recoverable_tco2e: float


@dataclass(frozen=True)
class ContractPlan:
    """The planned plots of one contract in one stratum, and the share of its area that they cover."""

    contract_id: str
    stratum: str
    area_ha: float
    plots: int
    kept_plots: int
    """Permanent plots that are measured again."""
    new_plots: int
    sampled_pct: float


def kept_plots(history: History, design: Design) -> dict[tuple[str, str], list[Record]]:
    """Group the latest permanent plots by (contract on the campaign's day, stratum); none if plots are temporary."""
    kept: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for plot in history.all_last_plots if design.permanent else ():
        kept[history.holder_on(design.day, plot), plot["stratum"]].append(plot)
    return kept


def size_campaign(history: History, design: Design) -> tuple[list[StratumPlan], list[ContractPlan]]:
    """Count the plots for each stratum and each contract alive on the campaign's day, of which there must be some.

    A stratum gets what the sample size formula asks for, shared among its contracts by area. No contract gets fewer
    than the protocol's minimum, unless they do not fit.
    """
    plot_m2, alive, kept = design.protocol.plot_area_m2, history.alive_on(design.day), kept_plots(history, design)
    area_ha, of_stratum = np.array([row["area_ha"] for row in alive]), np.array([row["stratum"] for row in alive])
    standing = [kept[row["contract_id"], row["stratum"]] for row in alive]
    kept_count = np.array([len(plots) for plots in standing])
    kept_m2 = np.array([sum(plot["plot_area_m2"] for plot in plots) for plots in standing], float)
    room = kept_count + np.maximum(plots_that_fit(area_ha - kept_m2 / M2_PER_HA, plot_m2), 0)
    counts = np.minimum(_minimum_plots(alive, kept_count, kept_m2, design), room)

    rows = {str(name): np.flatnonzero(of_stratum == name) for name in np.unique(of_stratum)}
    areas_ha = {name: float(area_ha[own].sum()) for name, own in rows.items()}
    formula, costs, strata = _formula_plots(history, areas_ha, design), discount_costs(history, design.protocol), []
    for name, own in rows.items():
        (basis, cv_pct, by_formula), stock = formula[name], history.last_sampled.get(name, {})
        wanted, cost = max(by_formula, LEAST_PLOTS), costs.get(name, DiscountCost())
        if basis == "measured" and design.protocol.each_stratum_alone:
            # The formula's normal quantile and finite population can leave a stock just inside the discount.
            wanted = max(wanted, plots_for_no_discount(stock, areas_ha[name], plot_m2) or 0)
        offset = design.chance(design.campaign, name).random()
        counts[own] = np.minimum(shared_by_area(wanted, area_ha[own], counts[own], offset), room[own])
        while counts[own].sum() < min(wanted, room[own].sum()):
            counts[own[np.argmax(room[own] - counts[own])]] += 1
        strata.append(
            StratumPlan(
                name,
                round(areas_ha[name], 8),
                basis,
                stock.get("campaign"),
                stock.get("plots"),
                cv_pct,
                stock.get("uncertainty_pct"),
                by_formula,
                int(counts[own].sum()),
                cost.discount_tco2e,
                cost.basis,
                cost.extra_plots,
                cost.remedy,
                cost.recoverable_tco2e,
            )
        )
    sampled_pct = 100 * (kept_m2 + (counts - kept_count) * plot_m2) / M2_PER_HA / area_ha
    figures = zip(alive, counts.tolist(), kept_count.tolist(), sampled_pct.tolist(), strict=True)
    return strata, [
        ContractPlan(row["contract_id"], row["stratum"], row["area_ha"], plots, old, plots - old, sampled)
        for row, plots, old, sampled in figures
    ]


def _minimum_plots(alive: Sequence[Record], kept: Ints, kept_m2: Floats, design: Design) -> Ints:
    """Find each registry row's least plots. The protocol's minimums hold for a contract's strata together."""
    protocol, least = design.protocol, kept.copy()
    rows: dict[str, list[int]] = defaultdict(list)
    for index, row in enumerate(alive):
        rows[row["contract_id"]].append(index)
    for contract_id, own in rows.items():
        area_ha = np.array([alive[index]["area_ha"] for index in own])
        for_the_area = plots_at_intensity(area_ha.sum(), protocol.min_sampled_pct, protocol.plot_area_m2)
        still_needed = int(rounded_up(for_the_area - kept_m2[own].sum() / protocol.plot_area_m2))
        wanted = max(protocol.min_plots_per_contract, int(kept[own].sum()) + still_needed)
        least[own] = shared_by_area(wanted, area_ha, kept[own], design.chance(design.campaign, contract_id).random())
    return least


def _formula_plots(
    history: History, areas_ha: dict[str, float], design: Design
) -> dict[str, tuple[Basis, float | None, int]]:
    """Work out each stratum's basis, coefficient of variation in % and plots, before any minimum."""
    protocol = design.protocol
    known = {name: s for name, s in history.last_sampled.items() if name in areas_ha and s["mean_tco2e_ha"] > 0}
    cv_pct = {name: 100 * stock["sd_tco2e_ha"] / stock["mean_tco2e_ha"] for name, stock in known.items()}
    sized: dict[str, tuple[Basis, float | None, int]] = {}
    for together in [[name] for name in known] if protocol.each_stratum_alone or not known else [list(known)]:
        area_ha = np.array([areas_ha[name] for name in together])
        mean, deviation = (np.array([known[name][c] for name in together]) for c in ("mean_tco2e_ha", "sd_tco2e_ha"))
        plots = _plots_by_stratum(area_ha, mean, deviation, protocol)
        sized |= {name: ("measured", cv_pct[name], count) for name, count in zip(together, plots, strict=True)}

    unknown, assumed_pct = [name for name in areas_ha if name not in known], design.cv_pct
    if assumed_pct is None and cv_pct:
        assumed_pct = max(cv_pct.values())
    if assumed_pct is None:
        intensity_pct = protocol.pilot_intensity_pct or protocol.min_sampled_pct or PILOT_INTENSITY_PCT
        for name in unknown:
            plots_in_pilot = plots_at_intensity(areas_ha[name], intensity_pct, protocol.plot_area_m2)
            sized[name] = ("pilot", None, int(rounded_up(plots_in_pilot)))
        return sized
    # With no mean to weigh it by, a stratum is taken to be like the others, and gets its share of a joint sample.
    for together in [[name] for name in unknown] if protocol.each_stratum_alone else [list(areas_ha)]:
        area_ha = np.array([areas_ha[name] for name in together])
        plots = _plots_by_stratum(area_ha, np.full(len(area_ha), 100.0), np.full(len(area_ha), assumed_pct), protocol)
        sized |= {n: ("assumed", assumed_pct, count) for n, count in zip(together, plots, strict=True) if n in unknown}
    return sized


def _plots_by_stratum(area_ha: Floats, mean: Floats, deviation: Floats, protocol: SamplingProtocol) -> list[int]:
    allowed_error = float(np.average(mean, weights=area_ha)) * protocol.target_error_pct / 100
    if protocol.large_sample:
        plots = sample_size.large_sample_size(area_ha, deviation, allowed_error, protocol.confidence_pct)
    else:
        plots = sample_size.sample_size(
            area_ha, deviation, allowed_error, protocol.plot_area_m2, protocol.confidence_pct
        )
    return [int(count) for count in sample_size.neyman_allocation(plots, area_ha, deviation)]
