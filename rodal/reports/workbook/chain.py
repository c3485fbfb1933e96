"""The whole calculation as sheets in memory, from the warehouse's tables alone."""

from dataclasses import dataclass

import numpy as np

from rodal.core.language import Language
from rodal.reports.source import BY_CAMPAIGN, ProjectTables, holder
from rodal.reports.workbook.caps import Caps
from rodal.reports.workbook.changes import Pairs, changes_sheet
from rodal.reports.workbook.credits import Credits
from rodal.reports.workbook.discounts import Discounts
from rodal.reports.workbook.land import Contracts, HectareYears
from rodal.reports.workbook.openings import Openings
from rodal.reports.workbook.parameters import Parameters
from rodal.reports.workbook.sheet import Sheet
from rodal.reports.workbook.stems import Stems
from rodal.reports.workbook.stocks import Plots, Strata
from rodal.reports.workbook.workings import Events, Terms

MOST_STEMS = 100_000


@dataclass(frozen=True)
class Chain:
    """The workbook's sheets, and the parts of the calculation that the summary and `explain` read."""

    sheets: list[Sheet]
    """The sheets that have rows, in the book's order: credits first, parameters last."""
    parameters: Parameters
    strata: Strata
    discounts: Discounts
    credits: Credits
    caps: Caps | None = None


# Both branches of an IF are worked out, and the one that is not taken may divide by zero.
@np.errstate(all="ignore")
def build_chain(source: ProjectTables, language: Language, most_stems: int = MOST_STEMS) -> Chain:
    """Build every sheet in memory, for all periods, since a discount and a cap depend on the earlier ones."""
    parameters = Parameters(source.rows("parameters"), language)
    stocks = source.rows("stratum_stocks", order_by=BY_CAMPAIGN)
    position = {(stock["campaign"], stock["stratum"]): row for row, stock in enumerate(stocks)}
    plot_records = source.rows("plot_stocks")
    plot_records.sort(key=lambda p: (position[p["campaign"], p["stratum"]], holder(p), p["contract_id"], p["plot_id"]))
    stems = None
    if 0 < sum(plot["stems"] for plot in plot_records) <= most_stems:
        table = source.connection.sql(source.narrowed("from tree_stocks")).to_arrow_table()
        curves = source.rows("height_models", order_by="height_model_id")
        stems = Stems(table, plot_records, source.rows("species"), curves, parameters, language)

    plots = Plots(plot_records, stems, language)
    terms_records = source.rows("credit_terms")
    contracts = Contracts(source.rows("contracts"), language)
    accrues = any("hectare_years" in term["formula"] for term in terms_records)
    hectare_years = HectareYears(source.rows("credited_spans") if accrues else [], contracts, language)
    strata = Strata(stocks, plots, contracts, parameters, language, source.rows("contract_stocks", where="plots > 0"))
    change_records = source.changes()
    openings = Openings(source.openings(), contracts, parameters, language)
    changes = changes_sheet(change_records, strata, contracts, parameters, language, openings)
    pairs = Pairs(change_records, plots, language)
    discounts = Discounts(change_records, changes, strata, pairs, parameters, language)
    events = Events(source.rows("events"), parameters, language)
    periods = source.rows("periods", order_by="position")
    names, of_changes = [period["period"] for period in periods], (changes, discounts.sheet)
    terms = Terms(terms_records, names, change_records, of_changes, strata, hectare_years, events, parameters)
    caps = Caps(terms_records, periods, contracts, parameters, language)
    credits = Credits(source.rows("credits"), periods, terms, parameters, language, caps.cells)

    sheets = [credits.periods, credits.sheet, terms.sheet, caps.sheet, events.sheet, discounts.sheet, discounts.pooled]
    sheets += [pairs.sheet, changes, openings.sheet, strata.sheet, strata.by_contract.sheet, plots.sheet]
    if stems:
        sheets += [stems.sheet, stems.curves.sheet, stems.curves.heights, stems.species_sheet]
    if stocks or accrues or caps.rows:
        sheets += [hectare_years.sheet, contracts.sheet]
    sheets.append(parameters.sheet)
    return Chain([sheet for sheet in sheets if sheet.rows], parameters, strata, discounts, credits, caps)
