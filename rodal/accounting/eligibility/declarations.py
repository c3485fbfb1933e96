"""Conditions of eligibility, and the checklist that reports show."""

from collections.abc import Collection, Mapping
from typing import Any

from pydantic import create_model

from rodal.accounting.project import Project
from rodal.accounting.result_tables import CHECKLIST
from rodal.core.language import Language, Text
from rodal.core.rules import Holds, error, warning
from rodal.intake.config import setting
from rodal.intake.settings import Settings

NOT_DECLARED = warning(
    "not_declared",
    Holds(),
    "Not stated: {condition}. If it is so, set {column} to true.",
    "Sin declarar: {condition}. Si es así, ponga {column} en true.",
)
DECLARED_FALSE = error(
    "condition_not_met",
    Holds(),
    "{column} is false, but the methodology requires this: {condition}.",
    "{column} es false, pero la metodología exige esto: {condition}.",
)


def declarations_model(conditions: Mapping[str, Text]) -> type[Settings]:
    """Build the model of `declarations` in project.yaml: one optional true or false for each condition."""
    fields: dict[str, Any] = {key: (bool | None, setting(None, text.en)) for key, text in conditions.items()}
    return create_model("Declarations", __base__=Settings, **fields)


def observe_declarations(
    project: Project[Any], declared: Settings, conditions: Mapping[str, Text], quiet: Collection[str] = ()
) -> None:
    """Check the declarations: one that is denied is an error, and one that is left out an open line.

    That is a warning too, unless its key is in `quiet`.
    """
    for key, condition in conditions.items():
        answer = getattr(declared, key)
        project.observe(
            NOT_DECLARED, answer is not None or key in quiet, column=f"declarations.{key}", condition=condition
        )
        project.observe(DECLARED_FALSE, answer is not False, column=f"declarations.{key}", condition=condition)
        list_condition(project, key, condition, answer)


def list_condition(project: Project[Any], item: str, condition: Text, met: bool | None) -> None:
    """Add a condition to the report's checklist, as met, failed or, for None, open."""
    state = "open" if met is None else "met" if met else "failed"
    project.store(CHECKLIST, item=[item], state=state, condition_en=condition.en, condition_es=condition.es)


def declarations_skeleton(conditions: Mapping[str, Text], language: Language) -> str:
    """Write the `declarations` of a new project.yaml, commented out so that nothing is declared unread."""
    lines = (f"#   {key}: true   # {condition.in_(language)}\n" for key, condition in conditions.items())
    return "# declarations:\n" + "".join(lines)
