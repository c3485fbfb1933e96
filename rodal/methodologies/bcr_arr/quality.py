"""Quality control: plots measured again by a second crew, and rows typed twice. BCR0001, section 17.5."""

from dataclasses import replace

import numpy as np

from rodal.accounting.headings import SHOWN_CAMPAIGN, shown
from rodal.accounting.inventory.heights import heights_on_curves
from rodal.accounting.inventory.sampling_plan import SamplingProtocol
from rodal.accounting.inventory.stems import StemRecords, link_stems, weigh_stems
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.project import Project
from rodal.accounting.scope import rows_matching
from rodal.core.arrays import Bools, Floats, Ints
from rodal.core.columns import Between, ResultSpec
from rodal.core.language import Text
from rodal.core.rules import Holds, warning
from rodal.core.table import InputTable
from rodal.intake.tables import TREES
from rodal.methodologies.bcr_arr import equations as eq
from rodal.methodologies.bcr_arr.config import VOCABULARY, ArrConfig

PROTOCOL = SamplingProtocol(plot_area_m2=400, pilot_intensity_pct=0.5, plot_checks_pct=10, entry_checks_pct=10)
MOST_DIFFERENCE_PCT = 5
MOST_MEASUREMENTS_OFF_PCT = 5
MOST_ROWS_MISTYPED_PCT = 10
_HAIR = 1e-9

PLOT_CHECKS = replace(
    TREES,
    name="plot_checks",
    meaning=Text("Plots measured again by a second crew", "Parcelas que vuelve a medir otra cuadrilla"),
    vocabulary=VOCABULARY,
)
ENTRY_CHECKS = replace(
    TREES,
    name="entry_checks",
    meaning=Text("Rows of trees typed a second time", "Filas de árboles digitadas por segunda vez"),
    vocabulary=VOCABULARY,
)

QUALITY_CHECKS = ResultSpec(
    "quality_checks",
    "One row for each campaign: how much of it was checked, and how much of that was wrong",
    (
        SHOWN_CAMPAIGN,
        shown("plots_checked_pct", "number", "Plots measured again", "Parcelas remedidas", "%"),
        shown(
            "measurements_off_pct", "number", "Measurements off by over 5 %", "Mediciones con más del 5 % de error", "%"
        ),
        shown("rows_retyped_pct", "number", "Rows typed again", "Filas redigitadas", "%"),
        shown("rows_differing_pct", "number", "Retyped rows that differ", "Filas redigitadas que difieren", "%"),
    ),
    Text("Quality control", "Control de calidad"),
)
CHECKED_PLOTS = ResultSpec(
    "checked_plots",
    "One row for each plot that a second crew measured again",
    (
        SHOWN_CAMPAIGN,
        shown("contract_id", "text", "Contract", "Contrato", meaning="The contract"),
        shown("plot_id", "text", "Plot", "Parcela", meaning="The plot, within its contract"),
        shown("stock_tco2e_ha", "number", "First crew", "Primera cuadrilla", "tCO2e/ha", "The stock that is credited"),
        shown("check_tco2e_ha", "number", "Second crew", "Segunda cuadrilla", "tCO2e/ha", "The second crew's stock"),
        shown("difference_pct", "number", "Difference", "Diferencia", "%", "Second less first, over the first"),
    ),
    Text("Plots measured again", "Parcelas remedidas"),
)

