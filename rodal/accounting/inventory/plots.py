"""The sample: each plot's contract and stratum, and each campaign's date."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial
from typing import Any

import numpy as np

from rodal.accounting.inventory.campaign_dates import stratum_days
from rodal.accounting.inventory.land import Land
from rodal.accounting.project import Project
from rodal.accounting.scope import rows_matching
from rodal.carbon.days import as_date
from rodal.carbon.groups import group_by, maxima, medians, positions_in
from rodal.core.arrays import Dates, Floats, Ints
from rodal.core.columns import Between
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.names import did_you_mean, plain
from rodal.core.rules import Found, Holds, error, note, warning
from rodal.core.table import InputTable
from rodal.intake.tables import PLOT_KEY_NAMES

NO_SUCH_PLOT = error(
    "unknown_plot",
    Found(),
    "Plot {plot_id} of contract {contract_id} is not among the plots of campaign {campaign}.{hint} "
    "Add it to plots, or correct the ids.",
    "La parcela {plot_id} del contrato {contract_id} no está entre las de la campaña {campaign}.{hint} "
    "Añádala a plots o corrija los identificadores.",
)
_SPELT_OTHERWISE = Text(
    " plots has {plot_id} of {contract_id} in {campaign}: ids must match letter for letter, leading zeros too.",
    " En plots está la {plot_id} de {contract_id} en {campaign}: deben coincidir letra por letra, con sus ceros.",
)
NO_SUCH_CONTRACT = error(
    "unknown_contract",
    Found(),
    "Contract {contract_id} is not in the registry.{hint} Add it to contracts, or correct the id.",
    "El contrato {contract_id} no está en el registro.{hint} Añádalo a contracts o corrija el identificador.",
)
_ON_ROWS = Text(" It is on {count} row(s) of trees.", " Aparece en {count} fila(s) de trees.")
WHICH_STRATUM = error(
    "plot_stratum",
    Found(),
    "Plot {plot_id} must name, under stratum, one of the strata of contract {contract_id}: {strata}.",
    "La parcela {plot_id} debe indicar en stratum uno de los estratos del contrato {contract_id}: {strata}.",
)
OUTSIDE_LIFE = error(
    "plot_outside_contract_life",
    Holds(),
    "Plot {plot_id} is dated {date}, outside the life of contract {contract_id} ({life}). Correct either date.",
    "La parcela {plot_id} tiene fecha {date}, fuera de la vigencia del contrato {contract_id} ({life}). "
    "Corrija una de las fechas.",
)
PLOT_DISAGREES = error(
    "plot_rows_disagree",
    Holds(),
    "{column} differs from the other rows of plot {plot_id}, contract {contract_id}. A plot has one value.",
    "{column} difiere del de las otras filas de la parcela {plot_id}, contrato {contract_id}. Debe ser uno solo.",
)
LONG_CAMPAIGN = warning(
    "long_campaign",
    Between(high=366),
    "Plot {plot_id} is dated {value} days before the last plot of campaign {campaign}, which dates the whole campaign. "
    "Check both dates.",
    "La parcela {plot_id} es {value} días anterior a la última de la campaña {campaign}, que da fecha a toda la "
    "campaña. Revise ambas fechas.",
)
CONTRACT_ENDED = note(
    "plots_of_ended_contract",
    Holds(),
    "Contract {contract_id} ended on {ended}, before its stratum's last plot of campaign {campaign} ({day}), so its "
    "plots are left out of that estimate.",
    "El contrato {contract_id} terminó el {ended}, antes de la última parcela de su estrato en la campaña {campaign} "
    "({day}), así que sus parcelas no entran en esa estimación.",
)
PLOT_SIZE = warning(
    "protocol_plot_size",
    Between(0.995, 1.005),
    "Campaign {campaign} has plots of {plot_area_m2} m2; the protocol's are {wanted} m2.",
    "La campaña {campaign} tiene parcelas de {plot_area_m2} m2; las del protocolo son de {wanted} m2.",
)


@dataclass(frozen=True, slots=True)
class Campaign:
    """A round of fieldwork, dated by its last plot. In a stratum's stock, the date is that stratum's own last plot."""

    name: str
    day: date


@dataclass(frozen=True)
class Plots:
    """The plots that have a contract and a dated campaign, sorted by their key."""

    table: InputTable
    campaigns: list[Campaign]
    """In order of date."""
    campaign: Ints
    contract: Ints
    """Each plot's row in the Land."""
    stratum: Labels
    _listed: InputTable
    _position_of_listed: Ints
    stratum_day: Dates
    """For each plot, its stratum's date in its campaign."""
    lineage: Ints
    """A number that the plots of a contract share with those of its renewals."""

    def __len__(self) -> int:
        return len(self.table)

    @property
    def area_m2(self) -> Floats:
        """Each plot's whole area, whatever subplots it holds."""
        return self.table.numbers("plot_area_m2")

    @cached_property
    def days(self) -> Dates:
        """Each plot's own date, or else its stratum's."""
        return np.where(self.table.blank("date"), self.stratum_day, self.table.dates("date"))

    @cached_property
    def ground(self) -> Ints:
        """A number that a permanent plot has in every campaign, through the renewals of its contract."""
        contract, plot = (self.table.labels(name).codes for name in ("contract_id", "plot_id"))
        renewed = group_by(self.lineage, plot).index
        # Farms that merge or split may each have a plot of one id, which only its contract then tells apart.
        visit = group_by(renewed, self.campaign).index
        ambiguous = np.isin(renewed, renewed[np.bincount(visit)[visit] > 1])
        return group_by(self.lineage, (contract + 1) * ambiguous, plot).index

    @cached_property
    def revisits(self) -> tuple[Ints, Ints]:
        """Each visit to a permanent plot but its last, and the visit that follows it by date."""
        order = np.lexsort((self.days, self.ground))
        follows = self.ground[order[1:]] == self.ground[order[:-1]]
        return order[:-1][follows], order[1:][follows]

    def link(self, project: Project[Any], table: InputTable) -> Ints:
        """Find the plot of each row of a table, or -1. A row whose plot is not listed is an error."""
        listed = rows_matching(self._listed, table, PLOT_KEY_NAMES)
        unnamed = np.logical_or.reduce([table.blank(name) for name in PLOT_KEY_NAMES])
        details = {"hint": partial(self._hint, table), "shared_cause": partial(self._unlisted, table)}
        project.observe(NO_SUCH_PLOT, np.where(unnamed, 0, listed), table, "plot_id", None, **details)
        return np.append(self._position_of_listed, -1).take(listed)

    def _unlisted(self, table: InputTable, row: int) -> str:
        """The row's campaign or contract if no plot has it, and else its whole key."""
        ids = {name: table.cell(name, row) for name in PLOT_KEY_NAMES}
        unknown = [name for name in PLOT_KEY_NAMES[:2] if ids[name] not in self._listed.labels(name).names]
        return ", ".join(f"{name} {ids[name]}" for name in unknown[:1] or ids)

    def _hint(self, table: InputTable, row: int) -> Text:
        twin = self._by_loose_key.get(_loose_key(str(table.cell(name, row)) for name in PLOT_KEY_NAMES))
        return _SPELT_OTHERWISE.format(**dict(zip(PLOT_KEY_NAMES, twin, strict=True))) if twin else Text("", "")

    @cached_property
    def _by_loose_key(self) -> dict[tuple[str, ...], tuple[str, ...]]:
        keys = zip(*(self._listed.text(name) for name in PLOT_KEY_NAMES), strict=True)
        return {_loose_key(key): key for key in keys}


