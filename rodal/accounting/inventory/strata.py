"""From plots to each stratum's stock and its interval."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rodal.accounting.inventory.contract_samples import ContractSamples, sample_contracts
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.plots import Campaign, Plots
from rodal.accounting.project import Project
from rodal.accounting.result_tables import CONTRACT_STOCKS, STRATUM_STOCKS
from rodal.carbon import shared_equations as shared
from rodal.carbon.days import as_date
from rodal.carbon.groups import group_by, sums
from rodal.carbon.sampling import StratumSample, means_and_deviations, quantile, robust_scores, uncertainty_pct
from rodal.carbon.units import M2_PER_HA
from rodal.core.arrays import Floats, Ints
from rodal.core.columns import Between
from rodal.core.labels import Labels
from rodal.core.rules import Ordinary, Unique, error, warning

MIN_PLOTS_TO_JUDGE_OUTLIERS = 5
LEAST_SPREAD_OF_PLOTS = 0.15

ONE_PLOT = error(
    "stratum_with_one_plot",
    Between(low=2),
    "Stratum {name} has one plot in campaign {campaign}, and one plot gives no variance. Measure more, or exclude it.",
    "El estrato {name} tiene una sola parcela en la campaña {campaign}, y una no da varianza. Mida más o exclúyala.",
)
OVERSAMPLED = error(
    "sampled_area_over_stratum",
    Between(high=1e-9),
    "The plots of stratum {name} cover {sampled_ha:.6g} ha in campaign {campaign}, but it has {area_ha:.6g} ha on that "
    "date. Check both areas and their units.",
    "Las parcelas del estrato {name} suman {sampled_ha:.6g} ha en la campaña {campaign}, pero este tiene "
    "{area_ha:.6g} ha en esa fecha. Revise ambas áreas y sus unidades.",
)
SAME_DAY = error(
    "campaigns_on_one_day",
    Unique(),
    "Campaign {campaign} closes on the same day as another that measures stratum {name}. Check the dates.",
    "La campaña {campaign} cierra el mismo día que otra que mide el estrato {name}. Revise las fechas.",
)
OUTLYING_PLOT = warning(
    "outlying_plot",
    Ordinary(4),
    "Plot {plot_id} of contract {contract_id} holds {stock:.1f} tCO2e/ha in campaign {campaign}, far from the rest "
    "of its stratum. Check its area and its diameters.",
    "La parcela {plot_id} del contrato {contract_id} tiene {stock:.1f} tCO2e/ha en la campaña {campaign}, lejos del "
    "resto de su estrato. Revise su área y sus diámetros.",
)


@dataclass(frozen=True, slots=True)
class Estimator:
    """How a methodology turns the plots' spread into an interval."""

    confidence_pct: float = 90
    lost_degrees: int | None = 1
    """Student's t has n less this many degrees of freedom; None takes the normal quantile."""
    finite_population: bool = False
    by_area: bool = False
    """Whether each sampled contract counts for its area, and not each plot alike. It follows `plot_weights`."""