FEW_PLOTS_CHECKED = warning(
    "too_few_plot_checks",
    Between(low=PROTOCOL.plot_checks_pct - _HAIR),
    "A second crew measured {value:.1f} % of the plots of campaign {when}; the methodology asks for {low:.0f} %. "
    "Add them to plot_checks; rodal plan draws the sample.",
    "Otra cuadrilla midió el {value:.1f} % de las parcelas de la campaña {when}; la metodología pide el {low:.0f} %. "
    "Añádalas a plot_checks; rodal plan sortea la muestra.",
)
PLOT_DIFFERS = warning(
    "plot_check_differs",
    Between(high=MOST_DIFFERENCE_PCT + _HAIR),
    "The second crew's stock for plot {plot_id}, contract {contract_id}, campaign {campaign}, is {second:.1f} tCO2e/ha "
    "against {first:.1f}: over {high:.0f} % apart. Find the fault and correct it.",
    "La segunda cuadrilla da a la parcela {plot_id}, contrato {contract_id}, campaña {campaign}, {second:.1f} tCO2e/ha "
    "frente a {first:.1f}: más del {high:.0f} % de diferencia. Busque el error y corríjalo.",
)
MEASURE_ALL_AGAIN = warning(
    "all_plots_to_be_measured_again",
    Between(high=MOST_MEASUREMENTS_OFF_PCT + _HAIR),
    f"{{value:.1f}} % of the checked measurements of campaign {{when}} are off by over {MOST_DIFFERENCE_PCT} %. With "
    "more than {high:.0f} % off, all plots must be measured again.",
    f"El {{value:.1f}} % de las mediciones comprobadas de la campaña {{when}} se desvía más del {MOST_DIFFERENCE_PCT} "
    "%. Si pasan del {high:.0f} %, hay que volver a medir todas las parcelas.",
)
FEW_ROWS_RETYPED = warning(
    "too_few_entry_checks",
    Between(low=PROTOCOL.entry_checks_pct - _HAIR),
    "{value:.1f} % of the rows of campaign {when} were typed again; the methodology asks for {low:.0f} %. "
    "Add them to entry_checks; rodal plan draws the sample.",
    "Se redigitó el {value:.1f} % de las filas de la campaña {when}; la metodología pide el {low:.0f} %. "
    "Añádalas a entry_checks; rodal plan sortea la muestra.",
)
MANY_MISTYPED = warning(
    "too_many_entry_errors",
    Between(high=MOST_ROWS_MISTYPED_PCT + _HAIR),
    "{value:.1f} % of the retyped rows of campaign {when} differ from trees. Over {high:.0f} %, every row must be "
    "checked against the field sheets.",
    "El {value:.1f} % de las filas redigitadas de la campaña {when} difiere de trees. Sobre el {high:.0f} %, hay que "
    "cotejar todas las filas con los formularios de campo.",
)
ROW_DIFFERS = warning(
    "entry_check_differs",
    Holds(),
    "Tree {tree_id} of plot {plot_id}, contract {contract_id}, is typed otherwise in trees, or is not there. "
    "Check the field sheet.",
    "El árbol {tree_id} de la parcela {plot_id}, contrato {contract_id}, figura de otro modo en trees, o no figura. "
    "Coteje el formulario de campo.",
)


def observe_quality(project: Project[ArrConfig], inventory: Inventory) -> None:
    """Compare both checks with the inventory, and store each campaign's shares that were checked and found wrong."""
    campaigns = [campaign.name for campaign in inventory.plots.campaigns]
    checked_pct, off_pct = _check_plots(project, inventory)
    retyped_pct, differing_pct = _check_entries(project, inventory)
    whole_file = np.full(len(campaigns), -1)
    for name, rule, values in (
        ("plot_checks", FEW_PLOTS_CHECKED, checked_pct),
        ("plot_checks", MEASURE_ALL_AGAIN, off_pct),
        ("entry_checks", FEW_ROWS_RETYPED, retyped_pct),
        ("entry_checks", MANY_MISTYPED, differing_pct),
    ):
        project.observe(rule, values, project.tables[name], rows=whole_file, when=campaigns)
    project.store(
        QUALITY_CHECKS,
        campaign=campaigns,
        plots_checked_pct=checked_pct,
        measurements_off_pct=off_pct,
        rows_retyped_pct=retyped_pct,
        rows_differing_pct=differing_pct,
    )


def _linked(project: Project[ArrConfig], inventory: Inventory, name: str) -> StemRecords:
    return link_stems(project, project.tables[name], inventory.land, inventory.plots, inventory.book)


def _share_pct(inventory: Inventory, part: Ints, whole: Ints) -> Floats:
    """Give `part` as a percentage of `whole` in each campaign; NaN where `whole` has nothing.

    Both arrays hold a plot's position once for every thing that is counted in that plot.
    """
    plots = inventory.plots
    counts = [np.bincount(plots.campaign[rows], minlength=len(plots.campaigns)) for rows in (part, whole)]
    return eq.CHECK_SHARE(part=counts[0], whole=counts[1])


def _values_at(table: InputTable, name: str, rows: Ints) -> Floats:
    """Take a column's numbers at these rows, with NaN for row -1."""
    return np.append(table.numbers(name), np.nan).take(rows)


