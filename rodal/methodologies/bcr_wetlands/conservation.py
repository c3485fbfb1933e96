"""Emissions avoided by keeping natural cover, and the leakage to the belt. The draft's section 12.3."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from rodal.accounting.boundaries.cover_changes import CoverChange
from rodal.accounting.config import exact_share
from rodal.accounting.credits.account import Account
from rodal.accounting.credits.changes import Span
from rodal.accounting.credits.projection import store_projection
from rodal.accounting.headings import SHOWN_CAMPAIGN, SHOWN_STRATUM, SHOWN_YEAR, shown
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.inventory.strata import StratumStock
from rodal.accounting.project import Project
from rodal.carbon.crediting import TermName
from rodal.carbon.days import ONE_DAY, years_of
from rodal.carbon.working import Working
from rodal.core.arrays import Floats
from rodal.core.columns import ResultSpec
from rodal.core.language import Text
from rodal.core.rules import Holds, error, warning
from rodal.methodologies.bcr_wetlands import equations as eq
from rodal.methodologies.bcr_wetlands.config import WetlandConfig
from rodal.methodologies.bcr_wetlands.cover_losses import BELT, Losses, area_in_year_ha, read_losses
from rodal.methodologies.bcr_wetlands.loss_rates import LossRates, read_loss_rates
from rodal.methodologies.bcr_wetlands.projection import projected_years
from rodal.methodologies.bcr_wetlands.stocks import pool_means_tco2e_ha

SERIES = "conservation"

AVOIDED_LOSSES = ResultSpec(
    "avoided_losses",
    "One row for each conserved stratum in each monitored year",
    (
        SHOWN_YEAR,
        SHOWN_STRATUM,
        shown("baseline_loss_ha", "number", "Loss in the baseline", "Pérdida en la línea base", "ha"),
        shown("lost_ha", "number", "Loss seen", "Pérdida observada", "ha"),
        SHOWN_CAMPAIGN,
        shown("emitted_tco2e_ha", "number", "Emitted if lost", "Emisión si se pierde", "tCO2e/ha"),
        shown("soil_share_pct", "number", "Soil's share", "Parte del suelo", "%", "Soil's share of that emission"),
        shown("avoided_tco2e", "number", "Avoided", "Evitado", "tCO2e"),
    ),
    Text("Conservation: avoided loss of natural cover", "Conservación: pérdida evitada de cobertura natural"),
)

LITERAL_REDUCTIONS = ResultSpec(
    "literal_reductions",
    "One row for each monitored year: conservation as it is credited, beside equation 25 as it is printed",
    (
        shown("period", "text", "Period", "Periodo"),
        shown("avoided_tco2e", "number", "Avoided", "Evitado", "tCO2e", "The baseline's emissions less the project's"),
        shown("belt_lost_ha", "number", "Belt's loss", "Pérdida en el área de fugas", "ha"),
        shown("belt_tco2e_ha", "number", "Belt's stock", "Existencias del área de fugas", "tCO2e/ha"),
        shown("leakage_tco2e", "number", "Leakage", "Fugas", "tCO2e", "For the belt's loss above its baseline"),
        shown("credited_tco2e", "number", "Rodal (eq. 34)", "Rodal (ec. 34)", "tCO2e", "Avoided less leakage"),
        shown("literal_tco2e", "number", "Literal eq. 25", "Ec. 25 literal", "tCO2e", "Less all the belt's emissions"),
        shown("opposite_sign", "boolean", "Opposite sign", "Signo opuesto"),
    ),
    Text(
        "Conservation before fires and other events: Rodal's figure beside equation 25 read literally",
        "Conservación antes de fuegos y otros hechos: la cifra de Rodal junto a la ecuación 25 literal",
    ),
)

ZONE_NEEDED = error(
    "conservation_zone_missing",
    Holds(),
    "cover_losses has rows, but {column} is not set. Give its years and its natural areas.",
    "cover_losses tiene filas, pero falta {column}. Indique sus años y sus superficies naturales.",
)
NEVER_MEASURED = error(
    "conserved_stratum_unmeasured",
    Holds(),
    "Stratum {name} lost natural cover but has no plots, so that loss cannot be taken off the others' credits. "
    "Measure it.",
    "El estrato {name} perdió cobertura natural pero no tiene parcelas, y esa pérdida no se puede restar de los "
    "créditos de los demás. Mídalo.",
)
WAITS_FOR_PLOTS = warning(
    "conserved_stratum_unmeasured",
    Holds(),
    "Stratum {name} is conserved but has no plots, so it earns nothing until it is measured.",
    "El estrato {name} se conserva pero no tiene parcelas, y no acredita nada hasta que se mida.",
)
NO_LOSSES = warning(
    "no_cover_losses",
    Holds(),
    "Conserved land earns nothing until cover_losses has a year, with a row for the project and one for the belt.",
    "La tierra conservada no acredita hasta que cover_losses tenga un año, con una fila del proyecto y otra de fugas.",
)
NO_BELT_STOCK = warning(
    "belt_stock_assumed",
    Holds(),
    "The leakage belt has no stock of its own, so that of the conserved strata stands in. Set {column}.",
    "El área de fugas no tiene existencias propias, y se usan las de los estratos conservados. Indique {column}.",
)
NO_PROJECTION = warning(
    "no_projection",
    Holds(),
    "Conservation is not projected. It needs conserved strata with plots, and conservation's reference_region, "
    "leakage_belt and expected_reduction_pct. To project a restored stratum, set its expected_gain under strata.",
    "No se proyecta la conservación. Necesita estratos conservados con parcelas, y reference_region, leakage_belt y "
    "expected_reduction_pct en conservation. Para proyectar un estrato restaurado, indique su expected_gain en strata.",
)


@dataclass(frozen=True)
class StratumYear:
    """A conserved stratum in one year: its area, its stock, and the hectares that the baseline would lose."""

    stock: StratumStock
    area_ha: float
    baseline_loss_ha: Working
    soil_tco2e_ha: float
    soil_emitted_pct: float

    def emitted_tco2e_ha(self, number: int = 1) -> Working:
        """Work out the tCO2e that a converted hectare emits. `number` tells strata apart within one formula."""
        mean = Working.given(f"mean_tco2e_ha__{number}", self.stock.mean_tco2e_ha)
        soil = Working.given(f"soil_tco2e_ha__{number}", self.soil_tco2e_ha)
        return eq.EMITTED.worked(mean_tco2e_ha=mean, soil_tco2e_ha=soil, soil_emitted_pct=self.soil_emitted_pct)


@dataclass(frozen=True)
class Conserved:
    """The stocks, loss rates and monitored losses from which conservation is credited and projected."""

    config: WetlandConfig
    inventory: Inventory
    stocks: Mapping[str, Sequence[StratumStock]]
    """The stocks of each conserved stratum that has plots, in order of campaign."""
    rates: LossRates
    losses: Losses
    projected: bool

    def years(self, years: Iterable[int]) -> Iterator[tuple[int, list[StratumYear]]]:
        """Yield each of these successive years with the conserved strata that are alive, and their baselines (eq. 27).

        A stratum's stock is that of its latest campaign up to the year, or else of its first.
        """
        land, rate = self.inventory.land, self.rates.reference
        spent_ha = dict.fromkeys(self.stocks, 0.0)
        for year in years:
            alive = []
            for name, stocks in self.stocks.items():
                if not (area_ha := area_in_year_ha(land, name, year)):
                    continue
                rows = land.rows_of(name)
                loss = eq.BASELINE_LOSS.worked(
                    loss_rate_per_yr=rate,
                    hectare_years=land.hectare_years(date(year - 1, 12, 31), date(year, 12, 31), name).sum(),
                    stratum_ha=land.joining_ha[rows][years_of(land.starts[rows]) <= year].sum(),
                    earlier_baseline_ha=spent_ha[name],
                )
                spent_ha[name] += loss.value
                stock = next((stock for stock in reversed(stocks) if stock.campaign.day.year <= year), stocks[0])
                soil = pool_means_tco2e_ha(self.inventory, stock)["soil"]
                alive.append(StratumYear(stock, area_ha, loss, soil, self.config.parameters.soil_emitted_pct))
            yield year, alive

    def belt_stock_tco2e_ha(self, strata: Sequence[StratumYear]) -> Working:
        """Give the leakage belt's own stock, or else the mean of what the strata would emit, weighted by area."""
        if self.rates.belt.stock_tco2e_ha is not None:
            return Working.given("conservation_leakage_belt_stock_tco2e_ha", self.rates.belt.stock_tco2e_ha)
        areas = [Working.given(f"area_ha__{number}", stratum.area_ha) for number, stratum in enumerate(strata, 1)]
        emitted = [stratum.emitted_tco2e_ha(number) for number, stratum in enumerate(strata, 1)]
        totals = list(map(Working.times, areas, emitted))
        return eq.BELT_STOCK.worked(strata_tco2e=Working.total(totals), strata_ha=Working.total(areas))


