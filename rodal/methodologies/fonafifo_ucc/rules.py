"""FONAFIFO's field protocol, as warnings and as lines of the checklist. Sections 6.2 and 11."""

from typing import Any

import numpy as np

from rodal.accounting.config import USUAL_CARBON_FRACTION
from rodal.accounting.eligibility.declarations import list_condition
from rodal.accounting.inventory.plots import PLOT_SIZE, observe_plot_sizes
from rodal.accounting.inventory.sampling_plan import SamplingProtocol
from rodal.accounting.inventory.stems import StemRecords
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.parameters import observe_usual
from rodal.accounting.project import Project
from rodal.carbon.groups import group_by, maxima, sums
from rodal.carbon.units import M2_PER_HA
from rodal.core.arrays import Bools
from rodal.core.columns import Between
from rodal.core.language import Text
from rodal.core.rules import Holds, Observation, warning
from rodal.intake.tables import STATUSES
from rodal.methodologies.fonafifo_ucc.config import UccConfig, UccParameters

PROTOCOL = SamplingProtocol(each_stratum_alone=True, plot_area_m2=500, min_plots_per_contract=4, min_sampled_pct=1)
HEIGHTS_PER_PLOT = 2

FEW_PLOTS = warning(
    "protocol_plots_per_contract",
    Between(low=PROTOCOL.min_plots_per_contract),
    "Contract {contract_id} has {value} plot(s) in campaign {when}; the protocol asks for {low}.",
    "El contrato {contract_id} tiene {value} parcela(s) en la campaña {when}; el protocolo pide {low}.",
)
THIN_SAMPLE = warning(
    "protocol_sampled_area",
    Between(low=PROTOCOL.min_sampled_pct - 1e-9),
    "The plots of campaign {when} cover {value:.2f} % of contract {contract_id}; the protocol asks for {low:.0f} %.",
    "Las parcelas de la campaña {when} cubren el {value:.2f} % del contrato {contract_id}; el protocolo pide el "
    "{low:.0f} %.",
)
FEW_HEIGHTS = warning(
    "protocol_heights_per_plot",
    Between(low=HEIGHTS_PER_PLOT),
    "Plot {plot_id} of contract {contract_id} has {value} height(s) in campaign {campaign}; the protocol asks for "
    "{low}.",
    "La parcela {plot_id} del contrato {contract_id} tiene {value} altura(s) en la campaña {campaign}; el protocolo "
    "pide {low}.",
)
ONE_SIDED_HEIGHTS = warning(
    "protocol_tall_and_short",
    Holds(),
    "The heights of plot {plot_id}, contract {contract_id}, campaign {campaign}, are all of stems on one side of its "
    "mean diameter. The protocol asks for a tall stem and a short one.",
    "Las alturas de la parcela {plot_id}, contrato {contract_id}, campaña {campaign}, son todas de fustes a un lado "
    "de su diámetro medio. El protocolo pide un árbol alto y uno bajo.",
)
_LINES = {
    PLOT_SIZE.name: Text("every plot has 500 m²", "todas las parcelas miden 500 m²"),
    FEW_PLOTS.name: Text("each contract has at least 4 plots", "cada contrato tiene al menos 4 parcelas"),
    THIN_SAMPLE.name: Text(
        "the plots cover at least 1 % of each contract", "las parcelas cubren al menos el 1 % de cada contrato"
    ),
    FEW_HEIGHTS.name: Text("each plot has at least 2 heights", "cada parcela tiene al menos 2 alturas"),
    ONE_SIDED_HEIGHTS.name: Text(
        "each plot's heights take in a tall stem and a short one",
        "las alturas de cada parcela incluyen un árbol alto y uno bajo",
    ),
}


def observe_protocol(project: Project[Any], inventory: Inventory) -> None:
    """Check the plots' size, the plots and sampled area of each contract, and the heights of each plot."""
    earlier = len(project.observations)
    observe_plot_sizes(project, inventory.plots, PROTOCOL.plot_area_m2)
    _observe_contracts(project, inventory)
    _observe_heights(project, inventory)
    # Each line reads its warning's own measure and limits, so that the two cannot disagree.
    for name, condition in _LINES.items():
        kept = [_is_kept(seen) for seen in project.observations[earlier:] if seen.rule.name == name]
        list_condition(project, name, condition, all(kept) if kept else None)


