"""Planning a project's next campaign from its folder, with no warehouse."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from rodal.core.errors import RodalError, UsageError
from rodal.core.findings import Finding
from rodal.core.language import Text
from rodal.fieldwork.plan import Plan, PlanRequest, plan_campaign
from rodal.intake.files import InputStore
from rodal.methodologies import find_methodology
from rodal.tasks.compute import evaluate
from rodal.tasks.pull import find_projects, pull_project
from rodal.tasks.runners.process_setup import load_validator

_ERRORS_SHOWN = 5
_ONE_PROJECT = Text(
    "A plan is for one project, and {folder} holds {count}. Name one of its folders, such as {first}.",
    "Un plan es de un solo proyecto, y {folder} contiene {count}. Indique una de sus carpetas, como {first}.",
)
_NO_PLOTS = Text(
    "{project} follows {methodology}, which measures no plots, so there is no campaign to plan.",
    "{project} sigue {methodology}, que no mide parcelas, así que no hay campaña que planificar.",
)
_BLOCKED = Text(
    "{project} has {count} error(s), so no plan can be made from it. `rodal check` lists them all.",
    "{project} tiene {count} error(es), así que no se puede planificar. `rodal check` los muestra todos.",
)


def plan_project(folder: Path, request: PlanRequest, as_of: date | None = None) -> tuple[Plan, list[Finding]]:
    """Compute the one project in a folder, and return its next campaign's plan and its warnings."""
    first, *others = find_projects(folder)
    if others:
        raise UsageError(_ONE_PROJECT.format(folder=folder, count=1 + len(others), first=first))
    with TemporaryDirectory(prefix="rodal-plan-") as scratch:
        snapshot = replace(pull_project(first.resolve(), InputStore(Path(scratch), keep_local=False)), as_of=as_of)
        protocol = find_methodology(snapshot.methodology).protocol if snapshot.methodology else None
        if snapshot.methodology and not protocol:
            raise RodalError(_NO_PLOTS.format(project=snapshot.project_id, methodology=snapshot.methodology))
        load_validator()
        (outcome,) = evaluate([snapshot])
        if outcome.errors or not outcome.project or not protocol:
            refusal = _BLOCKED.format(project=snapshot.project_id, count=outcome.errors)
            for finding in [finding for finding in outcome.findings if finding.severity == "error"][:_ERRORS_SHOWN]:
                refusal = refusal + "\n  " + finding.message
            raise RodalError(refusal)
        return plan_campaign(outcome.project, protocol, request), outcome.findings