@dataclass(frozen=True)
class StratumStock:
    """One stratum's estimate in one campaign: a row of `stratum_stocks`."""

    campaign: Campaign
    stratum: str
    area_ha: float
    mean_tco2e_ha: float
    half_width_tco2e_ha: float
    plot_rows: Ints
    """The positions of its plots in Plots; none for an estimate from remote sensing."""
    sd_tco2e_ha: float = math.nan
    se_tco2e_ha: float = math.nan
    degrees_of_freedom: float = math.inf
    contracts: ContractSamples | None = None
    """What each sampled contract's own plots give."""
    by_area: bool = False
    weighted_mean_tco2e_ha: float = math.nan
    remote_t_ha: float = math.nan
    """The above-ground mass of an estimate from remote sensing."""

    @cached_property
    def stock_tco2e(self) -> float:
        """Area × mean."""
        return shared.STOCK.number(area_ha=self.area_ha, mean_tco2e_ha=self.mean_tco2e_ha)

    @property
    def uncertainty_pct(self) -> float:
        """The half-width as a percentage of the mean."""
        return uncertainty_pct(self.mean_tco2e_ha, self.half_width_tco2e_ha)

    @property
    def overweight_tco2e(self) -> float:
        """How much the stock is over the one that counts each contract for its area."""
        return self.area_ha * (self.mean_tco2e_ha - self.weighted_mean_tco2e_ha) if self.contracts else 0.0

    @property
    def samples(self) -> list[StratumSample]:
        """What the stratum brings to a pooled variance."""
        if self.contracts and self.by_area:
            return self.contracts.for_pooling(self.area_ha)
        return [StratumSample(self.area_ha, len(self.plot_rows), self.sd_tco2e_ha)]

    def mean_of(self, plot_values: Floats) -> float:
        """Average another value of every plot over this stratum's plots, weighted as its stock is."""
        values = plot_values[self.plot_rows]
        return self.contracts.weighted_mean(values) if self.contracts and self.by_area else float(values.mean())

    def of_contracts_tco2e_ha(self, land: Land) -> Floats:
        """Give each of the stratum's rows its own plots' mean, or else the stratum's; zero if it is not in force."""
        rows = land.rows_of(self.stratum)
        means = np.where(land.alive_on(self.campaign.day)[rows], self.mean_tco2e_ha, 0.0)
        if self.contracts:
            means[self.contracts.rows - rows.start] = self.contracts.mean
        return means


def estimate_strata(land: Land, plots: Plots, plot_values: Floats, estimator: Estimator) -> list[StratumStock]:
    """Estimate the mean and its interval for each campaign and stratum with plots, from any value per hectare."""
    groups = group_by(plots.campaign, plots.stratum.codes)
    count = np.bincount(groups.index, minlength=len(groups))
    members = np.split(np.argsort(groups.index, kind="stable"), np.cumsum(count)[:-1])
    stratum, days = plots.stratum.codes[groups.first], [as_date(day) for day in plots.stratum_day[groups.first]]
    areas_ha = {day: land.stratum_areas_ha(day) for day in set(days)}
    area_ha = np.array([areas_ha[day][code] for day, code in zip(days, stratum, strict=True)], float)
    mean, deviation = means_and_deviations(plot_values, groups.index, len(groups))
    standard_error = _standard_errors(
        estimator, deviation, count, area_ha, sums(plots.area_m2, groups.index, len(groups))
    )
    contracts = sample_contracts(land, plots, plot_values, groups.index, deviation)
    weighted = np.array([own.weighted_mean() for own in contracts], float)
    lost = np.ones(len(groups), int)
    if estimator.by_area:
        mean, lost = weighted, np.array([own.lost_degrees.sum() for own in contracts], int)
        for index, own in enumerate(contracts):
            errors = _standard_errors(estimator, own.deviation, own.plots, land.area_ha[own.rows], own.sampled_m2)
            standard_error[index] = shared.WEIGHTED_ERROR(weight=own.weight, contract_se_tco2e_ha=errors)
    freedom = (
        np.full(len(groups), math.inf) if estimator.lost_degrees is None else count - lost * estimator.lost_degrees
    )
    half_width = shared.HALF_WIDTH(quantile=quantile(estimator.confidence_pct, freedom), se_tco2e_ha=standard_error)
    figures = np.stack([area_ha, mean, half_width, deviation, standard_error, freedom, weighted], axis=1).tolist()
    return [
        StratumStock(
            Campaign(plots.campaigns[plots.campaign[groups.first[i]]].name, days[i]),
            *(land.strata[stratum[i]], area, average, half, members[i], sd, se, degrees),
            *(contracts[i], estimator.by_area, by_area),
        )
        for i, (area, average, half, sd, se, degrees, by_area) in enumerate(figures)
    ]


def _standard_errors(
    estimator: Estimator, deviation: Floats, count: Ints, area_ha: Floats, sampled_m2: Floats
) -> Floats:
    if not estimator.finite_population:
        return shared.STANDARD_ERROR(sd_tco2e_ha=deviation, n=count)
    correction = shared.FINITE_POPULATION(sampled_ha=sampled_m2 / M2_PER_HA, area_ha=area_ha)
    return shared.CORRECTED_ERROR(sd_tco2e_ha=deviation, n=count, correction=correction)


