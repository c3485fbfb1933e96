"""The one import that a methodology's author needs. docs/adding-a-methodology.md shows it at work."""

from rodal.accounting.config import InventoryConfig, InventoryParameters, exact_share
from rodal.accounting.credits.account import Account
from rodal.accounting.credits.change_checks import observe_changes
from rodal.accounting.credits.changes import Change, Span, discount_changes, store_changes, trace_changes, with_closing
from rodal.accounting.credits.event_posting import post_events
from rodal.accounting.credits.growth import GROWTH, read_growth
from rodal.accounting.credits.monitoring import observe_timing, store_timing
from rodal.accounting.credits.projection import THINNINGS, ProjectedGrowth, growth_from_increments, store_projection
from rodal.accounting.credits.settlement import settle
from rodal.accounting.eligibility.declarations import (
    declarations_model,
    declarations_skeleton,
    list_condition,
    observe_declarations,
)
from rodal.accounting.emissions.displacements import DISPLACEMENTS, LeakageParameters, displacement_leakage
from rodal.accounting.emissions.disturbances import DISTURBANCES, Disturbance, read_disturbances
from rodal.accounting.emissions.events import Events
from rodal.accounting.emissions.fires import FIRES, FIRES_AS_LOSSES, FireParameters, fire_emissions, fires_as_losses
from rodal.accounting.factor_tables import factor_table
from rodal.accounting.inventory.land import Land, survey_land
from rodal.accounting.inventory.openings import opening_stocks_tco2e_ha
from rodal.accounting.inventory.plots import observe_plot_sizes
from rodal.accounting.inventory.remote import compare_remote_stocks
from rodal.accounting.inventory.sampling_plan import SamplingProtocol
from rodal.accounting.inventory.species import Published
from rodal.accounting.inventory.stocks import (
    Inventory,
    InventoryMethod,
    store_inventory,
    take_inventory,
)
from rodal.accounting.inventory.strata import Estimator
from rodal.accounting.parameters import Used, record
from rodal.accounting.project import Project
from rodal.accounting.result_tables import FIXED_VALUES
from rodal.carbon import shared_equations
from rodal.carbon.biomass import RootModel
from rodal.carbon.days import ONE_DAY, as_date, years_of
from rodal.carbon.emissions import Gases
from rodal.carbon.equation import Equation, stated_in
from rodal.carbon.working import Working
from rodal.core.columns import Between, Column, Field, ResultSpec, TableSpec
from rodal.core.language import Language, Text
from rodal.core.rules import Filled, Holds, Unique, error, hold, note, warning
from rodal.core.table import InputTable
from rodal.intake.config import Parameters, ProjectConfig, setting
from rodal.intake.settings import Settings
from rodal.intake.tables import CONTRACTS, DATE, EXCLUSIONS, PLOTS, REMOTE_STOCKS, TREES
from rodal.methodologies.base import Decision, Methodology

__all__ = [  # noqa: RUF022 (grouped by purpose, as in the manual)
    # The methodology, and the keys of its project.yaml
    "Methodology", "Decision", "SamplingProtocol", "Project", "Text", "Language",
    "ProjectConfig", "Parameters", "InventoryConfig", "InventoryParameters", "Settings", "setting",
    # Tables
    "TableSpec", "Column", "InputTable", "ResultSpec", "Field", "FIXED_VALUES", "factor_table", "Used", "record",
    "CONTRACTS", "PLOTS", "TREES", "EXCLUSIONS", "REMOTE_STOCKS", "THINNINGS", "GROWTH", "FIRES", "DISPLACEMENTS",
    "DATE", "ONE_DAY", "as_date", "years_of",
    # Rules
    "error", "hold", "warning", "note", "Between", "Filled", "Holds", "Unique",
    "declarations_model", "declarations_skeleton", "observe_declarations", "list_condition",
    "observe_plot_sizes", "observe_timing",
    # Equations
    "Equation", "stated_in", "shared_equations", "Working",
    # Land and stocks
    "Land", "survey_land", "Inventory", "InventoryMethod", "Estimator", "Published", "RootModel", "take_inventory",
    "opening_stocks_tco2e_ha", "compare_remote_stocks", "store_inventory",
    # Emissions and leakage
    "Events", "Gases", "FireParameters", "fire_emissions", "LeakageParameters", "displacement_leakage", "post_events",
    "DISTURBANCES", "Disturbance", "read_disturbances", "FIRES_AS_LOSSES", "fires_as_losses",
    # Credits and the projection
    "with_closing", "observe_changes",
    "Change", "trace_changes", "discount_changes", "store_changes", "store_timing", "Account", "Span", "settle",
    "exact_share", "ProjectedGrowth", "growth_from_increments", "read_growth", "store_projection",
]  # fmt: skip
