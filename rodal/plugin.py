"""The one import that a methodology's author needs. docs/adding-a-methodology.md shows it at work."""

from rodal.accounting.config import exact_share
from rodal.accounting.credits.account import Account
from rodal.accounting.credits.changes import Span
from rodal.accounting.credits.settlement import settle
from rodal.accounting.inventory.land import Land, survey_land
from rodal.accounting.project import Project
from rodal.carbon.days import ONE_DAY, as_date
from rodal.carbon.working import Working
from rodal.core.columns import Between, TableSpec
from rodal.core.language import Text
from rodal.core.rules import error
from rodal.intake.config import Parameters, ProjectConfig, setting
from rodal.intake.tables import CONTRACTS, DATE
from rodal.methodologies.base import Methodology

__all__ = [
    "CONTRACTS",
    "DATE",
    "ONE_DAY",
    "Account",
    "Between",
    "Land",
    "Methodology",
    "Parameters",
    "Project",
    "ProjectConfig",
    "Span",
    "TableSpec",
    "Text",
    "Working",
    "as_date",
    "error",
    "exact_share",
    "setting",
    "settle",
    "survey_land",
]
