"""Rules on the periods' nets: a mean that favours small farms, and a loss that is all discount."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from rodal.accounting.credits.account import Account, Period
from rodal.accounting.project import Project
from rodal.carbon.crediting import SIGNS
from rodal.core.language import Text
from rodal.core.rules import Holds, warning

NOTICEABLE_PCT = 1
_NOISE_TCO2E = 1e-6

UNEQUAL_SAMPLING = warning(
    "unequal_sampling",
    Holds(),
    "Through period {period}, counting every plot alike gives {equal:.1f} tCO2e before the discount, and counting each "
    "contract for its area gives {weighted:.1f}: the richer contracts have more than their share of the plots. Set "
    "parameters.plot_weights to area.{unless}",
    "Hasta el periodo {period}, contar igual todas las parcelas da {equal:.1f} tCO2e antes del descuento, y contar "
    "cada contrato por su superficie da {weighted:.1f}: los contratos más ricos tienen más parcelas de las que les "
    "tocan. Ponga parameters.plot_weights en area.{unless}",
)
_AT_RANDOM = Text(
    " If the plots were drawn at random over each whole stratum, equal is right: state it.",
    " Si las parcelas se sortearon sobre todo el estrato, equal es lo correcto: indíquelo.",
)
LOSS_FROM_DISCOUNT = warning(
    "loss_from_discount",
    Holds(),
    "Period {period} is a loss of {at_stake_tco2e:.1f} tCO2e only because {discount:.1f} are taken off for "
    "uncertainty. More plots in that campaign would undo it; rodal plan says how many.",
    "El periodo {period} es una pérdida de {at_stake_tco2e:.1f} tCO2e solo porque se descuentan {discount:.1f} por "
    "incertidumbre. Más parcelas en esa campaña la desharían; rodal plan dice cuántas.",
)


@dataclass(frozen=True)
class _RunningNet:
    """The net before the discount, through one period, under both weightings."""

    period: Period
    equal_tco2e: float
    weighted_tco2e: float

    @property
    def excess_pct(self) -> float:
        """How far the first is over the second, to a tenth of a percent: two estimates agree no closer than that."""
        excess = self.equal_tco2e - self.weighted_tco2e - _NOISE_TCO2E
        return round(100 * excess / max(abs(self.weighted_tco2e), _NOISE_TCO2E), 1)


def observe_nets(project: Project[Any], account: Account, caps_tco2e: Mapping[str, float]) -> None:
    """Compare the running net before the discount under both weightings, and warn of a loss from the discount alone."""
    periods = account.in_order()
    amounts: dict[str, dict[str, float]] = {period.name: dict.fromkeys(SIGNS, 0.0) for period in periods}
    for entry in account.entries:
        amounts[entry.period][entry.term] += SIGNS[entry.term] * entry.amount.value
    gross, overweight, running = 0.0, 0.0, []
    for period in periods:
        terms = amounts[period.name]
        net, discount = math.fsum(terms.values()), -terms["uncertainty_discount"]
        sampled = all(change.basis != "model" for span, change in account.changes.items() if span.period == period.name)
        all_discount = sampled and net < -_NOISE_TCO2E <= net + discount
        project.observe(
            LOSS_FROM_DISCOUNT, not all_discount, period=period.name, discount=discount, at_stake_tco2e=-net
        )
        gross += net + discount - terms["above_cap"]
        overweight += account.overweight_tco2e.get(period.name, 0.0)
        cap = caps_tco2e.get(period.name, math.inf)
        running.append(_RunningNet(period, min(gross, cap), min(gross - overweight, cap)))
    if not account.overweight_tco2e:
        return

    parameters = project.config.parameters
    at_random = "plot_weights" in parameters.model_fields_set and not parameters.plots_by_contract
    # A later campaign that is even answers for an earlier period, unless that one is far over by itself.
    limit_pct = parameters.materiality_pct * (1 if running[-1].excess_pct > parameters.materiality_pct else 2)
    held = [] if at_random else [net for net in running if net.excess_pct > limit_pct]
    told = (held or running)[-1]
    project.observe(
        replace(UNEQUAL_SAMPLING, severity="hold") if held else UNEQUAL_SAMPLING,
        not (held or told.excess_pct > NOTICEABLE_PCT),
        column="parameters.plot_weights",
        period=told.period.name,
        equal=told.equal_tco2e,
        weighted=told.weighted_tco2e,
        unless="" if parameters.plots_by_contract else _AT_RANDOM,
        at_stake_tco2e=told.equal_tco2e - told.weighted_tco2e,
        holds_from=held[0].period.through if held else None,
    )