def _loose_key(ids: Iterable[str]) -> tuple[str, ...]:
    return tuple(re.sub(r"(?<!\d)0+(?=\d)| ", "", plain(text)) for text in ids)


def locate_plots(project: Project[Any], land: Land) -> Plots:
    """List the plots, tie each to its contract and stratum, and date the campaigns."""
    listed = _listed_plots(project)
    contract = _contracts_of(project, listed, land)
    names = listed.labels("campaign")
    day_numbers = np.where(listed.blank("date"), np.nan, listed.dates("date").astype(int))
    last_days = maxima(day_numbers, names.codes, len(names.names))
    project.observe(LONG_CAMPAIGN, last_days[names.codes] - day_numbers, listed, "date")
    dated = [code for code in np.argsort(last_days, kind="stable") if np.isfinite(last_days[code])]
    campaigns = [Campaign(names.names[code], as_date(np.datetime64(int(last_days[code]), "D"))) for code in dated]
    campaign = names.codes_in(np.array([campaign.name for campaign in campaigns], dtype=object))

    usable = (contract >= 0) & (campaign >= 0)
    table, contract = listed.take(usable), contract[usable]
    days, starts, ends = table.dates("date"), land.starts[contract], land.ends[contract]
    project.observe(
        OUTSIDE_LIFE,
        ~((days < starts) | (days > ends)),
        table,
        "date",
        life=lambda i: f"{starts[i]} – {'' if land.table.blank('end_date')[contract[i]] else ends[i]}",
    )
    campaign = campaign[usable]
    own_day = stratum_days(project, table, campaign, land.stratum[contract], np.sort(last_days[dated]))
    contract = land.renewed_until(land.in_force(contract, own_day), own_day)
    ends = land.ends[contract]
    kept = ~(ends < own_day) | (days > ends)  # a plot dated after the end has its own error
    first = group_by(campaign, contract).first
    details = {"ended": ends[first], "day": own_day[first], "plot_id": None}
    project.observe(CONTRACT_ENDED, kept[first], table, "contract_id", first, **details)
    usable[usable] = kept
    position, contract = np.where(usable, np.cumsum(usable) - 1, -1), contract[kept]
    table, stratum, lineage = table.take(kept), land.stratum[contract], land.lineage[contract]
    return Plots(table, campaigns, campaign[kept], contract, stratum, listed, position, own_day[kept], lineage)


