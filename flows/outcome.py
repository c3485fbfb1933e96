"""How a flow ends: its artifact, its events, and a failure where a person must act."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from datetime import date
from typing import Any, TypeVar, cast
from zoneinfo import ZoneInfo

from prefect import State
from prefect.artifacts import create_markdown_artifact
from prefect.events import emit_event
from prefect.runtime import flow_run

from rodal.core.causes import HOLDS_STOP_ISSUING, Line
from rodal.core.errors import RodalError
from rodal.core.language import Language, Text, current_language, set_language
from rodal.flows.markdown import section
from rodal.tasks.runners.prefect_runner import refusal
from rodal.warehouse.summary import RunSummary

Result = TypeVar("Result")

PROJECT_BLOCKED = "rodal.project.blocked"
MATERIAL_DRIFT = "rodal.period.drifted"
DATE_OVERDUE = "rodal.date.overdue"
_MESSAGE_CHARACTERS = 10_000  # Prefect drops an event that is too large

PROJECT = Text("Project", "Proyecto")
_PROBLEM = Text("Problem", "Problema")
_LINE_HEADINGS = (PROJECT, Text("Rule", "Regla"), Text("tCO2e at stake", "tCO2e en juego"), _PROBLEM)
_LINE_SECTIONS = {
    ("hold", False): Text("Holds", "Retenciones"),
    ("hold", True): Text("Waived holds", "Retenciones dispensadas"),
    ("warning", False): Text("Warnings", "Avisos"),
    ("note", False): Text("Notes", "Notas"),
}
_BLOCKED_PROJECTS = Text("Blocked projects", "Proyectos bloqueados")
_BLOCKED = Text("Blocked: {projects}.", "Bloqueado(s): {projects}.")


class NeedsAttentionError(RodalError):
    """The flow did all its work, and found something that a person must see to."""

    def __init__(self, text: Text, result: object = None) -> None:
        super().__init__(text)
        self.result = result


def result_of(state: "State[Result | State[Any]]") -> Result:
    """Take a flow's result from its final state, also from a NeedsAttentionError. Any other failure is raised."""
    try:
        return cast(Result, cast(Any, state).result(_sync=True))  # also under a notebook's event loop
    except NeedsAttentionError as found:
        return cast(Result, found.result)


def ending(result: Result, problems: Sequence[Text]) -> "Result | State[Any]":
    """Choose what a flow returns: the result or, if there are problems, a failed state that carries the result."""
    if not problems:
        return result
    text = Text(" ".join(problem.en for problem in problems), " ".join(problem.es for problem in problems))
    return refusal(NeedsAttentionError(text, result))


def blocked(project_ids: Iterable[str]) -> list[Text]:
    """Name the blocked projects in one sentence, as a list for `ending`; empty if there are none."""
    names = ", ".join(project_ids)
    return [_BLOCKED.format(projects=names)] if names else []


@contextmanager
def speaking(language: Language | None) -> Iterator[None]:
    """Use a language for the block's messages. None keeps the current language."""
    with ExitStack() as stack:
        if language:
            stack.callback(set_language, current_language())
            set_language(language)
        yield


def scheduled_day(timezone: str | None) -> date | None:
    """Give the day in `timezone` for which this run was scheduled, since a worker may start early or days late."""
    return flow_run.scheduled_start_time.astimezone(ZoneInfo(timezone)).date() if timezone else None


def publish_summary(key: str, *parts: Text | str) -> None:
    """Create a Markdown artifact in Prefect, with a paragraph for each part that is not empty."""
    create_markdown_artifact("\n\n".join(filter(None, map(str, parts))), key=key)


def blocked_section(errors: Mapping[str, Sequence[str]]) -> str:
    """Write the Markdown section that lists each blocked project's errors."""
    rows = ((project_id, message) for project_id, messages in errors.items() for message in messages)
    return section(_BLOCKED_PROJECTS, (PROJECT, _PROBLEM), rows)


def finding_sections(lines: Sequence[Line], *severities: str) -> Iterator[Text | str]:
    """Write a Markdown section for the lines of each of these severities, and say what open holds mean."""
    for (severity, waived), title in _LINE_SECTIONS.items():
        own = [line for line in lines if (line.severity, line.waived) == (severity, waived)]
        if own and severity in severities:
            yield section(title, _LINE_HEADINGS, ((o.project_id, o.rule, o.at_stake_tco2e, o.message) for o in own))
            if severity == "hold" and not waived:
                yield HOLDS_STOP_ISSUING


def announce(event: str, project_id: str, lines: Iterable[str], **details: object) -> None:
    """Emit a Prefect event about a project, for automations to act on. The lines become the event's message."""
    message = "\n".join(lines)[:_MESSAGE_CHARACTERS]
    resource = {"prefect.resource.id": f"rodal.project.{project_id}", "prefect.resource.name": project_id}
    emit_event(event, resource, payload={"project_id": project_id, "message": message, **details})


def announce_blocked(summary: RunSummary) -> None:
    """Emit PROJECT_BLOCKED, with the errors, for each project that the run blocked."""
    for project_id in summary.blocked:
        announce(PROJECT_BLOCKED, project_id, summary.errors.get(project_id, ()), run_id=summary.run_id)