def _check_plots(project: Project[ArrConfig], inventory: Inventory) -> tuple[Floats, Floats]:
    """Compare the two crews. Give each campaign's percentages of plots checked, and of measurements that are off."""
    plots, every_plot = inventory.plots, np.arange(len(inventory.plots))
    if not len(project.tables["plot_checks"]):
        return _share_pct(inventory, every_plot[:0], every_plot), np.full(len(plots.campaigns), np.nan)
    second = _linked(project, inventory, "plot_checks")
    checked, first_rows = np.unique(second.plot, return_index=True)
    first = inventory.stems.records.take(np.isin(inventory.stems.records.plot, checked))
    match = rows_matching(first.table, second.table, TREES.key)

    stocks = {
        "first": inventory.stems.plot_tco2e_ha[checked],
        "second": _stocks_tco2e_ha(project, inventory, second, first, match)[checked],
    }
    difference_pct = np.where(stocks["second"] == stocks["first"], 0.0, eq.CHECK_DIFFERENCE(**stocks))
    project.observe(PLOT_DIFFERS, abs(difference_pct), second.table, "plot_id", first_rows, **stocks)
    project.store(
        CHECKED_PLOTS,
        **{name: plots.table.labels(name)[checked] for name in ("campaign", "contract_id", "plot_id")},
        stock_tco2e_ha=stocks["first"],
        check_tco2e_ha=stocks["second"],
        difference_pct=np.where(np.isfinite(difference_pct), difference_pct, np.nan),
    )

    # A living stem that only one crew found is one measurement, and is off.
    both_alive = second.alive & np.append(first.alive, False).take(match)
    found_again = np.isin(np.arange(len(first.plot)), match[both_alive])
    off = [second.plot[second.alive & ~both_alive], first.plot[first.alive & ~found_again]]
    measured = list(off)
    for name in ("dbh_cm", "height_m"):
        apart_pct = abs(
            eq.CHECK_DIFFERENCE(first=_values_at(first.table, name, match), second=second.table.numbers(name))
        )
        measured.append(second.plot[both_alive & ~np.isnan(apart_pct)])
        off.append(second.plot[both_alive & (apart_pct > MOST_DIFFERENCE_PCT + _HAIR)])
    off_pct = _share_pct(inventory, np.concatenate(off), np.concatenate(measured))
    return _share_pct(inventory, checked, every_plot), off_pct


def _stocks_tco2e_ha(
    project: Project[ArrConfig], inventory: Inventory, second: StemRecords, first: StemRecords, match: Ints
) -> Floats:
    """Work out each plot's stock from the second crew's stems.

    A blank takes the first crew's value for that stem, and a height that is still blank the first crew's curve.
    """
    plots, sample, table = inventory.plots, inventory.stems.counted, second.table
    names = ("height_m", "wood_density", "subplot_m2")
    filled = {name: table.numbers(name, _values_at(first.table, name, match)) for name in names}
    estimated_m = heights_on_curves(
        project.config.parameters.height_model,
        sample.table,
        (sample.table.labels("campaign"), plots.stratum[sample.plot], sample.species),
        table.numbers("dbh_cm"),
        (table.labels("campaign"), plots.stratum[second.plot], second.species),
    )
    filled["height_m"] = np.where(np.isnan(filled["height_m"]), estimated_m, filled["height_m"])
    # The check's curves are no results of the project, and its warnings would repeat those on trees.
    aside = replace(project, results=[], observations=[])
    records = replace(second, table=table.with_columns(**filled))
    stems = weigh_stems(aside, records, plots, inventory.book, inventory.method.roots)
    project.observations += [seen for seen in aside.observations if seen.rule.severity == "error"]
    return stems.plot_tco2e_ha


def _check_entries(project: Project[ArrConfig], inventory: Inventory) -> tuple[Floats, Floats]:
    """Compare the retyped rows. Give each campaign's percentages of rows retyped, and of those that differ."""
    first = inventory.stems.records
    if not len(project.tables["entry_checks"]):
        return _share_pct(inventory, first.plot[:0], first.plot), np.full(len(inventory.plots.campaigns), np.nan)
    second = _linked(project, inventory, "entry_checks")
    match = rows_matching(first.table, second.table, TREES.key)
    differs = _differing(first, second, match)
    differing_pct = _share_pct(inventory, second.plot[differs], second.plot)
    too_many = differing_pct[inventory.plots.campaign[second.plot]] > MOST_ROWS_MISTYPED_PCT + _HAIR
    project.observe(ROW_DIFFERS, ~(differs & too_many), second.table, "tree_id")
    return _share_pct(inventory, second.plot[match >= 0], first.plot), differing_pct


def _differing(first: StemRecords, second: StemRecords, match: Ints) -> Bools:
    """Mark the retyped rows that have no original, or differ from the original in a column that was retyped."""
    differs: Bools = match < 0
    for name in ("dbh_cm", "height_m", "wood_density", "subplot_m2"):
        if name in second.table:
            typed = _values_at(first.table, name, match)
            differs |= ~np.isclose(second.table.numbers(name), typed, rtol=_HAIR, atol=0, equal_nan=True)
    if "status" in second.table:
        differs |= second.alive != np.append(first.alive, False).take(match)
    if "species" in second.table:
        differs |= second.species.codes_in(first.species.names) != np.append(first.species.codes, -1).take(match)
    return differs