def observe_plot_sizes(project: Project[Any], plots: Plots, wanted_m2: float) -> None:
    """Warn of plots that are not the protocol's size, once for each size in each campaign."""
    sizes = group_by(plots.campaign, np.unique(plots.area_m2, return_inverse=True)[1]).first
    project.observe(PLOT_SIZE, plots.area_m2[sizes] / wanted_m2, plots.table, "plot_area_m2", sizes, wanted=wanted_m2)


def _listed_plots(project: Project[Any]) -> InputTable:
    """One row for each plot, in the order of its key: from `plots`, or else from the rows of `trees`."""
    table = project.tables["plots"]
    from_trees = not len(table) and "plot_area_m2" in project.tables["trees"]
    if from_trees:
        table = project.trees_before_exclusions or project.tables["trees"]
    table = table.take(~np.logical_or.reduce([table.blank(name) for name in PLOT_KEY_NAMES]))
    groups = group_by(*(table.labels(name).codes for name in PLOT_KEY_NAMES))
    plots = table.take(groups.first)
    if not from_trees:
        return plots

    def largest(values: Floats) -> Floats:
        return maxima(values, groups.index, len(groups))

    area_m2, stratum = table.numbers("plot_area_m2"), table.labels("stratum")
    for name, values in (("plot_area_m2", area_m2), ("stratum", np.where(stratum.blank, np.nan, stratum.codes))):
        differs = np.abs(values - largest(values)[groups.index]) > 0
        if differs.any():  # blame the odd rows, wherever they stand
            known = ~np.isnan(values)
            differs = np.abs(values - medians(values[known], groups.index[known], len(groups))[groups.index]) > 0
        project.observe(PLOT_DISAGREES, ~differs, table, name)
    last_day = largest(np.where(table.blank("date"), np.nan, table.dates("date").astype(int)))
    return plots.with_columns(
        tree_id=Labels.constant(None, len(plots)),
        date=last_day.astype("datetime64[D]"),
        stratum=Labels(largest(stratum.codes.astype(float)).astype(np.int32), stratum.names),
        **{name: largest(table.numbers(name)) for name in ("plot_area_m2", "latitude", "longitude")},
    )


def first_contract_rows(project: Project[Any], table: InputTable, land: Land) -> Ints:
    """For each row of a table, the first row of its contract in the Land. An unknown contract is an error."""
    found = rows_matching(land.table, table, ("contract_id",))
    typed = table.labels("contract_id")

    def hint(row: int) -> Text:
        name = typed.names[typed.codes[row]]
        text = did_you_mean(name, land.contract_id.names[:2000])
        if table.spec.name != "trees":
            return text
        # Where trees carry their plots, a finding stands for all the rows of a plot.
        return text + _ON_ROWS.format(count=int(project.tables["trees"].labels("contract_id").is_in(name).sum()))

    project.observe(NO_SUCH_CONTRACT, np.where(typed.blank, 0, found), table, "contract_id", hint=hint)
    return found


def _contracts_of(project: Project[Any], plots: InputTable, land: Land) -> Ints:
    first = first_contract_rows(project, plots, land)
    ids = land.contract_id.codes
    if not len(ids):
        return first
    typed = plots.labels("stratum")
    named = positions_in([ids, land.stratum.codes], [ids[first], typed.lookup(land.find_stratum, -1, np.int32)])
    has_one_stratum = np.bincount(ids[group_by(ids, land.stratum.codes).first] + 1)[ids[first] + 1] == 1
    contract = np.where(first < 0, -1, np.where(typed.blank & has_one_stratum, first, named))
    project.observe(
        WHICH_STRATUM,
        np.where(first < 0, 0, contract),
        plots,
        "stratum",
        strata=lambda row: ", ".join(dict.fromkeys(land.stratum[ids == ids[first[row]]].strings())),
    )
    return land.in_force(contract, plots.dates("date"))