def examine_conservation(
    project: Project[WetlandConfig],
    inventory: Inventory,
    strata: Sequence[str],
    mapped: Sequence[CoverChange] = (),
    restoration_projected: bool = False,
) -> Conserved | None:
    """Read and check conservation's rates and losses; None where nothing can be credited or projected.

    `mapped` is what the cover maps show in each zone.
    """
    config, land = project.config, inventory.land
    rates, losses = read_loss_rates(project, mapped), read_losses(project, land, strata)
    stocks = {name: [stock for stock in inventory.stocks if stock.stratum == name] for name in strata}
    if project.as_of and not any(stocks.values()):
        losses = {}
    project.observe(NO_LOSSES, bool(losses) or not strata)
    if losses and strata:
        for zone in ("reference_region", "leakage_belt"):
            project.observe(ZONE_NEEDED, getattr(config.conservation, zone) is not None, column=f"conservation.{zone}")
        for name in (name for name in strata if any(area_in_year_ha(land, name, year) for year in losses)):
            hides_a_loss = any(stocks.values()) and any(lost_ha.get(name) for lost_ha in losses.values())
            rule, first_row = NEVER_MEASURED if hides_a_loss else WAITS_FOR_PLOTS, np.array([land.rows_of(name).start])
            project.observe(rule, bool(stocks[name]), land.table, None, first_row, name=name)
    reduction_pct = config.conservation.expected_reduction_pct
    can_project = bool(rates and strata and all(stocks.values())) and reduction_pct is not None
    expected = bool(config.crediting_years) and (bool(strata) or not restoration_projected)
    project.observe(NO_PROJECTION, can_project or not expected, column="crediting_years")
    projected = can_project and bool(config.crediting_years)
    if not rates or not (losses or projected):
        return None
    own_stock = rates.belt.stock_tco2e_ha is not None
    project.observe(NO_BELT_STOCK, own_stock, column="conservation.leakage_belt.stock_tco2e_ha")
    measured = {name: found for name, found in stocks.items() if found}
    return Conserved(config, inventory, measured, rates, losses, projected)


