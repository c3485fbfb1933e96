"""The checklist's lines for what a promoter states, and for the campaigns. eco2for, sections 5 to 9."""

import math
from collections.abc import Sequence

from rodal.accounting.credits.monitoring import measured_in_time
from rodal.accounting.eligibility.declarations import list_condition, observe_declarations
from rodal.accounting.inventory.species import SpeciesBook
from rodal.accounting.inventory.strata import StratumStock
from rodal.accounting.project import Project
from rodal.core.language import Text
from rodal.core.rules import Holds, warning
from rodal.methodologies.eco2for_ifm.config import CONDITIONS, IfmConfig

_YEARS_BETWEEN_CAMPAIGNS = 5
_OF_OPTION_A = {"old_stand_unharmed", "little_regeneration"}
"""Conditions 5.7 c and d. Option A measures no older tree and has no baseline, so its figure rests on them."""
_ONLY_LISTED = {
    *("poor_stand", "mapped", "denser_or_richer", "dead_wood_not_lower", "planting_told_apart", "monitoring_plan")
}
"""Left out, these are open lines with no warning, so that a project which issued without one still does."""

SUBSIDIES_SUFFICE = warning(
    "subsidies_cover_investment",
    Holds(),
    "subsidies add up to {offered:.0f} EUR and investment_eur is {investment:.0f}, so the project is not additional. "
    "Correct either, or withdraw the project.",
    "subsidies suma {offered:.0f} EUR e investment_eur es {investment:.0f}, así que el proyecto no es adicional. "
    "Corrija uno de los dos o retire el proyecto.",
)
UNKNOWN_EVIDENCE = warning(
    "evidence_not_used",
    Holds(),
    "equation_evidence names {name}, which has no entry under species.{hint} Correct the name.",
    "equation_evidence nombra {name}, que no tiene entrada en species.{hint} Corrija el nombre.",
)
_DESCRIBED = Text(
    "the baseline is described: forest, species, allowable cut, rotation, silviculture and harvest plan",
    "se describe la línea base: monte, especies, posibilidad, turno, modelo selvícola y plan de aprovechamiento",
)
_SUBSIDIES = Text(
    "the public grants on offer are listed, and fall short of the investment",
    "se enumeran las subvenciones disponibles, y no cubren la inversión",
)
_SUITABLE = Text("the equation of {name} is shown to suit it", "se demuestra la idoneidad de la ecuación de {name}")
_ON_TIME = Text(
    "at most 5 years pass between two measurements of a stratum",
    "pasan como mucho 5 años entre dos mediciones de un estrato",
)


def list_statements(project: Project[IfmConfig]) -> None:
    """List the declarations, the baseline's description and the subsidies (section 7)."""
    config, option_a = project.config, project.config.parameters.inventory_option == "A"
    unwarned = _ONLY_LISTED if option_a else _ONLY_LISTED | _OF_OPTION_A
    conditions = {key: text for key, text in CONDITIONS.items() if option_a or key != "planting_told_apart"}
    observe_declarations(project, config.declarations, conditions, unwarned)
    described = all((part or "").strip() for _, part in config.baseline_description)
    list_condition(project, "baseline_description", _DESCRIBED, described or None)

    offered, short = math.fsum(subsidy.amount_eur for subsidy in config.subsidies or ()), None
    if config.subsidies is not None and (config.investment_eur or not offered):
        short = offered < (config.investment_eur or math.inf)
        project.observe(SUBSIDIES_SUFFICE, short, column="subsidies", offered=offered, investment=config.investment_eur)
    list_condition(project, "subsidies", _SUBSIDIES, short)


def list_equations(project: Project[IfmConfig], book: SpeciesBook, measured: Sequence[str]) -> None:
    """List, for each measured species, whether its equation is shown to suit it (section 8.1.1.1)."""
    shown = set()
    for typed, evidence in project.config.equation_evidence.items():
        name = book.name_of(typed)
        known = book.get(name) is not None
        project.observe(UNKNOWN_EVIDENCE, known, column=f"equation_evidence.{typed}", name=typed, hint=book.hint(name))
        if evidence.strip():
            shown.add(name)
    for name in measured:
        list_condition(project, f"equation.{name}", _SUITABLE.format(name=name), name in shown or None)


def list_intervals(project: Project[IfmConfig], stocks: Sequence[StratumStock]) -> None:
    """List whether each stratum was measured again in time (section 9.1); open until one is measured twice."""
    list_condition(project, "years_between_campaigns", _ON_TIME, measured_in_time(stocks, _YEARS_BETWEEN_CAMPAIGNS))
