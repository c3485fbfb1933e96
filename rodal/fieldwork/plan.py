"""Plans the next campaign of a project whose results are already computed."""

from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

from rodal.accounting.boundaries.examining import open_map
from rodal.accounting.inventory.sampling_plan import SamplingProtocol
from rodal.accounting.project import Project
from rodal.carbon.days import years_later
from rodal.core.errors import RodalError, UsageError
from rodal.core.language import Text
from rodal.fieldwork.check_samples import draw_check_samples
from rodal.fieldwork.history import History, Record
from rodal.fieldwork.plot_list import PlannedPlot, list_plots, place_plots
from rodal.fieldwork.sizing import ContractPlan, Design, Layout, StratumPlan, size_campaign

_NOBODY_ALIVE = Text(
    "No contract is alive on {day}, so there is nothing to measure. --date sets the campaign's day.",
    "Ningún contrato está vigente el {day}, así que no hay nada que medir. --date fija el día de la campaña.",
)
_NAME_TAKEN = Text(
    "The project already has a campaign named {name}. Give the next one another name.",
    "El proyecto ya tiene una campaña llamada {name}. Dé otro nombre a la siguiente.",
)
_TOO_EARLY = Text(
    "--date must be after the latest campaign, which closed on {day}. To plan as of an earlier day, add --as-of.",
    "--date debe ser posterior a la última campaña, que cerró el {day}. Para planificar en un día anterior, añada "
    "--as-of.",
)


@dataclass(frozen=True)
class PlanRequest:
    """The user's choices for a plan. Whatever is None is worked out from the project."""

    day: date | None = None
    campaign: str | None = None
    seed: int = 0
    plot_area_m2: float | None = None
    cv_pct: float | None = None
    layout: Layout = "random"


@dataclass(frozen=True)
class Plan:
    """A campaign's design, its plots by stratum, by contract and one by one, and the samples for quality checks."""

    project: Project[Any]
    history: History
    design: Design
    strata: list[StratumPlan]
    contracts: list[ContractPlan]
    plots: list[PlannedPlot]
    check_samples: dict[str, list[Record]]
    """By the name of the table that takes the checks."""
    has_map: bool


def plan_campaign(project: Project[Any], protocol: SamplingProtocol, request: PlanRequest) -> Plan:
    """Date, name and size the next campaign, list its plots, and place them if the project has a map."""
    history = History(project.results)
    day = _campaign_day(project, history, request)
    # A parameter named as a field of the protocol, such as confidence_pct, is the project's own value for it.
    own = {f.name: value for f in fields(protocol) if (value := getattr(project.config.parameters, f.name, None))}
    if plot_area_m2 := request.plot_area_m2 or history.usual_plot_area_m2():
        own["plot_area_m2"] = plot_area_m2
    permanent = getattr(project.config, "plots", None) == "permanent"
    name = _campaign_name(history, day, request)
    design = Design(
        project.config.id, name, day, replace(protocol, **own), permanent, request.seed, request.cv_pct, request.layout
    )

    strata, contracts = size_campaign(history, design)
    plots = list_plots(project, history, design, contracts)
    if drawn := open_map(replace(project, observations=[], findings=[])):
        plots = place_plots(plots, drawn, history, design)
    samples = draw_check_samples(project, history, design)
    return Plan(project, history, design, strata, contracts, plots, samples, drawn is not None)


def _campaign_day(project: Project[Any], history: History, request: PlanRequest) -> date:
    """Choose the requested day, or else today but no sooner than a year after the latest campaign.

    If no contract is alive on that default day, take the latest end of a contract before it, or else the next start.
    """
    last = history.stocks[-1]["date"] if history.stocks else None
    if request.day and last and request.day <= last:
        raise UsageError(_TOO_EARLY.format(day=last))
    day = request.day or max(project.as_of or project.today, years_later(last, 1) if last else date.min)
    if not request.day and not history.alive_on(day):
        today = max(project.as_of or project.today, last or date.min)
        ending = [end for row in history.contracts if (end := row["end_date"]) and today < end < day]
        starting = [row["start_date"] for row in history.contracts if row["start_date"] > day]
        day = max(ending) if ending else min(starting, default=day)
    if not history.alive_on(day):
        raise RodalError(_NOBODY_ALIVE.format(day=day))
    return day


def _campaign_name(history: History, day: date, request: PlanRequest) -> str:
    taken = {row["campaign"] for row in history.stocks}
    if name := (request.campaign or "").strip():
        if name in taken:
            raise UsageError(_NAME_TAKEN.format(name=name))
        return name
    names = (str(day.year), *(f"{day.year}-{number}" for number in range(2, len(taken) + 2)))
    return next(name for name in names if name not in taken)