def successive(stocks: Iterable[StratumStock]) -> Iterator[tuple[StratumStock, StratumStock]]:
    """Pair each stock with its stratum's next one. `stocks` are in order of campaign."""
    last: dict[str, StratumStock] = {}
    for stock in stocks:
        if stock.stratum in last:
            yield last[stock.stratum], stock
        last[stock.stratum] = stock


def observe_strata(project: Project[Any], plots: Plots, plot_tco2e_ha: Floats, stocks: list[StratumStock]) -> None:
    """Check that each stratum has two plots that fit in it and one campaign a day, and warn of outlying plots."""
    groups = group_by(plots.campaign, plots.stratum.codes)
    count = np.bincount(groups.index, minlength=len(groups))
    table, first, names = plots.table, groups.first, plots.stratum[groups.first]
    project.observe(ONE_PLOT, count, table, "plot_id", first, name=names)
    sampled_ha = sums(plots.area_m2, groups.index, len(groups)) / M2_PER_HA
    area_ha = np.array([stock.area_ha for stock in stocks], float)
    project.observe(
        OVERSAMPLED,
        sampled_ha - area_ha,
        table,
        "plot_area_m2",
        first,
        name=names,
        sampled_ha=sampled_ha,
        area_ha=area_ha,
    )
    days = np.array([stock.campaign.day.toordinal() for stock in stocks], int)
    project.observe(SAME_DAY, days * len(names.names) + names.codes, table, "date", first, name=names)
    scores = robust_scores(plot_tco2e_ha, groups.index, len(groups), LEAST_SPREAD_OF_PLOTS)
    judged = count[groups.index] >= MIN_PLOTS_TO_JUDGE_OUTLIERS
    project.observe(OUTLYING_PLOT, np.where(judged, scores, np.nan), table, "plot_id", stock=plot_tco2e_ha)


def store_strata(project: Project[Any], stocks: list[StratumStock], estimator: Estimator) -> None:
    """Store the estimates in `stratum_stocks`, with how their intervals were made."""
    records = []
    for stock in stocks:
        plots = len(stock.plot_rows)
        record = {
            "campaign": stock.campaign.name,
            "date": stock.campaign.day,
            "basis": "plots" if plots else "remote",
            "plots": plots,
            **{name: getattr(stock, name) for name in _STORED_AS_THEY_ARE},
        }
        if plots:
            record["finite_population"] = estimator.finite_population
            record["confidence_pct"] = estimator.confidence_pct
            record["degrees_of_freedom"] = None if math.isinf(stock.degrees_of_freedom) else stock.degrees_of_freedom
            record["plot_weights"] = "area" if stock.by_area else "equal"
        records.append(record)
    project.store_records(STRATUM_STOCKS, records)


def store_contract_stocks(project: Project[Any], land: Land, stocks: list[StratumStock]) -> None:
    """Store in `contract_stocks` what each contract's own plots give."""
    if not stocks:
        return
    shape = len(stocks), len(land.area_ha)
    alive, plots, mean = np.zeros(shape, bool), np.zeros(shape, int), np.full(shape, np.nan)
    for index, stock in enumerate(stocks):
        alive[index] = land.alive_on(stock.campaign.day) & land.stratum.is_in(stock.stratum)
        if own := stock.contracts:
            plots[index, own.rows], mean[index, own.rows] = own.plots, own.mean
    of_stock, rows = np.nonzero(alive)
    project.store(
        CONTRACT_STOCKS,
        campaign=Labels.encoded(of_stock, [stock.campaign.name for stock in stocks]),
        contract_id=land.contract_id[rows],
        stratum=land.stratum[rows],
        area_ha=land.area_ha[rows],
        plots=plots[alive],
        mean_tco2e_ha=mean[alive],
        stock_tco2e=shared.STOCK(area_ha=land.area_ha[rows], mean_tco2e_ha=mean[alive]),
    )


_STORED_AS_THEY_ARE = (
    "stratum",
    "area_ha",
    "mean_tco2e_ha",
    "sd_tco2e_ha",
    "se_tco2e_ha",
    "half_width_tco2e_ha",
    "uncertainty_pct",
    "stock_tco2e",
    "weighted_mean_tco2e_ha",
)
