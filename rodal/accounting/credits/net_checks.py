"""Rules on the periods' nets: a mean that favours small farms, and a loss that is all discount."""

import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from rodal.accounting.credits.account import Account
from rodal.accounting.project import Project
from rodal.carbon.crediting import SIGNS
from rodal.core.language import Text
from rodal.core.rules import Holds, warning

NOTICEABLE_PCT = 1
_NOISE_TCO2E = 1e-6

UNEQUAL_SAMPLING = warning(
    "unequal_sampling",
    Holds(),
    "Counting every plot alike gives {equal:.1f} tCO2e before the discount, and counting each contract for its area "
    "gives {weighted:.1f}: the richer contracts have more than their share of the plots. Set parameters.plot_weights "
    "to area.{unless}",
    "Contar igual todas las parcelas da {equal:.1f} tCO2e antes del descuento, y contar cada contrato por su "
    "superficie da {weighted:.1f}: los contratos más ricos tienen más parcelas de las que les tocan. Ponga "
    "parameters.plot_weights en area.{unless}",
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
        running.append((period.through, min(gross, cap), min(gross - overweight, cap)))
    if not account.overweight_tco2e:
        return

    def days_over(limit_pct: float) -> list[date]:
        """The closing days at which the plain mean is over by this much; none if the last period is not."""
        over = [day for day, equal, fair in running if _excess_pct(equal, fair) > limit_pct]
        return over if running[-1][0] in over else []

    parameters, (_, equal, weighted) = project.config.parameters, running[-1]
    at_random = "plot_weights" in parameters.model_fields_set and not parameters.plots_by_contract
    held = [] if at_random else days_over(parameters.materiality_pct)
    project.observe(
        replace(UNEQUAL_SAMPLING, severity="hold") if held else UNEQUAL_SAMPLING,
        not (held or days_over(NOTICEABLE_PCT)),
        column="parameters.plot_weights",
        equal=equal,
        weighted=weighted,
        unless="" if parameters.plots_by_contract else _AT_RANDOM,
        at_stake_tco2e=equal - weighted,
        holds_from=held[0] if held else None,
    )


def _excess_pct(equal_tco2e: float, weighted_tco2e: float) -> float:
    """Say how far one net is over the other, to a tenth of a percent: two estimates agree no closer than that."""
    return round(100 * (equal_tco2e - weighted_tco2e - _NOISE_TCO2E) / max(abs(weighted_tco2e), _NOISE_TCO2E), 1)