def _is_kept(seen: Observation) -> bool:
    values, expect = np.asarray(seen.values), seen.rule.expect
    if isinstance(expect, Between):
        return not ((values < (expect.low or -np.inf)) | (values > (expect.high or np.inf))).any()
    return bool(values.all())


def observe_carbon_fractions(project: Project[UccConfig]) -> None:
    """Warn of a species with more carbon than the one fraction that FONAFIFO fixes for all."""
    fixed = Between(high=UccParameters().carbon_fraction)
    for name, entry in project.config.species.items():
        if entry.carbon_fraction and entry.carbon_fraction <= (USUAL_CARBON_FRACTION.high or 0):  # else warned already
            observe_usual(project, f"species.{name}.carbon_fraction", entry.carbon_fraction, fixed)


def _observe_contracts(project: Project[Any], inventory: Inventory) -> None:
    """Check each living contract of a measured stratum, with all its measured strata together."""
    land, plots = inventory.land, inventory.plots
    for index, campaign in enumerate(plots.campaigns):
        taken = plots.campaign == index
        days = np.full(len(land.strata), "NaT", "datetime64[D]")
        days[plots.stratum.codes[taken]] = plots.stratum_day[taken]
        rows = np.flatnonzero((land.starts <= days[land.stratum.codes]) & (days[land.stratum.codes] <= land.ends))
        contracts = group_by(land.contract_id.codes[rows])
        count, sampled_m2, area_ha = (
            sums(of_rows[rows], contracts.index, len(contracts))
            for of_rows in (
                sums(np.ones(int(taken.sum())), plots.contract[taken], len(land.area_ha)),
                sums(plots.area_m2[taken], plots.contract[taken], len(land.area_ha)),
                land.area_ha,
            )
        )
        first = rows[contracts.first]
        project.observe(FEW_PLOTS, count, land.table, "contract_id", first, when=campaign.name)
        sampled_pct = 100 * sampled_m2 / M2_PER_HA / area_ha
        project.observe(THIN_SAMPLE, sampled_pct, land.table, "contract_id", first, when=campaign.name)


def _observe_heights(project: Project[Any], inventory: Inventory) -> None:
    plots, stems = inventory.plots, inventory.stems.counted
    dbh_cm, measured = stems.table.numbers("dbh_cm"), np.flatnonzero(~stems.table.blank("height_m"))
    plot, measured_cm = stems.plot[measured], dbh_cm[measured]
    count, heights = np.bincount(stems.plot, minlength=len(plots)), np.bincount(plot, minlength=len(plots))
    sound = ~_has_refused_stem(inventory.stems.records, len(plots))
    project.observe(FEW_HEIGHTS, np.where(sound & (heights < count), heights, np.nan), plots.table, "plot_id")
    mean_cm = sums(dbh_cm, stems.plot, len(plots)) / count
    all_thin = maxima(measured_cm, plot, len(plots)) < mean_cm - 1e-9
    all_thick = -maxima(-measured_cm, plot, len(plots)) > mean_cm + 1e-9
    one_sided = sound & (heights >= HEIGHTS_PER_PLOT) & (all_thin | all_thick)
    project.observe(ONE_SIDED_HEIGHTS, ~one_sided, plots.table, "plot_id")


def _has_refused_stem(records: StemRecords, plots: int) -> Bools:
    """Mark the plots with a stem that is in error: their heights may be complete once that is mended."""
    table = records.table
    refused = records.alive & table.blank("dbh_cm")
    refused |= table.labels("status").lookup(lambda word: word not in STATUSES, False, bool)
    if "height_m" in table.unreadable:
        refused |= ~table.unreadable["height_m"].blank
    return np.bincount(records.plot[refused], minlength=plots) > 0