def credit_conservation(project: Project[WetlandConfig], account: Account, conserved: Conserved) -> None:
    """Post each monitored year as a period, with its avoided emissions and its leakage (eq. 26 to 30 and 32)."""
    belt_baseline, records, literal = conserved.rates.belt_baseline_ha(), list[dict[str, Any]](), []
    for year, strata in conserved.years(conserved.losses):
        if not strata:
            continue
        period, lost_ha = f"{SERIES}-{year}", conserved.losses[year]
        after = max(date(year, 1, 1), project.config.start_date) - ONE_DAY
        for stratum in strata:
            name, baseline, emitted = stratum.stock.stratum, stratum.baseline_loss_ha, stratum.emitted_tco2e_ha()
            lost = lost_ha.get(name, 0.0)
            avoided = eq.AVOIDED.worked(baseline_loss_ha=baseline, lost_ha=lost, emitted_tco2e_ha=emitted)
            account.open(Span(period, name, after, date(year, 12, 31)), SERIES)
            account.post(period, year, name, "avoided", "conservation", avoided)
            if mean := stratum.stock.mean_tco2e_ha:
                account.add_overweight(period, avoided.value * (1 - stratum.stock.weighted_mean_tco2e_ha / mean))
            soil_share_pct = eq.SOIL_SHARE.number(emitted_tco2e_ha=emitted.value, **vars(stratum))
            records.append(
                {
                    "year": year,
                    "stratum": name,
                    "baseline_loss_ha": baseline.value,
                    "lost_ha": lost,
                    "campaign": stratum.stock.campaign.name,
                    "emitted_tco2e_ha": emitted.value,
                    "soil_share_pct": soil_share_pct if emitted.value else None,
                    "avoided_tco2e": avoided.value,
                }
            )
        stock = conserved.belt_stock_tco2e_ha(strata)
        leaked = eq.BELT_LEAKAGE.worked(belt_lost_ha=lost_ha[BELT], belt_baseline_ha=belt_baseline, belt_tco2e_ha=stock)
        account.post(period, year, None, "leakage", "leakage_belt", leaked)
        avoided_tco2e = math.fsum(row["avoided_tco2e"] for row in records[-len(strata) :])
        literal.append(_beside_equation_25(period, avoided_tco2e, leaked.value, lost_ha[BELT], stock.value))
    project.store_records(AVOIDED_LOSSES, records)
    project.store_records(LITERAL_REDUCTIONS, literal)


