"""How a flow ends: its artifact, its events, and a failure where a person must act."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from typing import Any, TypeVar, cast
from zoneinfo import ZoneInfo

from prefect import State
from prefect.artifacts import create_markdown_artifact
from prefect.events import emit_event
from prefect.runtime import flow_run

from rodal.core.errors import RodalError
from rodal.core.language import Language, Text, current_language, set_language

Result = TypeVar("Result")

PROJECT_BLOCKED = "rodal.project.blocked"
MATERIAL_DRIFT = "rodal.period.drifted"
DATE_DUE = "rodal.date.due"

PROJECT = Text("Project", "Proyecto")
PROBLEM = Text("Problem", "Problema")
BLOCKED_PROJECTS = Text("Blocked projects", "Proyectos bloqueados")
BLOCKED = Text("Blocked: {projects}.", "Bloqueado(s): {projects}.")


class NeedsAttentionError(RodalError):
    """The flow did all its work, and found something that a person must see to."""

    def __init__(self, text: Text, result: object = None) -> None:
        super().__init__(text)
        self.result = result


def result_of(state: "State[Result | State[Any]]") -> Result:
    try:
        return cast(Result, state.result())
    except NeedsAttentionError as found:
        return cast(Result, found.result)


@contextmanager
def speaking(language: Language | None) -> Iterator[None]:
    before = current_language()
    if language:
        set_language(language)
    try:
        yield
    finally:
        if language:
            set_language(before)


def scheduled_day(timezone: str | None) -> date | None:
    """A worker may start a run seconds early or days late, so the clock is not asked."""
    return flow_run.scheduled_start_time.astimezone(ZoneInfo(timezone)).date() if timezone else None


def publish_summary(key: str, *parts: Text | str) -> None:
    create_markdown_artifact("\n\n".join(filter(None, map(str, parts))), key=key)


def announce(event: str, project_id: str, message: Text | str, details: Mapping[str, Any] | None = None) -> None:
    resource = {"prefect.resource.id": f"rodal.project.{project_id}", "prefect.resource.name": project_id}
    emit_event(event, resource, payload={"project_id": project_id, "message": str(message), **(details or {})})
