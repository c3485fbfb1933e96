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
_BLOCKED_PROJECTS = Text("Blocked projects", "Proyectos bloqueados")
_BLOCKED = Text("Blocked: {projects}.", "Bloqueado(s): {projects}.")


class NeedsAttentionError(RodalError):
    """The flow did all its work, and found something that a person must see to."""

    def __init__(self, text: Text, result: object = None) -> None:
        super().__init__(text)
        self.result = result


def result_of(state: "State[Result | State[Any]]") -> Result:
    try:
        return cast(Result, cast(Any, state).result(_sync=True))  # also under a notebook's event loop
    except NeedsAttentionError as found:
        return cast(Result, found.result)


def ending(result: Result, problems: Sequence[Text]) -> "Result | State[Any]":
    """What a flow returns: its result, or a failure that carries it."""
    if not problems:
        return result
    text = Text(" ".join(problem.en for problem in problems), " ".join(problem.es for problem in problems))
    return refusal(NeedsAttentionError(text, result))


def blocked(project_ids: Iterable[str]) -> list[Text]:
    names = ", ".join(project_ids)
    return [_BLOCKED.format(projects=names)] if names else []


@contextmanager
def speaking(language: Language | None) -> Iterator[None]:
    with ExitStack() as stack:
        if language:
            stack.callback(set_language, current_language())
            set_language(language)
        yield


def scheduled_day(timezone: str | None) -> date | None:
    """A worker may start a run seconds early or days late, so the clock is not asked."""
    return flow_run.scheduled_start_time.astimezone(ZoneInfo(timezone)).date() if timezone else None


def publish_summary(key: str, *parts: Text | str) -> None:
    create_markdown_artifact("\n\n".join(filter(None, map(str, parts))), key=key)


def blocked_section(errors: Mapping[str, Sequence[str]]) -> str:
    rows = ((project_id, message) for project_id, messages in errors.items() for message in messages)
    return section(_BLOCKED_PROJECTS, (PROJECT, _PROBLEM), rows)


def announce(event: str, project_id: str, lines: Iterable[str], **details: object) -> None:
    message = "\n".join(lines)[:_MESSAGE_CHARACTERS]
    resource = {"prefect.resource.id": f"rodal.project.{project_id}", "prefect.resource.name": project_id}
    emit_event(event, resource, payload={"project_id": project_id, "message": message, **details})


def announce_blocked(summary: RunSummary) -> None:
    for project_id in summary.blocked:
        announce(PROJECT_BLOCKED, project_id, summary.errors.get(project_id, ()), run_id=summary.run_id)