def _beside_equation_25(
    period: str, avoided_tco2e: float, leakage_tco2e: float, belt_lost_ha: float, belt_tco2e_ha: float
) -> dict[str, object]:
    """Build a year's row of `literal_reductions`."""
    parts = {"avoided_tco2e": avoided_tco2e, "belt_lost_ha": belt_lost_ha, "belt_tco2e_ha": belt_tco2e_ha}
    credited, literal = avoided_tco2e - leakage_tco2e, eq.LITERAL_REDUCTION.number(**parts)
    figures = {"leakage_tco2e": leakage_tco2e, "credited_tco2e": credited, "literal_tco2e": literal}
    return {"period": period, **parts, **figures, "opposite_sign": credited * literal < 0}


def project_conservation(
    project: Project[WetlandConfig], conserved: Conserved, restored: Mapping[TermName, Floats] | None = None
) -> None:
    """Store the projection of avoided emissions and leakage (eq. 31 and 33), with restoration's terms if given."""
    config, belt_baseline_ha = project.config, conserved.rates.belt_baseline_ha().value
    years = projected_years(config)
    expected = {name: value or 0 for name, value in config.conservation if name.startswith("expected_")}
    avoided, leakage = [], []
    for _, strata in conserved.years(years):
        losses_ha = np.array([stratum.baseline_loss_ha.value for stratum in strata])
        emitted = np.array([stratum.emitted_tco2e_ha().value for stratum in strata])
        avoided.append(eq.PROJECTED_AVOIDED(baseline_loss_ha=losses_ha, emitted_tco2e_ha=emitted, **expected))
        stock = conserved.belt_stock_tco2e_ha(strata).value if strata else 0.0
        leakage.append(eq.PROJECTED_LEAKAGE(belt_baseline_ha=belt_baseline_ha, belt_tco2e_ha=stock, **expected))
    terms: dict[TermName, Floats] = {"avoided": np.array(avoided), "leakage": np.array(leakage), **(restored or {})}
    store_projection(project, years, terms, exact_share(config.parameters.buffer_pct))
